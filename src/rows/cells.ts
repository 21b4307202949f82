import { SheetCell } from '../convert/sheet-cell';
import type { Cursor } from './cursor';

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
