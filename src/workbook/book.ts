import type { SheetCell } from '../convert/sheet-cell';

export type Cell = string | SheetCell;

/** A rectangle of cells, counted from 0, with both ends included. */
export interface Area {
  top: number;
  left: number;
  bottom: number;
  right: number;
}

/** A value and where it stands: one cell, or in OpenDocument a run of equal ones. */
export interface Block extends Area {
  cell: Cell;
}

/** What a sheet holds. Its size follows the number of values, wherever they stand. */
export interface Grid {
  blocks: Block[];
  merges: Area[];
}

/** A workbook of any format. */
export interface Book {
  sheets: { name: string; isHidden: boolean }[];
  /** `undefined` for a sheet that has no cells by its nature, such as a chart. */
  read(position: number): Grid | undefined;
}
