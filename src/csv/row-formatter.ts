import { SchemaError } from '../errors';
import { shown } from '../printable';
import { locateRow } from '../rows/cursor';
import { isDate, isMap } from '../type-guards';
import { createLineWriter } from '../write/line-writer';
import { entriesOf } from './collections';
import { ConverterChain, convertHeaders, headerChain } from './converters';
import { givenHeaders } from './field-scanner';
import type { CsvSettings, Header } from './settings';

/** An array of values, a `Row`, or an object or `Map` keyed by header. */
export type WritableRow = readonly unknown[] | object;

/** What is needed of a `Row`, which writes itself through this file and so cannot be imported. */
interface RowLike {
  readonly headers: readonly Header[];
  readonly isHeaderRow: boolean;
  fields(): unknown[];
}

/** Makes the lines of one output, its header line included. It does no I/O, so every writer uses it. */
export class RowFormatter {
  headers: readonly Header[] | undefined = undefined;
  /** How many lines were made. */
  lineno = 0;
  private readonly converters: ConverterChain;
  private readonly headerConverters: ConverterChain;
  private readonly converts: boolean;
  private writeLine: (cells: readonly unknown[]) => string;
  /**
   * The keys by which a row that is an object is read: the headers, before any converter if the first row gave
   * them.
   */
  private keys: readonly Header[] | undefined = undefined;
  /** Set where the first row gave the headers, so that a new key in a later row is an error and is not dropped. */
  private allowedKeys: ReadonlySet<unknown> | undefined = undefined;

  constructor(
    private readonly owner: string,
    private readonly settings: CsvSettings,
  ) {
    const { forceQuotes, writeConverters, writeNilValue, writeEmptyValue } = settings;
    this.converters = new ConverterChain(owner, 'write converter', {}, writeConverters);
    this.headerConverters = headerChain(owner, settings);
    this.converts = !this.converters.isEmpty || writeNilValue !== null || writeEmptyValue !== '';
    const given = givenHeaders(settings);
    this.headers = this.keys = given && convertHeaders(given, this.headerConverters, 0);
    if (
      !this.usesHeaders &&
      Array.isArray(forceQuotes) &&
      forceQuotes.some((key) => typeof key === 'string')
    ) {
      throw new SchemaError(`${owner}: forceQuotes names a header, which needs the headers option`);
    }
    this.writeLine = this.lineWriter();
  }

  /** The line of a row, after the header line if that is due. `inputHeaders` name a row that is an array. */
  format(row: unknown, inputHeaders?: readonly Header[]): string {
    if (this.lineno > 0) return this.line(this.cellsOf(row));
    const isHeader = this.adoptHeaders(row, inputHeaders);
    const cells = this.cellsOf(row);
    try {
      return (isHeader ? '' : this.headerLine()) + this.line(cells);
    } catch (error) {
      // The header line was not written either.
      this.lineno = 0;
      throw error;
    }
  }

  /** The header line, if it is due and no row has brought it. */
  finish(inputHeaders?: readonly Header[]): string {
    if (this.lineno > 0) return '';
    if (inputHeaders) this.adoptHeaders([], inputHeaders);
    return this.headerLine();
  }

  private get usesHeaders(): boolean {
    return this.settings.headers !== false || this.settings.writeHeaders;
  }

  /** Takes the headers from the first row, where the options list none. True if that row is the header row. */
  private adoptHeaders(row: unknown, inputHeaders: readonly Header[] | undefined): boolean {
    const isHeaderRow = isRow(row) && row.isHeaderRow;
    if (this.headers || !this.usesHeaders) return isHeaderRow;
    const isHeaderList = Array.isArray(row) && !inputHeaders;
    if (isHeaderList)
      this.headers = this.keys = Object.freeze(row.map((cell) => (cell === null ? null : String(cell))));
    else {
      this.keys = isRow(row) ? row.headers : Array.isArray(row) ? inputHeaders : this.keysOf(row);
      this.headers = convertHeaders(this.keys ?? [], this.headerConverters, 0);
    }
    this.allowedKeys = new Set(this.keys);
    this.writeLine = this.lineWriter();
    return isHeaderRow || isHeaderList;
  }

  private headerLine(): string {
    if (!this.settings.writeHeaders || !this.headers) return '';
    this.lineno++;
    return this.writeLine(this.headers);
  }

  private line(cells: readonly unknown[]): string {
    const line = this.writeLine(this.converts ? this.convert(cells) : cells);
    this.lineno++;
    return line;
  }

  private cellsOf(row: unknown): readonly unknown[] {
    if (Array.isArray(row)) return row;
    if (isRow(row)) return row.fields();
    const unknownKey = this.keysOf(row).find((key) => this.allowedKeys?.has(key) === false);
    if (!this.keys) throw new SchemaError(`${this.owner}: a row that is an object needs the headers option`);
    if (unknownKey !== undefined) {
      throw new SchemaError(
        `${this.owner}: the key ${shown(unknownKey)} is not in the first row; list the headers`,
      );
    }
    if (isMap(row)) return this.keys.map((key) => row.get(key));
    const object = row as Record<string, unknown>;
    // Getters of a class count; what every object inherits does not.
    const has = (key: string): boolean => Object.hasOwn(object, key) || !(key in Object.prototype);
    return this.keys.map((key) => (has(key ?? '') ? object[key ?? ''] : undefined));
  }

  private keysOf(row: unknown): Header[] {
    if (isMap(row)) return [...row.keys()] as Header[];
    if (Object.prototype.toString.call(row) === '[object Object]') return Object.keys(row as object);
    throw new SchemaError(`${this.owner}: a row must be an array, a Row or an object, got ${shown(row)}`);
  }

  private convert(cells: readonly unknown[]): unknown[] {
    const { writeNilValue, writeEmptyValue } = this.settings;
    return Array.from(cells, (cell, index) => {
      const info = { index, line: this.lineno + 1, header: this.headers?.[index] ?? null };
      return this.converters.run(cell === '' ? writeEmptyValue : (cell ?? writeNilValue), info);
    });
  }

  private lineWriter(): (cells: readonly unknown[]) => string {
    const { colSep, rowSep, quoteChar, forceQuotes, quoteEmpty, escapeFormulas } = this.settings;
    if (quoteChar === null) throw new SchemaError(`${this.owner}: writing needs a quoteChar, got null`);
    const positionsOf = (key: number | string): number[] =>
      typeof key === 'number'
        ? [key]
        : (this.headers ?? []).flatMap((header, at) => (header === key ? at : []));
    const forced = typeof forceQuotes === 'boolean' ? forceQuotes : new Set(forceQuotes.flatMap(positionsOf));
    const style = { colSep, quoteChar, quoteEmpty, escapeFormulas, forceQuotes: forced };
    return createLineWriter({ ...style, rowSep: rowSep === 'auto' ? '\n' : rowSep }, fieldText);
  }
}

function isRow(row: unknown): row is RowLike {
  return typeof row === 'object' && row !== null && locateRow in row;
}

/** The text of a value that is not a string. What would come out as `[object Object]` is JSON or an error. */
function fieldText(value: unknown): string {
  if (typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint')
    return String(value);
  if (isDate(value)) return Number.isNaN(value.getTime()) ? refuse(value) : value.toISOString();
  if (typeof value !== 'object' || value === null) return refuse(value);
  try {
    const isData =
      Array.isArray(value) || (entriesOf(value) && !isMap(value) && !Object.hasOwn(value, 'toString'));
    const text = isData ? JSON.stringify(value) : (value as { toString(): string }).toString();
    if (text !== Object.prototype.toString.call(value)) return text;
  } catch (cause) {
    return refuse(value, { cause });
  }
  return refuse(value);
}

function refuse(value: unknown, options?: { cause: unknown }): never {
  throw new SchemaError(
    `cannot write ${shown(value)} as a field; give it a text through writeConverters`,
    options,
  );
}
