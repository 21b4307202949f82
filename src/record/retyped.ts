import { DAY } from '../convert/dates/calendar';
import { DayAndTime, SheetCell } from '../convert/sheet-cell';

const PLAIN_FRACTION = /^[+-]?\d+\.\d+$/;

/**
 * Gives text that was made of a sheet's typed cells its type back. Their text has a decimal point and ISO dates
 * whatever the column says, so under de-DE a preprocessor that passes on 1.125, or adds a sign, would give 1125.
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

/** Finds the halves of `text`, if it is just a day and a time among `cells`, in either order. */
function dayAndTimeOf(text: string, cells: readonly unknown[]): DayAndTime | undefined {
  const filled = cells.filter((cell) => cell !== '');
  if (filled.length !== 2) return undefined;
  const isTimeFirst = isKind(filled[0], 'time') || isKind(filled[1], 'date');
  const [day, time] = isTimeFirst ? filled.reverse() : filled;
  if (!isKind(day, 'date') && !isKind(time, 'time')) return undefined;
  const [dayText, timeText] = [day, time].map((cell) => (cell instanceof SheetCell ? cell.text : cell));
  if (typeof dayText !== 'string' || typeof timeText !== 'string') return undefined;
  if (!joins(text, dayText, timeText) && !joins(text, timeText, dayText)) return undefined;
  // Beyond a day it is a duration.
  if (isKind(time, 'time') && !(time.value >= 0 && time.value <= 1)) return undefined;
  return new DayAndTime(
    text,
    isKind(day, 'date') ? Math.round(day.value) : dayText,
    isKind(time, 'time') ? Math.round(time.value * DAY) : timeText,
  );
}

function isKind<Kind extends SheetCell['kind']>(
  cell: unknown,
  kind: Kind,
): cell is SheetCell & { kind: Kind } {
  return cell instanceof SheetCell && cell.kind === kind;
}

function joins(text: string, first: string, second: string): boolean {
  if (text.length < first.length + second.length || !text.startsWith(first) || !text.endsWith(second))
    return false;
  return !/\d/.test(text.slice(first.length, text.length - second.length));
}
