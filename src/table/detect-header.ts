import { withPlainCurrency } from '../convert/auto-notation';
import { SheetCell } from '../convert/sheet-cell';
import type { Blanks } from './blanks';
import { type HeldRow, nameOf } from './header-row';

// The shapes of figures, money, days and times, with a word only where a month or a time has one.
const FIGURES =
  /^[-+−(]?(?:[A-Z]{0,2}\p{Sc} ?)?[-+−]?[.,]?\p{Nd}[\p{Nd}\s.,:/'’+-]*(?:[eE][-+]?\d+)?\)?[\p{Sc}%]?$/u;
const WORDED_DATE =
  /^(?:\d{4}-\d\d-\d\dT|\d\d?(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\d\d|(?:\d\d?[ -])?(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ -](?:\d\d?,? )?\d\d|[\d/.-]+ \d\d?:\d\d)/i;
const FOREIGN_DATE = /^(?:\d\d?\.?[ -]\p{L}{3,10}\.?[ -](?:19|20)\d\d|\d{4}年\d\d?月\d\d?日)/u;
const MAX_VALUE_LENGTH = 100;

const YEAR = /^(?:19|20)\d\d$/;
const PERIOD = /^\d{4}[-/]\d\d|^\d\d?[-/.]\d\d?[-/.]\d|\p{L}/u;
const PERCENTILE = /%$/;
const MIN_SERIES_LENGTH = 3;
/** What the first cells of titles such as "Opening balance,100.00" say. */
export const TITLE_LABEL =
  /:$|account|konto|compte|balance|saldo|solde|period|zeitraum|^(?:from|to|von|bis|date|datum|iban|bic|currency|währung|customer|kunde|month|monat)$/i;
const RANGE = /^\d+ ?(?:[-–] ?\d+|\+)$/;
const TIMESTAMP = /\d[T ]\d\d?:\d\d|\d{4}:\d\d:\d\d/;

/** A trimmed cell that is not blank, as the heuristics see it. */
export type FilledCell = string | SheetCell;

/** A cell's text. */
export function cellText(cell: FilledCell): string {
  return typeof cell === 'string' ? cell : cell.text;
}

/** Whether a person would take a cell for a number, a date or a flag rather than for a name. */
export function looksLikeValue(cell: FilledCell): boolean {
  if (typeof cell !== 'string') return true;
  if (cell.length > MAX_VALUE_LENGTH) return false;
  if (FIGURES.test(cell) || /^(?:true|false)$/i.test(cell)) return true;
  if (!/\d/.test(cell)) return false;
  return WORDED_DATE.test(cell) || FOREIGN_DATE.test(cell) || FIGURES.test(withPlainCurrency(cell));
}

/** One of the file's first rows that is not blank. */
export interface SampleRow {
  readonly line: number;
  /** How many rows are above it, blank ones included. */
  readonly rowsAbove: number;
  /** `undefined` for a blank. */
  readonly cells: readonly (FilledCell | undefined)[];
}

/**
 * The index of the row that names the columns of the first table; `undefined` if the first row is data already.
 * Of a header of several rows it is the last.
 */
export function detectHeader(rows: readonly SampleRow[], headerRows = 1): number | undefined {
  const start = tableStart(rows);
  if (headerRows > 1) return lastHeaderRow(rows, start, headerRows);
  if (!isData(rows, start)) return pastSummary(rows, earlierHeader(rows, start) ?? start);
  // A header may name fewer than half of the columns.
  return start > 0 && !isData(rows, start - 1) ? start - 1 : undefined;
}

/** The header of a larger table below, if the one at `header` is only a summary of one row. */
function pastSummary(rows: readonly SampleRow[], header: number): number {
  const next = header + 2;
  if (rows.length - next < 3 || widthOf(rows[next]) < 2 || valuesIn(rows[next]).length > 0) return header;
  const { cells, rowsAbove } = rows[next];
  const isSetOff = rowsAbove > rows[next - 1].rowsAbove + 1 || widthOf(rows[next]) > widthOf(rows[header]);
  const isNew = cells.some((cell) => cell && !rows[header].cells.includes(cell));
  return isSetOff && isNew && namesValues(rows, next) ? next : header;
}

/** `start` is the first row that is mostly filled, which may be any of the header's. */
function lastHeaderRow(rows: readonly SampleRow[], start: number, headerRows: number): number {
  let first = start;
  const isUpperRow = (index: number): boolean =>
    rows[index].rowsAbove + 1 === rows[index + 1].rowsAbove && widthOf(rows[index]) > 1;
  while (first > 0 && start - first < headerRows - 1 && isUpperRow(first - 1)) first--;
  let last = Math.min(first + headerRows, rows.length) - 1;
  while (last > start && last >= headerRows && isData(rows, last)) last--;
  return last;
}

/** The header of a table among the rows above `later`, which would otherwise pass for titles. */
function earlierHeader(rows: readonly SampleRow[], later: number): number | undefined {
  const index = rows.slice(0, later).findIndex((header, at) => {
    const width = widthOf(header);
    if (width < 2 || valuesIn(header).length > 0 || header.cells.slice(0, width).includes(undefined))
      return false;
    const rest = rows.slice(at + 1, later);
    const end = rest.findIndex((row) => widthOf(row) < 2 || widthOf(row) > width);
    const table = [header, ...(end < 0 ? rest : rest.slice(0, end))];
    if (table.length < 2 || table.some(({ cells }) => cells[0] && cellText(cells[0]).endsWith(':')))
      return false;
    if (rows[later].cells.some((cell) => cell && header.cells.includes(cell))) return true;
    if (width > 2) return namesValues(table, 0) || table.length > MIN_SERIES_LENGTH;
    // Two columns are more often labels with their values.
    const isLabelled = table.slice(1).some(({ cells }) => cells[0] && TITLE_LABEL.test(cellText(cells[0])));
    return (
      table.length > 2 && !isLabelled && [0, 1].some((position) => isUniform(cellsBelow(table, 0, position)))
    );
  });
  return index < 0 ? undefined : index;
}

function isUniform(cells: readonly FilledCell[]): boolean {
  return cells.every(looksLikeValue) && new Set(cells.map((cell) => shapeOf(cell) === 'date')).size === 1;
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
  const widths = rows.map(widthOf);
  const wide = widths.filter((width) => width > 1);
  if (wide.length < 2 || wide.length * 2 <= widths.length - widths.indexOf(wide[0])) return 1;
  const frequency = (width: number): number => wide.filter((other) => other === width).length;
  return wide.toSorted((a, b) => frequency(b) - frequency(a) || a - b)[0];
}

/** A row is data if it has a value that is like those below it, unless its words above values weigh more. */
function isData(rows: readonly SampleRow[], index: number): boolean {
  if (holdsEvent(rows[index])) return true;
  const names = namesOverValues(rows, index);
  if (names.length > 0) return outweighs(rows, index, names);
  const next = rows[index + 1] as SampleRow | undefined;
  if (countsUp(rows[index]) && !(next && countsUp(next))) return false;
  return rows[index].cells.some((cell, position) => {
    if (cell === undefined || !looksLikeValue(cell)) return false;
    const below = cellsBelow(rows, index, position).filter(looksLikeValue);
    const label = [YEAR, PERIOD, PERCENTILE, RANGE].find((shape) => shape.test(cellText(cell)));
    if (!next) return label === undefined;
    return below.some((other) => label?.test(cellText(other)) ?? true);
  });
}

/** No header has both a timestamp and an amount. */
function holdsEvent({ cells }: SampleRow): boolean {
  const isTimestamp = (cell: FilledCell | undefined): boolean =>
    cell !== undefined && TIMESTAMP.test(cellText(cell));
  return (
    cells.some(isTimestamp) && cells.some((cell) => cell && !isTimestamp(cell) && shapeOf(cell) === 'amount')
  );
}

/** A reference such as `T1` may be above numbers, but no header has a date over dates and an amount over amounts. */
function outweighs(rows: readonly SampleRow[], index: number, names: readonly number[]): boolean {
  const alike = rows[index].cells.flatMap((cell, position) => {
    const shape = cell && shapeOf(cell);
    return shape && cellsBelow(rows, index, position).some((other) => shapeOf(other) === shape) ? shape : [];
  });
  // The corner of a matrix names the first column, and numbers name the others.
  if (names[0] === 0 && !alike.includes('date')) return false;
  return alike.includes('date') || alike.length >= names.length;
}

/** The kind of a value that would be an odd name for a column. */
function shapeOf(cell: FilledCell): 'date' | 'amount' | 'id' | undefined {
  if (!looksLikeValue(cell)) return undefined;
  const text = cellText(cell);
  if (
    /^(?:19|20)\d\d[01]\d[0-3]\d$|^\d{1,4}([-/. ])\w+\1\d{2}|^\d\d?[A-Za-z]{3}\d\d/.test(text) &&
    !/,\d\d$/.test(text)
  )
    return 'date';
  if (/\d[.,]\d\d(?!\d)/.test(text)) return 'amount';
  return /^\d{7,}$/.test(text) ? 'id' : undefined;
}

function namesValues(rows: readonly SampleRow[], index: number): boolean {
  return namesOverValues(rows, index).length > 0;
}

/** The positions at which a word of the row is above nothing but values. */
function namesOverValues(rows: readonly SampleRow[], index: number): number[] {
  return rows[index].cells.flatMap((cell, position) => {
    if (cell === undefined || looksLikeValue(cell) || !/\p{L}/u.test(cellText(cell))) return [];
    const below = cellsBelow(rows, index, position);
    return below.length > 0 && below.every(looksLikeValue) ? position : [];
  });
}

function widthOf({ cells }: SampleRow): number {
  return cells.findLastIndex(Boolean) + 1;
}

/** Columns are often numbered: 1, 2, 3. */
function countsUp(row: SampleRow): boolean {
  const numbers = valuesIn(row).map((cell) => Number(cellText(cell)));
  return (
    numbers.length >= MIN_SERIES_LENGTH && numbers.every((number, index) => number === numbers[0] + index)
  );
}

function valuesIn({ cells }: SampleRow): FilledCell[] {
  return cells.filter((cell): cell is FilledCell => cell !== undefined && looksLikeValue(cell));
}

function cellsBelow(rows: readonly SampleRow[], index: number, position: number): FilledCell[] {
  return rows.slice(index + 1).flatMap(({ cells }) => cells[position] ?? []);
}

/** A held row as the heuristics see it. */
export function sampleRowOf({ cells, line, index }: HeldRow, blanks: Blanks): SampleRow {
  const sampled = cells.map((cell) => {
    if (blanks.isBlankCell(cell)) return undefined;
    return cell instanceof SheetCell ? cell : nameOf(cell) || undefined;
  });
  return { line, rowsAbove: index, cells: sampled };
}
