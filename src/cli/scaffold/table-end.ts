import { type Cell, looksLikeValue, textOf } from '../../survey/cell';
import type { SampleRow } from '../../survey/find-header';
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
export function isFooter(rows: readonly TableRow[], table: Table): boolean {
  const [first] = rows;
  const isSparse = (row: SampleRow): boolean => filledCells(row).length * 2 <= table.usualFill;
  const hasStrayWord = ({ cells }: SampleRow): boolean =>
    cells.some((cell, at) => cell !== undefined && table.columns[at]?.isStray(cell));
  const hasGap = table.columns.some(
    ({ filledCount }, at) => filledCount === table.rowCount && !first.cells[at],
  );
  const [label] = filledCells(first);
  const isSentence =
    filledCells(first).length === 1 && !looksLikeValue(label) && /\s|^\W/.test(textOf(label));
  const startsFooter =
    first.total !== undefined
      ? BARE_TOTAL.test(first.total) || first.isSetOff || hasGap || hasStrayWord(first)
      : hasGap &&
        ((hasStrayWord(first) && (isSparse(first) || first.isSetOff)) ||
          (isSentence && (first.isSetOff || first.cells.length === 1)));
  return (
    startsFooter &&
    rows.slice(1).every((row) => row.total !== undefined || isSparse(row) || hasStrayWord(row))
  );
}

/** The cells of a row that are not blank. */
export function filledCells({ cells }: SampleRow): Cell[] {
  return cells.filter((cell) => cell !== undefined);
}
