import { cellText, type FilledCell, looksLikeValue, type SampleRow } from '../../table/detect-header';
import { isBareLabel } from '../../table/totals';
import type { ColumnSurvey } from './column-survey';

// Where a table ends when no option says so: at its footer, or at the header of another table.

/** One word with a digit in it, such as an id. No note starts so. */
const KEY = /^\S*\d\S*$/;

/** A row with what is known of its place. */
export interface TableRow extends SampleRow {
  /** Whether the row above it is blank. */
  readonly isSetOff: boolean;
  /** The row's label, if it is called a total. */
  readonly total: string | undefined;
}

/** What the rows so far have shown of a table. */
interface TableSoFar {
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
  const shared = words.filter((word) => names.includes(cellText(word))).length;
  const overValues = row.cells.filter(
    (cell, at) => cell && next.cells[at] && looksLikeValue(next.cells[at]),
  ).length;
  if (isWider(row)) return isWider(next) && (shared > 0 || overValues > 0 || row.isSetOff);
  return row.isSetOff && (overValues > 1 || (overValues > 0 && shared > 0));
}

/** Whether these rows, the last of a table, are totals and notes rather than data. */
export function isFooter([first, ...others]: readonly TableRow[], table: TableSoFar): boolean {
  const fits = (row: TableRow): boolean =>
    row.total !== undefined || isSparse(row, table) || hasStrayWord(row, table);
  return (
    startsFooter(first, table) &&
    others.every(fits) &&
    ![first, ...others].some((row, at) => hasKey(row, table, at === 0))
  );
}

/** Whether a row has the table's width and starts as its data does. It is then data, however few its other cells. */
function hasKey(
  { cells, total, isSetOff }: TableRow,
  { columns }: TableSoFar,
  isFirstOfFooter: boolean,
): boolean {
  const [first] = cells;
  if (!first || total !== undefined || cells.length < columns.length || columns[0].isStray(first))
    return false;
  return KEY.test(cellText(first)) || (!isSetOff && isFirstOfFooter && !cellText(first).endsWith(':'));
}

function startsFooter(row: TableRow, table: TableSoFar): boolean {
  const { total, isSetOff, cells } = row;
  const hasGap = table.columns.some(({ filledCount }, at) => filledCount === table.rowCount && !cells[at]);
  if (total !== undefined) return isBareLabel(total) || isSetOff || hasGap || hasStrayWord(row, table);
  if (!hasGap) return false;
  if (hasStrayWord(row, table)) return isSetOff || isSparse(row, table);
  const [label, ...others] = filledCells(row);
  if (others.length > 0 || looksLikeValue(label)) return false;
  // One of these signs alone also fits a row of data with a single cell.
  const signs = [isSetOff, cells.length === 1, /\s|^[^\p{L}\p{N}]/u.test(cellText(label)), table.nextTable];
  return signs.filter(Boolean).length > 1;
}

function isSparse(row: SampleRow, { usualFill }: TableSoFar): boolean {
  return filledCells(row).length * 2 <= usualFill;
}

function hasStrayWord({ cells }: SampleRow, { columns }: TableSoFar): boolean {
  return cells.some((cell, at) => cell !== undefined && columns[at]?.isStray(cell));
}

/** The cells of a row that are not blank. */
export function filledCells({ cells }: SampleRow): FilledCell[] {
  return cells.filter((cell) => cell !== undefined);
}
