import { type Cell, looksLikeValue, textOf } from '../../table/cell-shapes';
import type { SampleRow } from '../../table/detect-header';
import type { ColumnSurvey } from './column-survey';

/** "Total Energies" may well be data, so only such a label is enough alone. */
const BARE_TOTAL = /^(?:(?:grand|sub)[ -])?\S+$|:$/i;

/** A row with what is known of its place. */
export interface TableRow extends SampleRow {
  /** Whether a blank row stands above it. */
  readonly isSetOff: boolean;
  /** Its label, if it is called a total. */
  readonly total: string | undefined;
}

/** What the rows so far have shown of a table. */
export interface Table {
  readonly columns: readonly ColumnSurvey[];
  readonly rowCount: number;
  /** How many cells its first row of data fills. */
  readonly usualFill: number;
  /** The header of a table below it. */
  readonly nextTable: TableRow | undefined;
}

/** Whether `row`, with `next` below it, is the header of another table than the one that has these names. */
export function startsAnotherTable(row: TableRow, next: TableRow, names: readonly string[]): boolean {
  const words = filledCells(row);
  if (words.length < 2 || words.some(looksLikeValue)) return false;
  const isWider = (each: SampleRow): boolean => each.cells.findLastIndex(Boolean) >= names.length;
  const shared = words.filter((word) => names.includes(textOf(word))).length;
  const overValues = row.cells.filter(
    (cell, at) => cell && next.cells[at] && looksLikeValue(next.cells[at]),
  ).length;
  if (isWider(row)) return isWider(next) && (shared > 0 || overValues > 0 || row.isSetOff);
  return row.isSetOff && (overValues > 1 || (overValues > 0 && shared > 0));
}

/** Whether these rows, the last of a table, are totals and notes rather than data. */
export function isFooter([first, ...others]: readonly TableRow[], table: Table): boolean {
  const fits = (row: TableRow): boolean =>
    row.total !== undefined || isSparse(row, table) || hasStrayWord(row, table);
  return startsFooter(first, table) && others.every(fits);
}

function startsFooter(row: TableRow, table: Table): boolean {
  const { total, isSetOff, cells } = row;
  const hasGap = table.columns.some(({ filledCount }, at) => filledCount === table.rowCount && !cells[at]);
  if (total !== undefined) return BARE_TOTAL.test(total) || isSetOff || hasGap || hasStrayWord(row, table);
  if (!hasGap) return false;
  if (hasStrayWord(row, table)) return isSetOff || isSparse(row, table);
  const [label, ...others] = filledCells(row);
  if (others.length > 0 || looksLikeValue(label)) return false;
  // One of these signs alone also fits a row of data with a single cell.
  const signs = [isSetOff, cells.length === 1, /\s|^[^\p{L}\p{N}]/u.test(textOf(label)), table.nextTable];
  return signs.filter(Boolean).length > 1;
}

function isSparse(row: SampleRow, { usualFill }: Table): boolean {
  return filledCells(row).length * 2 <= usualFill;
}

function hasStrayWord({ cells }: SampleRow, { columns }: Table): boolean {
  return cells.some((cell, at) => cell !== undefined && columns[at]?.isStray(cell));
}

/** The cells of a row that are not blank. */
export function filledCells({ cells }: SampleRow): Cell[] {
  return cells.filter((cell) => cell !== undefined);
}
