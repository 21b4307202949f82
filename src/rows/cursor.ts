import type { StoredValues } from '../convert/fast/fast-reader';
import { SheetCell } from '../convert/sheet-cell';
import { unguardFormula } from '../delimited/formula-guard';
import type { Scanner } from '../delimited/scanner';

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
