import type { SourceError } from '../errors';
import type { Dialect } from './dialect';
import { TextWindow } from './text-window';

const LF = 0x0a;
const CR = 0x0d;
const NONE = -1;
/** Given in place of a position when the window ends before the answer is known. */
const CUT_SHORT = -1;

/** The numbers that `Scanner.bounds` holds for each field: its start, its end and its form. */
export const FIELD_SLOTS = 3;
const BARE = 0;
const QUOTED = 1;
/** The form of a field whose text between its bounds still holds escapes. */
export const ESCAPED = 2;

/**
 * Finds the records of delimited text that arrives in pieces.
 *
 * Design: `next` notes where each field of one record starts and ends, and makes no strings, so a reader pays
 * only for the cells that it takes. No state lives between the fields of a record: one that the window cuts
 * short is scanned again whole, which is why the places where chunks split cannot change a result. For the same
 * reason a fault that lies beyond `maxRecordSize` is reported as that limit.
 *
 * The loops over characters make two comparisons for each. They stop at anything that might matter, and
 * the code around them decides whether it does; all that is rare lives in methods of its own.
 */
export class Scanner {
  /** The text that `bounds` points into. */
  text = '';
  /** The same text as code units. */
  codes: Uint16Array;
  /** `FIELD_SLOTS` numbers for each field of the record. The bounds of a quoted field leave its quotes out. */
  bounds: Int32Array = new Int32Array(4 * FIELD_SLOTS);
  /** How many fields the record has. An empty line has one. */
  width = 0;
  /** The line where the record starts. */
  line = 0;
  /** The line where the next record can start. */
  nextLine: number;

  private readonly window = new TextWindow();
  private recordStart = 0;
  private position = 0;
  private isStarved = true;
  private innerLines = 0;
  private readonly separator: number;
  private readonly quote: number;
  private readonly escape: number;
  private readonly highestPadding: number;
  /** Above this code, only the separator can end a bare field. */
  private readonly highestStop: number;
  /** Separators are single characters and records are lines. */
  private readonly isSimple: boolean;

  constructor(
    private readonly dialect: Dialect,
    firstLine = 1,
  ) {
    const { colSep, rowSep, quoteChar, escapeChar, padding, strayQuotes } = dialect;
    this.codes = this.window.codes;
    this.nextLine = firstLine;
    this.separator = colSep.charCodeAt(0);
    this.quote = quoteChar?.charCodeAt(0) ?? NONE;
    this.escape = escapeChar === undefined || escapeChar === quoteChar ? NONE : escapeChar.charCodeAt(0);
    this.highestPadding = Math.max(NONE, ...Array.from(padding, (character) => character.charCodeAt(0)));
    this.highestStop = Math.max(CR, strayQuotes === 'refuse' ? this.quote : 0, rowSep?.charCodeAt(0) ?? 0);
    this.isSimple = colSep.length === 1 && rowSep === undefined;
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
      this.isStarved = !this.window.slide(this.position, this.dialect.maxRecordSize);
      if (this.isStarved) return false;
      this.text = this.window.text;
      this.codes = this.window.codes;
      this.position = 0;
    }
    return true;
  }

  /** The text of a field of the record, without its quoting. */
  field(index: number): string {
    const slot = index * FIELD_SLOTS;
    const text = this.text.slice(this.bounds[slot], this.bounds[slot + 1]);
    return this.bounds[slot + 2] === ESCAPED ? this.unescape(text) : text;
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

  private scanRecord(): boolean {
    if (this.dialect.skipLines !== undefined && !this.skipLines(this.dialect.skipLines)) return false;
    const { codes, separator, quote, highestPadding, highestStop, isSimple } = this;
    const { length } = this.text;
    let { bounds, position: at } = this;
    if (at >= length) return false;
    this.innerLines = 0;

    for (let slot = 0; ; slot += FIELD_SLOTS) {
      if (slot === bounds.length) bounds = this.widen(at);
      const start = at;
      let code = codes[at];
      const opening = code === quote ? at : code <= highestPadding ? this.quoteAfterPadding(at) : NONE;
      if (opening === NONE) {
        while (code > highestStop && code !== separator) code = codes[++at];
        if (!isSimple || (code !== separator && code !== LF)) at = this.endOfBareText(at);
        bounds[slot] = start;
        bounds[slot + 1] = at;
        bounds[slot + 2] = BARE;
      } else {
        at = this.scanQuoted(start, opening, slot);
      }
      if (at === CUT_SHORT || (at === length && !this.window.isLast)) return this.cutShort(start, slot);
      if (at === length || !(isSimple ? codes[at] === separator : this.isAtSeparator(at))) {
        return this.endRecord(at, slot / FIELD_SLOTS + 1);
      }
      at += isSimple ? 1 : this.dialect.colSep.length;
    }
  }

  private endRecord(end: number, width: number): boolean {
    const { maxRecordSize, maxColumns, fieldSizeLimit } = this.dialect;
    const size = end - this.position;
    if (size > maxRecordSize || width > maxColumns) throw this.tooManyColumns(end);
    if (size > fieldSizeLimit) this.checkFieldSizes(width);
    const next = this.afterRecordEnd(end);
    if (next === CUT_SHORT) return false;
    this.width = width;
    this.line = this.nextLine;
    this.nextLine += this.innerLines + 1;
    this.recordStart = this.position;
    this.position = next;
    return true;
  }

  private afterRecordEnd(end: number): number {
    const { length } = this.text;
    if (end === length) return end;
    if (this.dialect.rowSep !== undefined) return end + this.dialect.rowSep.length;
    if (this.codes[end] === LF) return end + 1;
    if (end + 1 === length) return this.window.isLast ? length : CUT_SHORT;
    return this.codes[end + 1] === LF ? end + 2 : end + 1;
  }

  /** Goes on through unquoted text to the next separator, record end or window end. */
  private endOfBareText(from: number): number {
    const { codes, separator, highestStop } = this;
    for (let at = from; ; at++) {
      let code = codes[at];
      while (code > highestStop && code !== separator) code = codes[++at];
      if (this.isAtFieldEnd(at)) return at;
      if (code === this.quote && this.dialect.strayQuotes === 'refuse') {
        throw this.fault('quote', 'a quote stands inside an unquoted field', at);
      }
      if (code <= CR) this.countLineBreak(at);
    }
  }

  private quoteAfterPadding(start: number): number {
    const at = this.afterPadding(start);
    return this.codes[at] === this.quote ? at : NONE;
  }

  private afterPadding(from: number): number {
    let at = from;
    while (!this.isAtFieldEnd(at) && this.dialect.padding.includes(this.text[at])) at++;
    return at;
  }

  /** Notes the bounds of a quoted field, and gives the position of what ends it. */
  private scanQuoted(start: number, opening: number, slot: number): number {
    const { codes, quote, escape, bounds } = this;
    const { length } = this.text;
    const linesBefore = this.innerLines;
    const highestStop = escape > CR ? escape : CR;
    let form = QUOTED;
    let at = opening + 1;
    for (; ; at++) {
      let code = codes[at];
      while (code > highestStop && code !== quote) code = codes[++at];
      if (at >= length) return this.unclosed(linesBefore);
      if (code !== quote && code !== escape) {
        if (code <= CR) this.countLineBreak(at);
      } else if (codes[at + 1] === quote || (code === escape && codes[at + 1] === escape)) {
        form = ESCAPED;
        at++;
      } else if (code === quote) {
        break;
      }
    }
    bounds[slot] = opening + 1;
    bounds[slot + 1] = at;
    bounds[slot + 2] = form;
    at++;
    if (this.isSimple && (codes[at] === this.separator || codes[at] === LF)) return at;
    at = this.afterPadding(at);
    return this.isAtFieldEnd(at) ? at : this.textAfterQuote(start, at, slot, linesBefore);
  }

  private unclosed(linesBefore: number): number {
    if (!this.window.isLast) return CUT_SHORT;
    throw this.fault('quote', 'a quote opens here and is never closed', this.text.length, linesBefore);
  }

  private textAfterQuote(start: number, at: number, slot: number, linesBefore: number): number {
    const { strayQuotes, colSep, rowSep = '' } = this.dialect;
    const mayBeSeparator = at + Math.max(colSep.length, rowSep.length) > this.text.length;
    if (mayBeSeparator && !this.window.isLast) return CUT_SHORT;
    if (strayQuotes !== 'keep' && this.innerLines > linesBefore) {
      const closingLine = this.nextLine + this.innerLines;
      const message = `a quote opens here, and text follows the quote that closes it on line ${closingLine}; one of the two is probably stray`;
      throw this.fault('quote', message, at, linesBefore);
    }
    if (strayQuotes === 'refuse') throw this.fault('quote', 'text follows a closing quote', at);
    const end = this.endOfBareText(at);
    this.bounds[slot] = start;
    this.bounds[slot + 1] = end;
    this.bounds[slot + 2] = BARE;
    return end;
  }

  private isAtSeparator(at: number): boolean {
    return (
      this.codes[at] === this.separator && (this.isSimple || this.text.startsWith(this.dialect.colSep, at))
    );
  }

  private isAtRecordEnd(at: number): boolean {
    const { rowSep } = this.dialect;
    if (rowSep === undefined) return this.codes[at] === LF || this.codes[at] === CR;
    return at === this.text.length || this.text.startsWith(rowSep, at);
  }

  private isAtFieldEnd(at: number): boolean {
    return this.isAtSeparator(at) || this.isAtRecordEnd(at);
  }

  private countLineBreak(at: number): void {
    const { codes } = this;
    if (codes[at] === CR || (codes[at] === LF && codes[at - 1] !== CR)) this.innerLines++;
  }

  /** Moves past the lines to skip. False when the window cuts short a line that might be one. */
  private skipLines(marker: string | RegExp): boolean {
    const { text } = this;
    while (this.position < text.length) {
      let end = this.position;
      while (!this.isAtRecordEnd(end)) end++;
      this.checkRecordSize(end - this.separatorSlack(end));
      const next = end === text.length && !this.window.isLast ? CUT_SHORT : this.afterRecordEnd(end);
      if (next === CUT_SHORT) return false;
      const line = text.slice(this.position, end);
      if (typeof marker === 'string' ? !line.startsWith(marker) : line.search(marker) < 0) break;
      this.position = next;
      this.nextLine++;
    }
    return true;
  }

  private unescape(text: string): string {
    let result = '';
    let from = 0;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code !== this.quote && code !== this.escape) continue;
      const following = text.charCodeAt(at + 1);
      if (following === this.quote || following === code) {
        result += text.slice(from, at);
        from = ++at;
      }
    }
    return result + text.slice(from);
  }

  private widen(at: number): Int32Array {
    if (this.bounds.length / FIELD_SLOTS > this.dialect.maxColumns) throw this.tooManyColumns(at);
    const wider = new Int32Array(this.bounds.length * 2);
    wider.set(this.bounds);
    return (this.bounds = wider);
  }

  /** Refuses an unfinished record that is already past a limit. */
  private cutShort(fieldStart: number, slot: number): false {
    const end = this.text.length - this.separatorSlack(this.text.length);
    this.checkRecordSize(end);
    // Escapes can double a field's written size.
    if (end - fieldStart > this.dialect.fieldSizeLimit * 2 + 2) throw this.fieldTooLong(end);
    if (end - this.position > this.dialect.fieldSizeLimit) this.checkFieldSizes(slot / FIELD_SLOTS);
    return false;
  }

  /** How much of the window's end may be the first part of a `rowSep`. */
  private separatorSlack(end: number): number {
    return end === this.text.length && !this.window.isLast ? (this.dialect.rowSep?.length ?? 1) - 1 : 0;
  }

  private checkRecordSize(end: number): void {
    const { maxRecordSize, errorClass } = this.dialect;
    if (end - this.position <= maxRecordSize) return;
    const message = `the record is longer than maxRecordSize (${maxRecordSize} characters); a quote may be left open`;
    throw new errorClass('limit', message, { line: this.nextLine });
  }

  private checkFieldSizes(width: number): void {
    for (let index = 0; index < width; index++) {
      if (this.field(index).length > this.dialect.fieldSizeLimit) throw this.fieldTooLong(this.position);
    }
  }

  private fieldTooLong(at: number): SourceError {
    return this.fault(
      'limit',
      `a field is longer than fieldSizeLimit (${this.dialect.fieldSizeLimit})`,
      at,
      0,
    );
  }

  private tooManyColumns(at: number): SourceError {
    return this.fault(
      'limit',
      `the record has more cells than maxColumns (${this.dialect.maxColumns})`,
      at,
      0,
    );
  }

  private fault(code: 'quote' | 'limit', message: string, at: number, lines = this.innerLines): SourceError {
    this.checkRecordSize(at);
    return new this.dialect.errorClass(code, message, { line: this.nextLine + lines });
  }
}
