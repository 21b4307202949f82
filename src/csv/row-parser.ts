import type { Scanner } from '../delimited/scanner';
import { ConverterChain, convertHeaders, fieldConverters, headerChain } from './converters';
import { FieldScanner, givenHeaders, type RawField } from './field-scanner';
import { Row } from './row';
import { type CsvOptions, csvSettings, type CsvSettings, type Header } from './settings';
import { Table } from './table';

/** The checked options of parsing, with their converters. Every pass over the input shares them. */
export interface Parsing {
  settings: CsvSettings;
  givenHeaders: readonly Header[] | undefined;
  converters: ConverterChain;
  headerConverters: ConverterChain;
}

/** Checks the options given to the function named `owner`, and looks up their converters. */
export function parsingOf(owner: string, options: CsvOptions | undefined, ownDefaults?: CsvOptions): Parsing {
  const settings = csvSettings(owner, options, ownDefaults);
  return {
    settings,
    givenHeaders: givenHeaders(settings),
    converters: new ConverterChain(owner, 'converter', fieldConverters, settings.converters),
    headerConverters: headerChain(owner, settings),
  };
}

/** A row under any options. */
export type ParsedRow = unknown[] | Row<unknown>;

/** Makes rows of the text that its scanner is fed. It does no I/O, so every reader uses it. */
export class RowParser {
  readonly scanner: Scanner;
  headers: readonly Header[] | undefined = undefined;
  /** How many rows of the input were parsed, the header row included. */
  lineno = 0;
  /** How many rows were handed out or skipped. */
  position = 0;
  readonly fields: FieldScanner;
  private readonly replacesEmpty: boolean;
  /** The next row, found but not yet converted. */
  private pending: RawField[] | undefined = undefined;
  private isHeaderPending = false;

  /** The first `start` rows are skipped. */
  constructor(
    private readonly parsing: Parsing,
    private readonly start = 0,
  ) {
    const { settings, givenHeaders } = parsing;
    this.fields = new FieldScanner(settings);
    this.scanner = this.fields.scanner;
    this.replacesEmpty = settings.nilValue !== null || settings.emptyValue !== '';
    if (givenHeaders) this.takeHeaders([...givenHeaders]);
  }

  /** Whether the input's next row is its header row. */
  get isAtHeader(): boolean {
    return this.parsing.settings.headers === true && this.lineno === 0;
  }

  /** Whether a row is ready. It reads past a header row that is not to be returned. */
  hasNext(): boolean {
    for (;;) {
      if (this.pending !== undefined) {
        if (this.position >= this.start) return true;
        this.consumePending();
      }
      const fields = this.fields.next();
      if (fields === undefined) return false;
      if (this.isAtHeader) this.takeHeaders(fields);
      else this.pending = fields;
    }
  }

  /** The row that `hasNext` found. */
  take(): ParsedRow {
    const { headers, isHeaderPending } = this;
    const { converters, settings } = this.parsing;
    const raw = this.consumePending();
    const isPlain = isHeaderPending || (converters.isEmpty && !this.replacesEmpty);
    const values = isPlain ? raw : this.convert(raw);
    if (headers === undefined) {
      if (!settings.unconvertedFields) return values;
      return Object.defineProperty(values, 'unconvertedFields', { value: [...raw], writable: true });
    }
    const row = new Row(headers, values, isHeaderPending);
    row.line = this.scanner.line || undefined;
    if (settings.unconvertedFields) row.unconvertedFields = isHeaderPending && !row.line ? [] : raw;
    return row;
  }

  /** Rows as one result: a `Table` if headers are in use. */
  collect(rows: ParsedRow[]): ParsedRow[] | Table<unknown> {
    return this.parsing.settings.headers === false ? rows : new Table(rows as Row<unknown>[], this.headers);
  }

  private consumePending(): RawField[] {
    const raw = this.pending as RawField[];
    if (!this.isHeaderPending || this.isAtHeader) this.lineno++;
    this.position++;
    this.pending = undefined;
    this.isHeaderPending = false;
    return raw;
  }

  private takeHeaders(raw: RawField[]): void {
    const named = raw.map((header) => {
      const replacement = this.replacement(header);
      return typeof replacement === 'string' || replacement === null ? replacement : header;
    });
    this.headers = convertHeaders(named, this.parsing.headerConverters, this.scanner.line);
    if (this.parsing.settings.returnHeaders) [this.pending, this.isHeaderPending] = [raw, true];
    else if (this.isAtHeader) this.lineno++;
  }

  private convert(raw: RawField[]): unknown[] {
    const { converters } = this.parsing;
    const { line } = this.scanner;
    return raw.map((field, index) => {
      const value = this.replacement(field);
      if (typeof value !== 'string') return value;
      return converters.run(value, { index, line, header: this.headers?.[index] ?? null });
    });
  }

  private replacement(field: RawField): unknown {
    const { settings } = this.parsing;
    return field === null ? settings.nilValue : field === '' ? settings.emptyValue : field;
  }
}
