import { isDate } from '../../type-guards';
import type { Codec, Notation } from '../codec';
import { Refusal } from '../refusal';
import { NO_DATE } from './clock-time';
import { DateFormats } from './date-formats';
import { dateReader } from './date-reader';
import { instantOf, timeZoneOf } from './time-zone';

/** The type `'date'`. */
export function dateCodec(notation: Notation): Codec<Date> {
  const zone = timeZoneOf(notation.timeZone ?? 'UTC');
  const formats = notation.format === undefined ? undefined : new DateFormats(notation.format, notation);
  const readClock = dateReader(notation, formats);
  return {
    read(cell) {
      if (typeof cell !== 'string' && isDate(cell)) return dateAt(cell.getTime());
      const clockTime = readClock(cell);
      const instant = clockTime instanceof Refusal ? clockTime : instantOf(clockTime, zone);
      return instant instanceof Refusal ? instant : dateAt(instant);
    },
  };
}

function dateAt(instant: number): Date | Refusal {
  const date = new Date(instant);
  return Number.isNaN(date.getTime()) ? NO_DATE : date;
}
