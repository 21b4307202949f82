import type { SheetCell } from '../convert/sheet-cell';
import type { UnpackBudget } from './limits';
import type { CursorTask } from './task';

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

/** A sheet as its workbook lists it. */
export interface SheetEntry {
  name: string;
  isHidden: boolean;
  /** False for a chart, a dialog or a macro. */
  hasCells: boolean;
}

/** The options that shape a sheet's rows. */
export interface RowOptions {
  fillMerged?: boolean;
  maxColumns: number;
  maxRecordSize: number;
}

/** One reading of a sheet. */
export interface SheetReading extends RowOptions {
  budget: UnpackBudget;
  /** It may end after this many rows that have a value, and pad them to their own width. */
  previewRows?: number;
  /** Learns what share of the rows has been given. */
  onShare?: (share: number) => void;
}

/** A workbook of any format. */
export interface Book {
  sheets: SheetEntry[];
  /** The rows of a sheet from the first to the last that has a value, each as wide as the sheet. */
  read(position: number, reading: SheetReading): CursorTask;
}
