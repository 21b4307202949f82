import { SchemaError, sourceError } from '../errors';
import { isDate, isMap, isUint8Array } from '../type-guards';
import type { Cursor } from './cursor';

/** Where Papa Parse puts the cells beyond the header. csv-parser names each after its position, as in `_3`. */
const PAPA_EXTRA_KEY = '__parsed_extra';
/** Each growth binds the schema anew, so endless new keys would take quadratic time. */
const MAX_GROWTHS = 1000;

/** The method through which a row object, such as a `Row`, gives `conform` its cells. */
export const locateRow = Symbol('locateRow');

/** Cells with their line and their headers. */
export class LocatedRow {
  constructor(
    readonly cells: ArrayLike<unknown>,
    /** By default, the row's position. */
    readonly line: number | undefined,
    /** The names of the cells, where they come with the row. Cells beyond them are extra. */
    readonly headers?: readonly string[],
    /** The row only repeats `headers`, and gives no record. */
    readonly isHeaderRow = false,
  ) {}

  [locateRow](): LocatedRow {
    return this;
  }
}

/** A cursor over rows that are already cut into cells: arrays, array-likes, row objects, or single values. */
export class ListCursor implements Cursor {
  line = 0;
  width = 0;
  cells: ArrayLike<unknown> = [];
  private count = 0;
  private list: readonly unknown[] = [];
  private listIndex = 0;
  private iterator: Iterator<unknown> | undefined = undefined;
  private keyedRows: KeyedRows | undefined = undefined;

  /** `headers` names the cells even if no row comes. */
  constructor(public headers: readonly string[] | undefined = undefined) {}

  /** Goes on with these rows. Closing an iterator is left to the caller. */
  load(rows: readonly unknown[] | Iterator<unknown>): this {
    [this.list, this.iterator] = Array.isArray(rows) ? [rows, undefined] : [[], rows as Iterator<unknown>];
    this.listIndex = 0;
    return this;
  }

  advance(): boolean {
    const { list, listIndex } = this;
    const row = listIndex < list.length ? list[listIndex] : undefined;
    if (!Array.isArray(row)) return this.advanceToAny();
    this.listIndex++;
    this.line = ++this.count;
    this.cells = row;
    this.width = row.length;
    return true;
  }

  /** Apart from `advance`, which stays small enough to be inlined for a list of arrays. */
  private advanceToAny(): boolean {
    for (;;) {
      let row: unknown;
      if (this.listIndex < this.list.length) {
        row = this.list[this.listIndex++];
      } else {
        const step = this.iterator?.next();
        if (step === undefined || step.done) return false;
        row = step.value;
      }
      this.line = ++this.count;
      if (Array.isArray(row)) this.cells = row;
      else if (!this.enter(this.locate(row))) continue;
      this.width = this.cells.length;
      return true;
    }
  }

  cell(index: number): unknown {
    return index >= 0 && index < this.width ? this.cells[index] : undefined;
  }

  private enter({ cells, line, headers, isHeaderRow }: LocatedRow): boolean {
    this.cells = cells;
    this.line = line ?? this.line;
    if (headers !== undefined && !areSame(headers, this.headers)) this.headers = headers;
    return !isHeaderRow;
  }

  private locate(row: unknown): LocatedRow {
    if (typeof row !== 'object' || row === null) return new LocatedRow([row], undefined);
    if (locateRow in row) return (row as LocatedRow)[locateRow]();
    if (isUint8Array(row)) {
      throw new SchemaError('conform takes rows, and got bytes: wrap them in readRows() or parseRows()');
    }
    if (isArrayLike(row)) return new LocatedRow(row, undefined);
    if (isDate(row)) return new LocatedRow([row], undefined);
    if (!isMap(row) && Symbol.iterator in row)
      return new LocatedRow([...(row as Iterable<unknown>)], undefined);
    const keyed = isMap(row) ? Object.fromEntries(row as Map<string, unknown>) : row;
    return (this.keyedRows ??= new KeyedRows()).locate(keyed as Record<string, unknown>);
  }
}

/** An object keyed by header may have a column called `length`, so its other keys count too. */
function isArrayLike(row: object): row is ArrayLike<unknown> {
  const { length } = row as { length?: unknown };
  if (typeof length !== 'number') return false;
  if (!Object.prototype.propertyIsEnumerable.call(row, 'length')) return true;
  return (length === 0 || 0 in row) && Object.keys(row).every((key) => key === 'length' || /^\d+$/.test(key));
}

function areSame(names: readonly string[], others: readonly string[] | undefined): boolean {
  return (
    names === others || (names.length === others?.length && names.every((name, at) => name === others[at]))
  );
}

/** Lays out objects keyed by header as rows. The headers grow when an object brings a new key. */
class KeyedRows {
  private headers: readonly string[] = [];
  private growths = 0;
  private readonly positions = new Map<string, number>();

  /** An object's values as a row. */
  locate(object: Record<string, unknown>): LocatedRow {
    const cells: unknown[] = [];
    let extras: unknown[] = [];
    Object.keys(object).forEach((key, index) => {
      const value = object[key];
      const position = this.positions.get(key);
      if (position !== undefined) cells[position] = value;
      else if (key === PAPA_EXTRA_KEY) extras = extras.concat(value);
      else if (index > 0 && key === `_${index}` && !this.positions.has('_0')) extras.push(value);
      else cells[this.add(key)] = value;
    });
    cells.length = this.positions.size;
    if (this.headers.length < this.positions.size) this.grow();
    return new LocatedRow(extras.length === 0 ? cells : cells.concat(extras), undefined, this.headers);
  }

  private grow(): void {
    if (++this.growths > MAX_GROWTHS) {
      throw sourceError('too-many-new-keys', { limit: MAX_GROWTHS });
    }
    this.headers = [...this.positions.keys()];
  }

  private add(key: string): number {
    this.positions.set(key, this.positions.size);
    return this.positions.size - 1;
  }
}
