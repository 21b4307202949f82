import type { SheetCell } from '../convert/sheet-cell';
import type { CursorTask } from './task';
import type { UnpackBudget } from './unpack-budget';

/** Text, or a value that has a type of its own. */
export type Cell = string | SheetCell;

/** Rows that follow each other, counted from 0, with both ends included. */
export interface RowRange {
  top: number;
  bottom: number;
}

/** A rectangle of cells, counted from 0, with both ends included. */
export interface Area extends RowRange {
  left: number;
  right: number;
}

/** A value and its place: one cell, or in OpenDocument a run of equal cells. */
export interface Block extends Area {
  cell: Cell;
}

/** The values of a sheet. It is sparse: its size follows their number, not their addresses. */
export interface Grid {
  blocks: Block[];
  merges: Area[];
  /** The rows that are hidden, by hand or by a filter. */
  hiddenRows: RowRange[];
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
  skipHidden?: boolean;
  maxColumns: number;
  maxRecordSize: number;
}

/** One reading of a sheet. */
export interface SheetReading extends RowOptions {
  budget: UnpackBudget;
  /** The reading may end after this many rows that have a value, and pad them to their own width. */
  previewRows?: number;
  /** Is called with the share of the rows that has been given. */
  onProgress?: (share: number) => void;
}

/** A workbook of any format. */
export interface Book {
  sheets: SheetEntry[];
  /** The rows of a sheet from the first to the last that has a value, each as wide as the sheet. */
  read(position: number, reading: SheetReading): CursorTask;
}
