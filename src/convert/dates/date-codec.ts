import { isDate } from '../../kinds';
import type { Codec, Notation } from '../codec';
import { Refusal } from '../refusal';
import { MINUTE, NO_DATE } from './clock-time';
import { DateFormats } from './date-formats';
import { dateReader } from './date-reader';
import { offsetText } from './offset-of';
import { instantOf, type TimeZone, timeZoneOf } from './time-zone';

const NOT_A_DATE = new Refusal('invalid', 'a valid Date');

/** The type `'date'`. */
export function dateCodec(notation: Notation): Codec<Date> {
  const zone = timeZoneOf(notation.timeZone ?? 'UTC');
  const formats = notation.format === undefined ? undefined : new DateFormats(notation.format, notation);
  const readClock = dateReader(notation, formats);
  return {
    shortcut: zone.fixedOffset === 0 && (formats?.readsPlainDays ?? true) ? 'date' : undefined,
    read(cell) {
      if (typeof cell !== 'string' && isDate(cell)) return dateAt(cell.getTime());
      const clockTime = readClock(cell);
      const instant = clockTime instanceof Refusal ? clockTime : instantOf(clockTime, zone);
      return instant instanceof Refusal ? instant : dateAt(instant);
    },
    write(value) {
      if (!isDate(value) || Number.isNaN(value.getTime())) return NOT_A_DATE;
      return formats === undefined ? isoText(value, zone) : formats.write(value.getTime());
    },
  };
}

function dateAt(instant: number): Date | Refusal {
  const date = new Date(instant);
  return Number.isNaN(date.getTime()) ? NO_DATE : date;
}

/** With its offset, so that a time that the clocks show twice reads back. ISO has none with seconds. */
function isoText(date: Date, zone: TimeZone): string {
  const offset = zone.offsetAt(date.getTime());
  const wall = new Date(date.getTime() + offset);
  if (offset === 0 || offset % MINUTE !== 0 || Number.isNaN(wall.getTime())) return date.toISOString();
  return wall.toISOString().replace('Z', offsetText(offset));
}
