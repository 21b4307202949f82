import type { StoredValues } from '../convert/fast/fast-reader';
import { SheetCell } from '../convert/sheet-cell';
import { unguardFormula } from '../delimited/formula-guard';
import type { Scanner } from '../delimited/scanner';
import { SchemaError, sourceError } from '../errors';
import { isDate, isMap, isUint8Array } from '../type-guards';

/** Where Papa Parse puts the cells beyond the header. csv-parser names each after its position, as in `_3`. */
const PAPA_EXTRA_KEY = '__parsed_extra';
/** Each growth binds the schema anew, so endless new keys would take quadratic time. */
const MAX_GROWTHS = 1000;

/** The one view of an input that `conform` has: a place that moves from row to row. */
export interface Cursor {
  /** Moves to the next row. False when the cursor is drained. */
  advance(): boolean;
  /** The row's line as the person with the file sees it. */
  readonly line: number;
  /** How many cells the row has. */
  readonly width: number;
  /** The names that come with the rows, where no row is a header. It is the same array until they change. */
  readonly headers: readonly string[] | undefined;
  /** Text, a `SheetCell` or the caller's own value; `undefined` beyond the row's end. */
  cell(index: number): unknown;

  // At most one of these is set. Each shows the fast paths how the cursor keeps its cells.
  /** The row is this scanner's record, up to `width`, so its cells can be read where they lie. */
  readonly scanner?: Scanner;
  /** The row is this list. */
  readonly cells?: ArrayLike<unknown>;
  /** The row is in a sheet, whose numbers and days can be read without making a cell. */
  readonly stored?: StoredValues;
}

/** A cursor over the scanner's field bounds. It cuts out only the cells that are asked for. */
export class TextCursor implements Cursor {
  line = 0;
  width = 0;
  readonly headers = undefined;

  constructor(readonly scanner: Scanner) {}

  advance(): boolean {
    const { scanner } = this;
    if (!scanner.next()) return false;
    this.line = scanner.line;
    this.width = scanner.width;
    return true;
  }

  cell(index: number): string | undefined {
    return index >= 0 && index < this.width ? unguardFormula(this.scanner.field(index)) : undefined;
  }
}

/** A cell as users see it: one from a workbook is its text. */
export function plainCell(cell: unknown): unknown {
  return cell instanceof SheetCell ? cell.text : cell;
}

/** The cells of the cursor's row as users see them. */
export function cellsOf(cursor: Cursor): unknown[] {
  return rawCells(cursor).map(plainCell);
}

/** The cells of the cursor's row as it has them, with their types. */
export function rawCells(cursor: Cursor): unknown[] {
  const cells = new Array<unknown>(cursor.width);
  for (let index = 0; index < cells.length; index++) cells[index] = cursor.cell(index);
  return cells;
}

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
  constructor(
    public headers: readonly string[] | undefined = undefined,
    private readonly readsKey?: (key: string) => boolean,
  ) {}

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
    return (this.keyedRows ??= new KeyedRows(this.readsKey)).locate(keyed as Record<string, unknown>);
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

  constructor(private readonly readsKey: ((key: string) => boolean) | undefined) {}

  /** An object's values as a row. */
  locate(object: Record<string, unknown>): LocatedRow {
    const cells: unknown[] = [];
    let extras: unknown[] = [];
    Object.keys(object).forEach((key, index, keys) => {
      const value = object[key];
      const position = this.positions.get(key);
      if (position !== undefined) cells[position] = value;
      else if (key === PAPA_EXTRA_KEY) extras = extras.concat(value);
      else if (this.isExtra(keys, index)) extras.push(value);
      else cells[this.add(key)] = value;
    });
    cells.length = this.positions.size;
    if (this.headers.length < this.positions.size) this.grow();
    return new LocatedRow(extras.length === 0 ? cells : cells.concat(extras), undefined, this.headers);
  }

  /** csv-parser's extra cells come last. Papa Parse calls a second blank header `_1`. */
  private isExtra(keys: readonly string[], index: number): boolean {
    const last = keys.length - 1;
    if (index === 0 || keys[index] !== `_${index}` || keys[last] !== `_${last}`) return false;
    return !this.positions.has('_0') && !(index === 1 && keys[0] === '') && !this.readsKey?.(keys[index]);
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
