import type { Dialect } from './dialect';
import {
  BARE,
  CUT_SHORT,
  ESCAPED,
  FIELD_SLOTS,
  type Finder,
  NONE,
  QUOTED,
  RecordScan,
  type TextWindow,
} from './record-scan';

const EQUALS = 0x3d;

const QUOTE = 0x22;

/**
 * Scans records that have separators and quotes. It never walks over characters: `indexOf` jumps to the next
 * separator, quote or line end, and a `Finder` caches each position.
 */
export class DelimitedScan extends RecordScan {
  /** The separator's code, if it is one character. */
  private readonly separator: number;
  private readonly quoteChar: string;
  private readonly quote: number;
  private readonly escape: number;
  private readonly separators: Finder;
  private readonly quotes: Finder;
  private readonly escapes: Finder;
  private readonly backslashes = this.finderOf('\\');

  constructor(dialect: Dialect, window: TextWindow) {
    super(dialect, window);
    const { colSep, quoteChar } = dialect;
    const escapeChar = dialect.escapeChar === quoteChar ? undefined : dialect.escapeChar;
    this.separator = colSep.length === 1 ? colSep.charCodeAt(0) : NONE;
    this.quoteChar = quoteChar ?? '';
    this.quote = quoteChar?.charCodeAt(0) ?? NONE;
    this.escape = escapeChar?.charCodeAt(0) ?? NONE;
    this.separators = this.finderOf(colSep);
    this.quotes = this.finderOf(quoteChar ?? undefined);
    this.escapes = this.finderOf(escapeChar);
  }

  override unescaped(start: number, end: number): string {
    const text = this.text.slice(start, end);
    if (!this.dialect.unwrapsFormulas) return unescape(text, this.quote, this.escape);
    const isBareFormula = this.codes[start - 1] !== this.quote;
    return unwrapTextFormula(isBareFormula ? text : unescape(text, this.quote, this.escape));
  }

  protected scanFields(): boolean {
    const { dialect, separators, text } = this;
    let { bounds, position: start } = this;
    const separatorLength = dialect.colSep.length;
    const firstRowEnd = this.rowEndFrom(start);
    let rowEnd = firstRowEnd;
    const hasQuote = this.quotes.from(start) < rowEnd;

    for (let slot = 0; ; slot += FIELD_SLOTS) {
      if (slot === bounds.length) bounds = this.growBounds(start);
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

  private fieldEndFrom(position: number): number {
    return Math.min(this.separators.from(position), this.rowEndFrom(position));
  }

  /** Notes the bounds of a field in a record that has quotes, and gives the position of its separator or line end. */
  private scanField(start: number, slot: number): number {
    if (this.codes[start] !== this.quote) return this.scanUnquoted(start, slot);
    const closing = this.text.indexOf(this.quoteChar, start + 1);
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
      if (this.dialect.strayQuotes === 'refuse') throw this.errorAt(quote, 'quote-in-unquoted-field', {});
    }
    this.setBounds(slot, start, end, BARE);
    return end;
  }

  /**
   * Like `scanField`, for `="00731"` on one line, which exporters write so that a spreadsheet keeps the zeros.
   * `undefined` if the field is anything else. A `Finder` cannot go back, so this looks ahead without one.
   */
  private scanTextFormula(start: number, slot: number): number | undefined {
    const { text } = this;
    const { colSep, padding } = this.dialect;
    const rowEnd = this.rowEndFrom(start);
    const closing = closingQuote(text, start + 2, rowEnd);
    let end = Math.min(closing + 1, rowEnd);
    while (end < rowEnd && padding.includes(text[end]) && !text.startsWith(colSep, end)) end++;
    if (rowEnd === text.length && end >= this.safeEnd() && !this.window.isLast) return CUT_SHORT;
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
    const end = this.text.length;
    throw this.errorAt(opening, 'unclosed-quote', { hasBackslash: this.hasEscapedQuote(end) }, end);
  }

  /** Handles any text between a closing quote and the end of its field. */
  private afterClosingQuote(start: number, from: number, end: number, slot: number): number {
    const stray = this.afterPadding(from, end);
    if (stray === end) return end;
    if (stray >= this.safeEnd()) return CUT_SHORT;
    const { strayQuotes } = this.dialect;
    if (strayQuotes !== 'keep' && /[\r\n]/.test(this.text.slice(start, from))) {
      const params = { closingLine: this.lineAt(from), hasBackslash: this.hasEscapedQuote(stray) };
      throw this.errorAt(start, 'stray-quote', params, stray);
    }
    if (strayQuotes === 'refuse') throw this.errorAt(stray, 'text-after-quote', {});
    this.noteStrayQuote(end);
    this.setBounds(slot, start, end, BARE);
    return end;
  }

  private noteStrayQuote(fieldEnd: number): void {
    if (this.backslashes.from(this.position) < fieldEnd) this.isSuspicious = true;
  }

  /** A quote that a backslash was meant to escape looks open or stray. Only the forgiving dialect has an `escapeChar`. */
  private hasEscapedQuote(end: number): boolean {
    const { strayQuotes, quoteChar } = this.dialect;
    if (strayQuotes !== 'keep-on-one-line' || this.escape !== NONE) return false;
    return this.text.slice(this.position, end).includes(`\\${quoteChar}`);
  }

  private afterPadding(from: number, end: number): number {
    let at = from;
    while (at < end && this.dialect.padding.includes(this.text[at])) at++;
    return at;
  }
}

/** The text of a quoted field, in which a `quote` or `escape` code makes a following quote, or itself, literal. */
function unescape(text: string, quote: number, escape: number): string {
  let result = '';
  let from = 0;
  for (let at = 0; at < text.length - 1; at++) {
    const code = text.charCodeAt(at);
    if (code !== quote && code !== escape) continue;
    const following = text.charCodeAt(at + 1);
    if (following === quote || following === code) {
      result += text.slice(from, at);
      from = ++at;
    }
  }
  return result + text.slice(from);
}

/** The place of the quote that closes a formula's text, which starts at `from`; `end` if none comes before that. */
function closingQuote(text: string, from: number, end: number): number {
  let at = text.indexOf('"', from);
  while (at >= 0 && at < end && text.charCodeAt(at + 1) === QUOTE) at = text.indexOf('"', at + 2);
  return at < 0 || at > end ? end : at;
}

/** The text inside a formula that is a single string. Any other cell stays as it is. */
function unwrapTextFormula(cell: string): string {
  const isWrapped = cell.startsWith('="') && closingQuote(cell, 2, cell.length) === cell.length - 1;
  return isWrapped ? cell.slice(2, -1).replaceAll('""', '"') : cell;
}
