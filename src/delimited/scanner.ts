import type { SourceError } from '../errors';
import type { Dialect } from './dialect';
import { Finder } from './finder';
import { afterCharacters, afterSpaces, beforeSpaces, columnsEnd, EXTRA_SEPARATOR } from './fixed-width';
import { closingQuote, unwrapTextFormula } from './text-formula';
import { TextWindow } from './text-window';
import { unescape } from './unescape';

const LF = 0x0a;
const FORM_FEED = 0x0c;
const CR = 0x0d;
const EQUALS = 0x3d;
const SURROGATE = /[\ud800-\udbff]/;
const NONE = -1;
/** Given in place of a position when the window ends before the answer is known. */
const CUT_SHORT = -1;

/** The numbers that `Scanner.bounds` holds for each field: its start, its end and its form. */
const FIELD_SLOTS = 3;
const BARE = 0;
const QUOTED = 1;
/** The form of a field whose text between its bounds still holds escapes. */
const ESCAPED = 2;
export { ESCAPED, FIELD_SLOTS };

/**
 * Finds the records of delimited or fixed-width text that arrives in pieces.
 *
 * Design: `next` notes where each field of one record starts and ends, and makes no strings, so a reader pays
 * only for the cells that it takes. It never walks over characters: `indexOf` jumps to the next separator, quote
 * or line end, and a `Finder` remembers each, so a line without quotes costs one search for each field.
 *
 * No state lives between the fields of a record. One that the window cuts short is scanned again whole, which is
 * why the places where chunks split cannot change a result. For the same reason a fault that lies beyond
 * `maxRecordSize` is reported as that limit.
 */
export class Scanner {
  /** The text that `bounds` points into. */
  text = '';
  /** The same text as code units. */
  codes: Uint16Array = new Uint16Array(1);
  /** `FIELD_SLOTS` numbers for each field of the record. The bounds of a quoted field leave its quotes out. */
  bounds: Int32Array = new Int32Array(4 * FIELD_SLOTS);
  /** How many fields the record has. An empty line has one. */
  width = 0;
  /** The line where the record starts. */
  line = 0;
  /** Looks at a record before `next` gives it, and says whether it wants to see the next one too. */
  watcher: (() => boolean) | undefined;
  /** `watcher` sees the next record. A stray quote after a backslash sets this, as does text beyond the `widths`. */
  isWatched = false;

  private readonly window = new TextWindow();
  private recordStart = 0;
  private position = 0;
  private isStarved = true;
  private hasSurrogates = false;
  /** The separator's code, if it is one character. */
  private readonly separator: number;
  private readonly quote: number;
  private readonly escape: number;
  private readonly separators: Finder;
  private readonly quotes: Finder;
  private readonly escapes: Finder;
  private readonly rowEnds: Finder;
  private readonly returns: Finder;
  private readonly tabs = new Finder(EXTRA_SEPARATOR);
  private readonly backslashes = new Finder('\\');

  constructor(
    readonly dialect: Dialect,
    /** The line where the next record can start. */
    public nextLine = 1,
  ) {
    const { colSep, rowSep, quoteChar } = dialect;
    const escapeChar = dialect.escapeChar === quoteChar ? undefined : dialect.escapeChar;
    this.separator = colSep.length === 1 ? colSep.charCodeAt(0) : NONE;
    this.quote = quoteChar?.charCodeAt(0) ?? NONE;
    this.escape = escapeChar?.charCodeAt(0) ?? NONE;
    this.separators = new Finder(colSep);
    this.quotes = new Finder(quoteChar ?? undefined);
    this.escapes = new Finder(escapeChar);
    this.rowEnds = new Finder(rowSep ?? '\n');
    this.returns = new Finder(rowSep === undefined ? '\r' : undefined);
  }

  /** Adds text of any size after what has come so far. */
  push(text: string): void {
    this.window.push(text);
  }

  /** Makes `next` give every whole record that has come, where it might have waited for more text. */
  flush(): void {
    this.window.flush();
  }

  /** Says that no more text will come. */
  end(): void {
    this.window.end();
  }

  /** Moves to the next record. False when more text is needed or, after `end`, none is left. */
  next(): boolean {
    while (this.isStarved || !this.scanRecord()) {
      if (!this.slideWindow()) return false;
    }
    if (this.isWatched) this.isWatched = this.watcher?.() ?? false;
    return true;
  }

  /** The text of a field of the record, without its quoting. */
  field(index: number): string {
    const slot = index * FIELD_SLOTS;
    const text = this.text.slice(this.bounds[slot], this.bounds[slot + 1]);
    return this.bounds[slot + 2] === ESCAPED ? this.unescaped(text, this.bounds[slot]) : text;
  }

  /** Whether a field of the record stood in quotes. */
  isQuoted(index: number): boolean {
    return this.bounds[index * FIELD_SLOTS + 2] !== BARE;
  }

  /** The record as it was written, with its line end. */
  recordText(): string {
    return this.text.slice(this.recordStart, this.position);
  }

  /** The text that has come and belongs to no record yet. It starts at `nextLine`. */
  unreadText(): string {
    return this.window.rest(this.position);
  }

  private unescaped(text: string, start: number): string {
    if (!this.dialect.unwrapsFormulas) return unescape(text, this.quote, this.escape);
    const isBareFormula = this.codes[start - 1] !== this.quote;
    return unwrapTextFormula(isBareFormula ? text : unescape(text, this.quote, this.escape));
  }

  private slideWindow(): boolean {
    this.isStarved = !this.window.slide(this.position, this.dialect.maxRecordSize);
    if (this.isStarved) return false;
    this.text = this.window.text;
    this.codes = this.window.codes;
    this.position = 0;
    this.hasSurrogates = this.dialect.widths !== undefined && SURROGATE.test(this.text);
    const { separators, quotes, escapes, rowEnds, returns, backslashes, tabs } = this;
    for (const finder of [separators, quotes, escapes, rowEnds, returns, backslashes, tabs]) {
      finder.reset(this.text);
    }
    return true;
  }

  private scanRecord(): boolean {
    const { dialect, separators, text } = this;
    if (dialect.skipLines !== undefined && !this.skipLines(dialect.skipLines)) return false;
    let { bounds, position: start } = this;
    if (start >= text.length) return false;
    if (dialect.widths !== undefined) return this.scanFixedWidth(dialect.widths);
    const separatorLength = dialect.colSep.length;
    const firstRowEnd = this.rowEndFrom(start);
    let rowEnd = firstRowEnd;
    const hasQuote = this.quotes.from(start) < rowEnd;

    for (let slot = 0; ; slot += FIELD_SLOTS) {
      if (slot === bounds.length) bounds = this.widen(start);
      let end: number;
      if (hasQuote) {
        end = this.scanField(start, slot);
        if (end === CUT_SHORT) return this.cutShort(start, slot);
        if (end > rowEnd) rowEnd = this.rowEndFrom(end);
      } else {
        end = separators.from(start);
        if (end > rowEnd) end = rowEnd;
        bounds[slot] = start;
        bounds[slot + 1] = end;
        bounds[slot + 2] = BARE;
      }
      if (end + separatorLength > rowEnd) {
        if (rowEnd === text.length && !this.window.isLast) return this.cutShort(start, slot);
        return this.endRecord(rowEnd, slot / FIELD_SLOTS + 1, rowEnd === firstRowEnd);
      }
      start = end + separatorLength;
    }
  }

  /** A short line has blank cells, and what stands beyond the last width is extra cells. */
  private scanFixedWidth(widths: readonly number[]): boolean {
    const { codes, text, position } = this;
    const rowEnd = this.rowEndFrom(position);
    if (rowEnd === text.length && !this.window.isLast) return this.cutShort(position, 0);
    const filledEnd = beforeSpaces(codes, position, rowEnd);
    const limit = this.tabs.from(position) < filledEnd ? columnsEnd(text, position, filledEnd) : filledEnd;
    const columns = rowEnd === position ? 1 : widths.length;
    // A printed report starts each page with a form feed, which takes no place.
    let start = position < limit && codes[position] === FORM_FEED ? position + 1 : position;
    let width = 0;
    while (width < columns) {
      const end = this.hasSurrogates
        ? afterCharacters(codes, start, widths[width], limit)
        : Math.min(start + widths[width], limit);
      this.setPaddedBounds(width++ * FIELD_SLOTS, start, end);
      start = end;
    }
    if (start < filledEnd) {
      this.isWatched = true;
      const extras = text
        .slice(start, filledEnd)
        .split(EXTRA_SEPARATOR, Math.min(this.dialect.maxColumns, text.length) + 2);
      for (const [index, { length }] of extras.entries()) {
        if (index > 0 || length > 0) this.setPaddedBounds(width++ * FIELD_SLOTS, start, start + length);
        start += length + 1;
      }
    }
    return this.endRecord(rowEnd, width, true);
  }

  private setPaddedBounds(slot: number, start: number, end: number): void {
    if (slot === this.bounds.length) this.widen(this.rowEndFrom(this.position));
    const first = afterSpaces(this.codes, start, end);
    this.setBounds(slot, first, beforeSpaces(this.codes, first, end), BARE);
  }

  private rowEndFrom(position: number): number {
    return Math.min(this.rowEnds.from(position), this.returns.from(position));
  }

  private fieldEndFrom(position: number): number {
    return Math.min(this.separators.from(position), this.rowEndFrom(position));
  }

  private endRecord(end: number, width: number, isOneRow: boolean): boolean {
    const { maxRecordSize, maxColumns, fieldSizeLimit, rowSep } = this.dialect;
    const size = end - this.position;
    if (size > maxRecordSize || width > maxColumns) throw this.tooManyColumns(end);
    if (size > fieldSizeLimit) this.checkFieldSizes(width);
    const next = this.afterRowEnd(end);
    if (next === CUT_SHORT) return false;
    this.width = width;
    this.line = this.nextLine;
    this.nextLine = (isOneRow && rowSep === undefined ? this.line : this.lineAt(end)) + 1;
    this.recordStart = this.position;
    this.position = next;
    return true;
  }

  private afterRowEnd(end: number): number {
    const { text } = this;
    if (end === text.length) return this.window.isLast ? end : CUT_SHORT;
    if (this.dialect.rowSep !== undefined) return end + this.dialect.rowSep.length;
    if (this.codes[end] === LF) return end + 1;
    if (end + 1 === text.length) return this.window.isLast ? end + 1 : CUT_SHORT;
    return this.codes[end + 1] === LF ? end + 2 : end + 1;
  }

  /** The line of a place in the record that is being scanned. */
  private lineAt(end: number): number {
    let line = this.nextLine;
    for (let at = this.position, previous = NONE; at < end; at++) {
      const code = this.codes[at];
      if (code === CR || (code === LF && previous !== CR)) line++;
      previous = code;
    }
    return line;
  }

  /** Notes the bounds of a field in a record that has quotes, and gives the position of what ends it. */
  private scanField(start: number, slot: number): number {
    if (this.codes[start] !== this.quote) return this.scanUnquoted(start, slot);
    const closing = this.text.indexOf(this.dialect.quoteChar!, start + 1);
    const isPlain = closing > 0 && this.codes[closing + 1] === this.separator && this.escape === NONE;
    if (!isPlain) return this.scanQuoted(start, start, slot);
    this.setBounds(slot, start + 1, closing, QUOTED);
    return closing + 1;
  }

  private scanUnquoted(start: number, slot: number): number {
    const end = this.fieldEndFrom(start);
    const quote = this.quotes.from(start);
    if (quote < end) {
      const first = this.afterPadding(start, quote);
      if (first === quote) return this.scanQuoted(start, quote, slot);
      if (first === quote - 1 && this.codes[first] === EQUALS && this.dialect.unwrapsFormulas) {
        const formulaEnd = this.scanTextFormula(first, slot);
        if (formulaEnd !== undefined) return formulaEnd;
      }
      this.noteStrayQuote(end);
      if (this.dialect.strayQuotes === 'refuse')
        throw this.fault('quote', 'a quote stands inside an unquoted field', quote);
    }
    this.setBounds(slot, start, end, BARE);
    return end;
  }

  /**
   * Like `scanField`, for `="text"` on one line; `undefined` if the field is anything else. A `Finder` cannot go
   * back, so this looks ahead without them.
   */
  private scanTextFormula(start: number, slot: number): number | undefined {
    const { text } = this;
    const { colSep, padding } = this.dialect;
    const rowEnd = this.rowEndFrom(start);
    const closing = closingQuote(text, start + 2, rowEnd);
    let end = Math.min(closing + 1, rowEnd);
    while (end < rowEnd && padding.includes(text[end]) && !text.startsWith(colSep, end)) end++;
    if (rowEnd === text.length && end >= this.certainEnd() && !this.window.isLast) return CUT_SHORT;
    this.checkRecordSize(end);
    if (closing === rowEnd || (end < rowEnd && !text.startsWith(colSep, end))) return undefined;
    if (text.indexOf('"', start + 2) === closing) this.setBounds(slot, start + 2, closing, QUOTED);
    else this.setBounds(slot, start, closing + 1, ESCAPED);
    return end;
  }

  private scanQuoted(start: number, opening: number, slot: number): number {
    const { text, codes, quote } = this;
    let form = QUOTED;
    let closing = opening + 1;
    for (;;) {
      closing = Math.min(this.quotes.from(closing), this.escapes.from(closing));
      if (closing === text.length) return this.unclosed(opening);
      const following = codes[closing + 1];
      const code = codes[closing];
      const isEscape = following === quote || following === code;
      if (!isEscape && code === quote) break;
      if (isEscape) form = ESCAPED;
      closing += isEscape ? 2 : 1;
    }
    this.setBounds(slot, opening + 1, closing, form);
    const end = this.fieldEndFrom(closing + 1);
    return end === closing + 1 ? end : this.afterClosingQuote(start, closing + 1, end, slot);
  }

  private unclosed(opening: number): number {
    if (!this.window.isLast) return CUT_SHORT;
    throw this.fault('quote', 'a quote opens here and is never closed', this.text.length, opening);
  }

  /** Handles what stands between a closing quote and the end of its field. */
  private afterClosingQuote(start: number, from: number, end: number, slot: number): number {
    const stray = this.afterPadding(from, end);
    if (stray === end) return end;
    if (stray >= this.certainEnd()) return CUT_SHORT;
    const { strayQuotes } = this.dialect;
    if (strayQuotes !== 'keep' && /[\r\n]/.test(this.text.slice(start, from))) {
      const message = `a quote opens here, and text follows the quote that closes it on line ${this.lineAt(from)}; one of the two is probably stray`;
      throw this.fault('quote', message, stray, start);
    }
    if (strayQuotes === 'refuse') throw this.fault('quote', 'text follows a closing quote', stray);
    this.noteStrayQuote(end);
    this.setBounds(slot, start, end, BARE);
    return end;
  }

  private noteStrayQuote(fieldEnd: number): void {
    if (this.backslashes.from(this.position) < fieldEnd) this.isWatched = true;
  }

  /** A quote that a backslash was meant to escape shows as one that is open or stray. */
  private escapeHint(reached: number): string {
    const hasSign =
      this.escape === NONE && this.text.slice(this.position, reached).includes(`\\${this.dialect.quoteChar}`);
    return hasSign && this.dialect.strayQuotes === 'keep-on-one-line'
      ? "; if a backslash escapes quotes here, set escapeChar to '\\\\'"
      : '';
  }

  private afterPadding(from: number, end: number): number {
    let at = from;
    while (at < end && this.dialect.padding.includes(this.text[at])) at++;
    return at;
  }

  private setBounds(slot: number, start: number, end: number, form: number): void {
    const { bounds } = this;
    bounds[slot] = start;
    bounds[slot + 1] = end;
    bounds[slot + 2] = form;
  }

  /** Moves past the lines to skip. False when the window cuts short a line that might be one. */
  private skipLines(marker: string | RegExp): boolean {
    while (this.position < this.text.length) {
      const end = this.rowEndFrom(this.position);
      this.checkRecordSize(Math.min(end, this.certainEnd()));
      const next = this.afterRowEnd(end);
      if (next === CUT_SHORT) return false;
      const line = this.text.slice(this.position, end);
      if (typeof marker === 'string' ? !line.startsWith(marker) : line.search(marker) < 0) break;
      this.position = next;
      this.nextLine++;
    }
    return true;
  }

  /** The window's end, less what may be the first part of a separator. */
  private certainEnd(): number {
    const { colSep, rowSep = '' } = this.dialect;
    return this.text.length - (this.window.isLast ? 0 : Math.max(colSep.length, rowSep.length, 1) - 1);
  }

  private widen(at: number): Int32Array {
    if (this.bounds.length / FIELD_SLOTS > this.dialect.maxColumns) throw this.tooManyColumns(at);
    const wider = new Int32Array(this.bounds.length * 2);
    wider.set(this.bounds);
    return (this.bounds = wider);
  }

  /** Refuses an unfinished record that is already past a limit. */
  private cutShort(fieldStart: number, slot: number): false {
    const { fieldSizeLimit } = this.dialect;
    const end = this.certainEnd();
    this.checkRecordSize(end);
    // Escapes can double a field's written size.
    if (end - fieldStart > fieldSizeLimit * 2 + 2) throw this.fieldTooLong();
    if (end - this.position > fieldSizeLimit) this.checkFieldSizes(slot / FIELD_SLOTS);
    return false;
  }

  private checkRecordSize(end: number): void {
    const { maxRecordSize, errorClass } = this.dialect;
    if (end - this.position <= maxRecordSize) return;
    const message = `the record is longer than maxRecordSize (${maxRecordSize} characters); a quote may be left open`;
    throw new errorClass('limit', message, { line: this.nextLine });
  }

  private checkFieldSizes(width: number): void {
    for (let index = 0; index < width; index++) {
      if (this.field(index).length > this.dialect.fieldSizeLimit) throw this.fieldTooLong();
    }
  }

  private fieldTooLong(): SourceError {
    return this.fault(
      'limit',
      `a field is longer than fieldSizeLimit (${this.dialect.fieldSizeLimit})`,
      this.position,
    );
  }

  private tooManyColumns(reached: number): SourceError {
    const message = `the record has more cells than maxColumns (${this.dialect.maxColumns})`;
    return this.fault('limit', message, reached, this.position);
  }

  /** The error for a fault at `place` that showed when the scan had `reached` so far. */
  private fault(code: 'quote' | 'limit', message: string, reached: number, place = reached): SourceError {
    this.checkRecordSize(reached);
    const hint = code === 'quote' ? this.escapeHint(reached) : '';
    return new this.dialect.errorClass(code, message + hint, { line: this.lineAt(place) });
  }
}
