import type { Dialect } from '../delimited/dialect';
import { ESCAPED, FIELD_SLOTS } from '../delimited/record-scan';
import { Scanner } from '../delimited/scanner';
import { fastPaths } from '../fast-paths';
import { MalformedCsvError } from './malformed-csv-error';
import type { CsvSettings, Header } from './settings';

const WHITESPACE = ' \t\f\v';
const LINE_ENDS = ['auto', '\n', '\r\n', '\r'];

const CACHE_SLOTS = 1024;
/** V8 copies a substring up to this length. A longer one only points into its text. */
const MAX_COPIED_LENGTH = 12;

/** A field before any converter: `null` if it is empty and unquoted. */
export type RawField = string | null;

/** Cuts the scanner's records into fields as Ruby does. */
export class FieldScanner {
  readonly scanner: Scanner;
  /** What ends the first record: LF if nothing does. */
  firstLineEnd: string | undefined = undefined;
  private readonly strings = new StringCache();
  private readonly padding: string;
  private readonly needsCleanup: boolean;

  constructor(private readonly settings: CsvSettings) {
    const dialect = rubyDialect(settings);
    this.scanner = new Scanner(dialect);
    this.padding = dialect.padding;
    this.needsCleanup = dialect.padding !== '' || settings.liberalParsing;
  }

  /** The next record's fields, none for an empty line. `undefined` when no whole record is ready. */
  next(): RawField[] | undefined {
    const { scanner } = this;
    while (scanner.next()) {
      this.firstLineEnd ??= /\r\n$|\r$/.exec(scanner.recordText())?.[0] ?? '\n';
      const fields = this.cut();
      if (this.needsCleanup) this.cleanUp(fields);
      if (fields.length > 1 || fields[0] !== null) return fields;
      // Padding after the last line end is no line.
      if (!this.settings.skipBlanks && this.strip(scanner.recordText()) !== '') return [];
    }
    return undefined;
  }

  private cut(): RawField[] {
    const { scanner } = this;
    const { bounds, codes, text, width } = scanner;
    const fields = new Array<RawField>(width);
    for (let index = 0, slot = scanner.firstSlot; index < width; index++, slot += FIELD_SLOTS) {
      const start = bounds[slot];
      const end = bounds[slot + 1];
      if (start === end) fields[index] = scanner.isQuoted(index) ? '' : null;
      else if (bounds[slot + 2] === ESCAPED) fields[index] = scanner.field(index);
      else fields[index] = this.strings.cut(text, codes, start, end);
    }
    return fields;
  }

  private cleanUp(fields: RawField[]): void {
    for (let index = 0; index < fields.length; index++) {
      const field = fields[index];
      if (field === null || this.scanner.isQuoted(index)) continue;
      const text = this.strip(field);
      fields[index] = text[0] === this.settings.quoteChar ? this.unescapeLiberal(text) : text || null;
    }
  }

  /** With `liberalParsing`, `"a""b" c` keeps its outer quotes, and the text between them is still unescaped. */
  private unescapeLiberal(text: string): string {
    const quote = text[0];
    let closing = text.indexOf(quote, 1);
    while (text[closing + 1] === quote) closing = text.indexOf(quote, closing + 2);
    const inner = text.slice(1, closing).split(quote + quote);
    return quote + inner.join(quote) + quote + this.strip(text.slice(closing + 1));
  }

  private strip(text: string): string {
    let start = 0;
    let end = text.length;
    while (start < end && this.padding.includes(text[start])) start++;
    while (start < end && this.padding.includes(text[end - 1])) end--;
    return text.slice(start, end);
  }
}

/** The headers that the options spell out, as a list or as a line of CSV. */
export function givenHeaders(settings: CsvSettings): readonly Header[] | undefined {
  const { headers } = settings;
  if (typeof headers !== 'string') return typeof headers === 'boolean' ? undefined : headers;
  const fields = new FieldScanner({ ...settings, skipLines: undefined });
  fields.scanner.push(headers);
  fields.scanner.end();
  return fields.next() ?? [];
}

function rubyDialect(settings: CsvSettings): Dialect {
  const { colSep, rowSep, quoteChar, skipLines, strip, maxRecordSize, maxColumns, fieldSizeLimit } = settings;
  return {
    colSep,
    quoteChar,
    rowSep: LINE_ENDS.includes(rowSep) ? undefined : rowSep,
    // The scanner takes a string as a prefix, where Ruby looks for it anywhere in the line.
    skipLines: typeof skipLines === 'string' ? new RegExp(skipLines.replace(/\W/g, '\\$&')) : skipLines,
    strayQuotes: settings.liberalParsing ? 'keep' : 'refuse',
    padding: strip === true ? WHITESPACE : strip || '',
    maxRecordSize,
    maxColumns,
    fieldSizeLimit,
    errorClass: MalformedCsvError,
  };
}

/**
 * Cuts strings out of a text, and reuses a short string that was cut lately.
 *
 * Most of the time that it takes to parse a whole file goes to the garbage collector moving the fields, and real
 * columns repeat their values.
 */
class StringCache {
  private readonly strings = new Array<string>(CACHE_SLOTS).fill('');
  private readonly hashes = new Int32Array(CACHE_SLOTS);

  /** The same as `text.substring(start, end)`. `codes` are the text's code units. */
  cut(text: string, codes: Uint16Array, start: number, end: number): string {
    const length = end - start;
    if (length > MAX_COPIED_LENGTH || !fastPaths.enabled) return text.substring(start, end);
    let hash = length;
    for (let at = start; at < end; at++) hash = (Math.imul(hash, 31) + codes[at]) | 0;
    const slot = hash & (CACHE_SLOTS - 1);
    if (this.hashes[slot] === hash && this.strings[slot].length === length) {
      const known = this.strings[slot];
      let at = 0;
      while (at < length && known.charCodeAt(at) === codes[start + at]) at++;
      if (at === length) return known;
    }
    this.hashes[slot] = hash;
    return (this.strings[slot] = text.substring(start, end));
  }
}
