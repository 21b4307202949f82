import { withPlainCurrency } from '../convert/notations';
import type { SheetCell } from '../convert/sheet-cell';

/** A trimmed cell that is not blank. */
export type Cell = string | SheetCell;

// The shapes of figures, money, days and times, with a word only where a month or a time has one.
const FIGURES =
  /^[-+−(]?(?:[A-Z]{0,2}\p{Sc} ?)?[-+−]?[.,]?\p{Nd}[\p{Nd}\s.,:/'’+-]*(?:[eE][-+]?\d+)?\)?[\p{Sc}%]?$/u;
const WORDED_DATE =
  /^(?:\d{4}-\d\d-\d\dT|\d\d?(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\d\d|(?:\d\d?[ -])?(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ -](?:\d\d?,? )?\d\d|[\d/.-]+ \d\d?:\d\d)/i;
const FOREIGN_DATE = /^(?:\d\d?\.?[ -]\p{L}{3,10}\.?[ -](?:19|20)\d\d|\d{4}年\d\d?月\d\d?日)/u;
const LONGEST_VALUE = 100;

/** A cell's text. */
export function textOf(cell: Cell): string {
  return typeof cell === 'string' ? cell : cell.text;
}

/** Whether a person would take a cell for a number, a date or a flag rather than for a name. */
export function looksLikeValue(cell: Cell): boolean {
  if (typeof cell !== 'string') return true;
  if (cell.length > LONGEST_VALUE) return false;
  if (FIGURES.test(cell) || /^(?:true|false)$/i.test(cell)) return true;
  if (!/\d/.test(cell)) return false;
  return WORDED_DATE.test(cell) || FOREIGN_DATE.test(cell) || FIGURES.test(withPlainCurrency(cell));
}
