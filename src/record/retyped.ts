import { dayAndTimeOf } from '../convert/dates/find-day-and-time';
import { SheetCell } from '../convert/sheet-cell';

const PLAIN_FRACTION = /^[+-]?\d+\.\d+$/;

/**
 * Gives text that was made of a sheet's typed cells its type back. Their text has a decimal point and ISO dates
 * whatever the column says, so under de-DE a preprocessor that passes on 1.125, or signs it, would give 1125.
 */
export function retyped(result: unknown, cells: readonly unknown[]): unknown {
  if (!cells.some(isSheetCell)) return result;
  if (Array.isArray(result)) return result.map((element) => retyped(element, cells));
  if (typeof result !== 'string') return result;
  const typed = cells.filter(isSheetCell);
  const untouched = typed.find(({ text }) => text === result);
  if (untouched || !PLAIN_FRACTION.test(result)) return untouched ?? dayAndTimeOf(result, cells) ?? result;
  const hasFraction = typed.some(({ kind, text }) => kind === 'number' && PLAIN_FRACTION.test(text));
  return hasFraction ? new SheetCell('number', result, Number(result)) : result;
}

function isSheetCell(cell: unknown): cell is SheetCell {
  return cell instanceof SheetCell;
}
