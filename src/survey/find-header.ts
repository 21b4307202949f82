import { type Cell, looksLikeValue, textOf } from './cell';

/** One of the file's first rows that is not blank. */
export interface SampleRow {
  readonly line: number;
  /** How many rows stand above it, blank ones included. */
  readonly rowsAbove: number;
  /** `undefined` for a blank. */
  readonly cells: readonly (Cell | undefined)[];
}

const YEAR = /^(?:19|20)\d\d$/;
const PERIOD = /^\d{4}[-/]\d\d|^\d\d?[-/.]\d\d?[-/.]\d|\p{L}/u;
const SHORTEST_SERIES = 3;

/** The index of the row that names the columns; `undefined` if the first row is data already. */
export function findHeader(rows: readonly SampleRow[]): number | undefined {
  const start = tableStart(rows);
  if (!isData(rows, start)) return start;
  // A header may name fewer than half of the columns.
  return start > 0 && !isData(rows, start - 1) ? start - 1 : undefined;
}

/** The first row below any titles. */
function tableStart(rows: readonly SampleRow[]): number {
  const filled = rows.map(({ cells }) => cells.filter(Boolean).length);
  const width = usualWidth(rows);
  // A table's index column often has no name.
  const isFull = (count: number, index: number): boolean =>
    count * 2 > width || (count === width - 1 && !rows[index].cells[0]);
  const first = Math.max(0, filled.findIndex(isFull));
  // Lines such as "Account,4711" can be as wide as the table below them.
  const hasValue = valuesIn(rows[first]).length > 0;
  const later = rows.findIndex((row, index) => {
    if (index <= first || valuesIn(row).length > 0 || !namesValues(rows, index)) return false;
    const isSetOff = hasValue && row.rowsAbove > rows[index - 1].rowsAbove + 1;
    return isSetOff || filled[index] > Math.max(...filled.slice(0, index));
  });
  return later < 0 ? first : later;
}

/** The commonest width. Rows of one cell count only where they are most of the table, and not its titles. */
function usualWidth(rows: readonly SampleRow[]): number {
  const widths = rows.map(({ cells }) => cells.findLastIndex(Boolean) + 1);
  const wide = widths.filter((width) => width > 1);
  if (wide.length < 2 || wide.length * 2 <= widths.length - widths.indexOf(wide[0])) return 1;
  const frequency = (width: number): number => wide.filter((other) => other === width).length;
  return wide.toSorted((a, b) => frequency(b) - frequency(a) || a - b)[0];
}

/** A row is data if it has a value that is like those below it, and no name that stands over values. */
function isData(rows: readonly SampleRow[], index: number): boolean {
  if (namesValues(rows, index)) return false;
  const next = rows[index + 1] as SampleRow | undefined;
  if (countsUp(rows[index]) && !(next && countsUp(next))) return false;
  return rows[index].cells.some((cell, position) => {
    if (cell === undefined || !looksLikeValue(cell)) return false;
    const below = cellsBelow(rows, index, position).filter(looksLikeValue);
    const label = [YEAR, PERIOD].find((shape) => shape.test(textOf(cell)));
    if (!next) return label === undefined;
    return below.some((other) => label?.test(textOf(other)) ?? true);
  });
}

/** Whether a word of the row stands over nothing but values. */
function namesValues(rows: readonly SampleRow[], index: number): boolean {
  return rows[index].cells.some((cell, position) => {
    if (cell === undefined || looksLikeValue(cell) || !/\p{L}/u.test(textOf(cell))) return false;
    const below = cellsBelow(rows, index, position);
    return below.length > 0 && below.every(looksLikeValue);
  });
}

/** Columns are often numbered: 1, 2, 3. */
function countsUp(row: SampleRow): boolean {
  const numbers = valuesIn(row).map((cell) => Number(textOf(cell)));
  return numbers.length >= SHORTEST_SERIES && numbers.every((number, index) => number === numbers[0] + index);
}

function valuesIn({ cells }: SampleRow): Cell[] {
  return cells.filter((cell): cell is Cell => cell !== undefined && looksLikeValue(cell));
}

function cellsBelow(rows: readonly SampleRow[], index: number, position: number): Cell[] {
  return rows.slice(index + 1).flatMap(({ cells }) => cells[position] ?? []);
}
