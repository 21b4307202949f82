import { SheetCell } from '../../convert/sheet-cell';
import type { Block, Cell } from '../book';
import { isoCell } from '../cells/date-cell';
import { errorCell, FALSE_CELL, TRUE_CELL } from '../cells/number-cell';
import type { NumberFormat } from '../cells/number-format';
import type { TextList } from './text-list';

// What an entry of a batch is, and so what its value means.
/** The start of a row, whose line is the value. */
export const ROW = 0;
/** The index of a shared string. */
export const SHARED_TEXT = 1;
export const BOOLEAN = 2;
/** For these four, the index of a text of the batch. */
export const [OWN_TEXT, ERROR, ISO_DATE, LONG_NUMBER] = [3, 4, 5, 6];
/** A number. Each further kind is a number with the next of the workbook's formats. */
export const NUMBER = 7;
export const KIND_SHIFT = 16;
export const COLUMN_MASK = (1 << KIND_SHIFT) - 1;

/** Some whole rows of a sheet, at 12 bytes for each value. No object is made for a cell until it is read. */
export interface CellBatch {
  /** For each entry, its kind and its column. */
  tags: Int32Array;
  values: Float64Array;
  texts: TextList;
  lastLine: number;
}

/** What the cells of a sheet refer to. */
export interface CellTables {
  strings: TextList;
  formats: NumberFormat[];
}

/** The cell that an entry stands for. */
export function cellAt({ tags, values, texts }: CellBatch, at: number, tables: CellTables): Cell {
  const kind = tags[at] >> KIND_SHIFT;
  const value = values[at];
  if (kind >= NUMBER) return tables.formats[kind - NUMBER].read(value);
  if (kind === SHARED_TEXT) return tables.strings.at(value);
  if (kind === BOOLEAN) return value ? TRUE_CELL : FALSE_CELL;
  const text = texts.at(value);
  if (kind === OWN_TEXT) return text;
  if (kind === ERROR) return errorCell(text);
  return kind === ISO_DATE ? isoCell(text) : new SheetCell('number', text, Number(text));
}

/** The cells of a batch, each with its place. */
export function blocksOf(batch: CellBatch, tables: CellTables): Block[] {
  const blocks: Block[] = [];
  let row = 0;
  batch.tags.forEach((tag, at) => {
    const column = tag & COLUMN_MASK;
    if (tag === ROW) row = batch.values[at] - 1;
    else blocks.push({ top: row, left: column, bottom: row, right: column, cell: cellAt(batch, at, tables) });
  });
  return blocks;
}
