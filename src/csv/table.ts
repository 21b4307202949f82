import { inspect, type InspectOptions } from 'node:util';
import { is } from '../check-options';
import { SchemaError } from '../errors';
import { shown } from '../printable';
import { type Cursor, ListCursor, locateRow } from '../rows/cursor';
import { type CursorSource, openCursors } from '../rows/source';
import { checkArgument } from '../sequence/enumerable';
import { passesNow } from '../sequence/stages';
import { optionsOnly } from './call-arguments';
import {
  checkKey,
  dig,
  fromStart,
  type HeaderOrPosition,
  InMemoryEnumerable,
  isRange,
  itemsIn,
  type KeyRange,
  positionsIn,
  type Selector,
} from './collections';
import { generate } from './generate';
import { Row } from './row';
import type { CsvOptions, Header } from './settings';

/** What a key means: always a row, always a column, or a row if it is a position and a column if it is a header. */
export type TableMode = 'row' | 'col' | 'colOrRow';

type Fields<Value> = readonly (Value | null)[];
type Column<Value> = (Value | null)[];
type KeyIn<Mode> = Mode extends 'row' ? number : HeaderOrPosition;
/** `IfRow` where these keys mean rows in this mode, else `IfColumn`. */
type RowOrColumn<Mode, Keys, IfRow, IfColumn> = Mode extends 'col'
  ? IfColumn
  : Keys extends number
    ? IfRow
    : IfColumn;
type Found<Value, Mode, Keys> = RowOrColumn<Mode, Keys, Row<Value> | undefined, Column<Value>>;
type Item<Value, Mode> = RowOrColumn<Mode, number, Row<Value>, [header: Header, fields: Column<Value>]>;

/**
 * Rows with the same headers, to be used by row or by column.
 *
 * @example
 * const table = CSV.parse('part,size\nbolt,M8\nnut,M6\n', { headers: true });
 * table.get('size'); // ['M8', 'M6']
 * table.get(0);      // Row { 'part' => 'bolt', 'size' => 'M8' }
 */
export class Table<Value = string, Mode extends TableMode = 'colOrRow'>
  extends InMemoryEnumerable<Item<Value, Mode>>
  implements CursorSource
{
  /** What keys mean, and what iterating gives. `byRow`, `byCol` and `byColOrRow` give a table in another mode. */
  readonly mode = 'colOrRow' as Mode;
  private rows: Row<Value>[];
  /** Gets every change of columns too, so that a table without rows still knows its headers. */
  private readonly blankRow: Row<Value>;

  /** `headers` name the cells of rows given as arrays, and of a table without rows. Default: the first row's. */
  constructor(rows: Iterable<Row<Value> | Fields<Value>> = [], headers?: readonly Header[]) {
    super();
    if (typeof rows?.[Symbol.iterator] !== 'function')
      throw new SchemaError(`Table: expected rows, got ${shown(rows)}`);
    const list = [...rows];
    this.blankRow = new Row<Value>(headers ?? (list[0] instanceof Row ? list[0].headers : []), []);
    this.rows = list.map((row) => asRow(row, this.blankRow.headers));
  }

  /** The headers of the first row, which all rows are taken to share. */
  get headers(): readonly Header[] {
    return this.firstRow.headers;
  }

  /** How many rows the table has, in any mode. */
  get length(): number {
    return this.rows.length;
  }

  /** A table of the same `Row` objects in which keys mean rows. */
  byRow(): Table<Value, 'row'> {
    return this.inMode('row');
  }

  /** A table of the same `Row` objects in which keys mean columns, and which iterates as `[header, fields]`. */
  byCol(): Table<Value, 'col'> {
    return this.inMode('col');
  }

  /** A table of the same `Row` objects in which positions mean rows and headers mean columns. */
  byColOrRow(): Table<Value, 'colOrRow'> {
    return this.inMode('colOrRow');
  }

  /** A row, or a copy of a column's fields. */
  get<K extends KeyIn<Mode>>(key: K): Found<Value, Mode, K>;
  /** The rows in a range, up to the last; or for each row its fields in a range of columns. */
  get<Range extends KeyRange<KeyIn<Mode>>>(
    range: Range,
  ): RowOrColumn<
    Mode,
    Range extends KeyRange<number> ? number : Header,
    Row<Value>[] | undefined,
    (Column<Value> | null)[]
  >;
  get(key: HeaderOrPosition | KeyRange): unknown {
    if (isRange(key)) {
      if (this.meansRows([key])) return itemsIn(key as KeyRange<number>, this.rows);
      return this.rows.map((row) => row.get(key) ?? null);
    }
    checkKey(key);
    if (this.meansRow(key)) return this.rows[fromStart(key, this.length)];
    return this.rows.map((row) => row.get(key) ?? null);
  }

  /** Follows more keys into the row or column. */
  dig(key: KeyIn<Mode>, ...path: HeaderOrPosition[]): unknown {
    return dig(this.get(key), path);
  }

  /** The rows at these positions, or for each row its fields in these columns. */
  valuesAt<Keys extends (Mode extends 'row' ? number | KeyRange<number> : Selector)[]>(
    ...selectors: Keys
  ): RowOrColumn<
    Mode,
    Keys extends (number | KeyRange<number>)[] ? number : Header,
    (Row<Value> | undefined)[],
    Column<Value>[]
  >;
  valuesAt(...selectors: Selector[]): unknown[] {
    if (!this.meansRows(selectors)) return this.rows.map((row) => row.fields(...selectors));
    return (selectors as (number | KeyRange<number>)[])
      .flatMap((each) => (isRange(each) ? positionsIn(each, this.length) : fromStart(each, this.length)))
      .map((index) => this.rows[index]);
  }

  /**
   * Replaces a row, or replaces or appends a column. A column takes one value for all rows, or an array with a
   * value for each; rows beyond the array's end get `null`.
   */
  set<K extends KeyIn<Mode>>(
    key: K,
    value: RowOrColumn<Mode, K, Row<Value>, Value | null> | Fields<Value>,
  ): this;
  set(key: HeaderOrPosition, value: unknown): this {
    if (this.meansRow(key)) {
      const index = fromStart(key, this.length);
      if (index < 0 || index > this.length)
        throw new SchemaError(`Table.set: no row ${key} among ${this.length}`);
      this.rows[index] = asRow(value as Row<Value>, this.headers);
      return this;
    }
    this.blankRow.set(key, null);
    this.rows.forEach((row, index) => {
      const field: unknown = Array.isArray(value) ? value[index] : value;
      const title = typeof key === 'number' ? row.get(key) : key;
      row.set(key, ((row.isHeaderRow ? title : field) ?? null) as Value | null);
    });
    return this;
  }

  /** Appends rows. An array takes the table's headers. */
  push(...rows: (Row<Value> | Fields<Value>)[]): this {
    for (const row of rows) this.rows.push(asRow(row, this.headers));
    return this;
  }

  /** Removes a row or a column, and gives it. Several keys are removed one after another, and give a list. */
  delete<K extends KeyIn<Mode>>(key: K): Found<Value, Mode, K>;
  delete<Keys extends [KeyIn<Mode>, KeyIn<Mode>, ...KeyIn<Mode>[]]>(
    ...keys: Keys
  ): Found<Value, Mode, Keys[number]>[];
  delete(...keys: HeaderOrPosition[]): unknown {
    if (keys.length === 0) throw new SchemaError('Table.delete: expected a position or a header');
    const deleted = keys.map((key) => {
      if (this.meansRow(key))
        return fromStart(key, this.length) < 0 ? undefined : this.rows.splice(key, 1)[0];
      this.blankRow.delete(key);
      return this.rows.map((row) => row.delete(key)?.[1] ?? null);
    });
    return keys.length === 1 ? deleted[0] : deleted;
  }

  /** Removes every row for which `test` holds or, in column mode, every such `[header, fields]`. */
  deleteIf(test: (item: Item<Value, Mode>) => unknown): this {
    checkArgument('deleteIf', test, is.function);
    const isDeleted = this.map((item) => passesNow('deleteIf', test(item)));
    if (this.mode !== 'col') {
      this.rows = this.rows.filter((_, index) => !isDeleted[index]);
      return this;
    }
    const { headers } = this;
    for (let index = headers.length - 1; index >= 0; index--) {
      if (!isDeleted[index]) continue;
      for (const row of new Set([this.blankRow, ...this.rows]))
        row.delete(columnKey(row, headers[index], index));
    }
    return this;
  }

  /** Whether the other is a table with equal rows in the same order, whatever its mode. */
  equals(other: unknown): boolean {
    if (!(other instanceof Table) || other.length !== this.length) return false;
    return this.rows.every((row, index) => row.equals(other.rows[index]));
  }

  /** The headers, then the fields of each row. */
  toArray(): [Header[], ...Column<Value>[]] {
    return [[...this.headers], ...this.dataRows().map((row) => row.fields())];
  }

  /** Each row as an object, for `JSON.stringify`. */
  toJSON(): Record<string, Value | null>[] {
    return this.dataRows().map((row) => row.toObject());
  }

  /** The table as CSV, with its headers unless `writeHeaders` is `false`. */
  toCsv(options?: CsvOptions): string;
  toCsv(...rest: unknown[]): string {
    const options = optionsOnly('Table.toCsv', rest, 'use writeConverters');
    return generate('Table.toCsv', this.dataRows(), options, { writeHeaders: true }, this.headers);
  }

  /** The same as `toCsv`. */
  override toString(...rest: [options?: CsvOptions]): string {
    return this.toCsv(...rest);
  }

  /** Gives each row or, in column mode, each `[header, fields]`. */
  [Symbol.iterator](): IterableIterator<Item<Value, Mode>>;
  *[Symbol.iterator](): IterableIterator<unknown> {
    if (this.mode !== 'col') return yield* this.rows;
    for (const [index, header] of this.headers.entries()) {
      yield [header, this.rows.map((row) => row.get(columnKey(row, header, index)) ?? null)];
    }
  }

  /** How `conform` reads this: by row, in any mode. */
  *[openCursors](): Iterable<Cursor> {
    yield new ListCursor(this.firstRow[locateRow]().headers).load(this.rows);
  }

  /** What `console.log` shows: the size, the mode and the rows. */
  [inspect.custom](depth: number, options: InspectOptions): string {
    if (depth < 0) return '[Table]';
    const content = inspect(this.length > 0 ? this.rows : { headers: this.headers }, { ...options, depth });
    return `Table(${this.length}, ${this.mode}) ${content}`;
  }

  private get firstRow(): Row<Value> {
    return this.rows[0] ?? this.blankRow;
  }

  private dataRows(): Row<Value>[] {
    return this.rows.filter((row) => !row.isHeaderRow);
  }

  private inMode<Other extends TableMode>(mode: Other): Table<Value, Other> {
    return Object.assign(new Table<Value, Other>(this.rows, this.blankRow.headers), { mode });
  }

  private meansRows(selectors: Selector[]): boolean {
    const keys = selectors.flatMap((each) => (isRange(each) ? [each.from, each.to] : [each]));
    return this.mode !== 'col' && keys.every((key) => key === undefined || this.meansRow(key));
  }

  private meansRow(key: Selector): key is number {
    if (this.mode === 'row' && typeof key !== 'number') {
      throw new SchemaError(
        `a table in row mode takes positions, got ${shown(key)}; use byCol() for columns`,
      );
    }
    return this.mode !== 'col' && typeof key === 'number';
  }
}

function asRow<Value>(row: Row<Value> | Fields<Value>, headers: readonly Header[]): Row<Value> {
  if (row instanceof Row) return row;
  if (!Array.isArray(row)) throw new SchemaError(`Table: a row must be a Row or an array, got ${shown(row)}`);
  return new Row<Value>(headers, row);
}

/** Finds a column by position, which keeps repeated headers apart, or by name in a row of another layout. */
function columnKey(row: Row<unknown>, header: Header, index: number): HeaderOrPosition {
  return row.headers[index] === header ? index : header;
}
