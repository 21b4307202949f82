import { SheetCell } from '../sheet-cell';
import { DAY } from './clock-time';
import { DayAndTime } from './day-and-time';

/** Finds the halves of `text`, if it is just a day and a time among `cells`, in either order. */
export function dayAndTimeOf(text: string, cells: readonly unknown[]): DayAndTime | undefined {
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
