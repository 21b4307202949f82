import { isDate } from '../../type-guards';
import type { Codec, Notation } from '../codec';
import { memoize } from '../memoize';
import { Refusal } from '../refusal';
import { clockTimeOf, dayOf, NO_DATE } from './clock-time';
import { DateFormats } from './date-formats';
import { dateReader } from './date-reader';
import { timeZoneOf } from './time-zone';

const FIRST_DAY = dayOf(1, 1, 1);
const LAST_DAY = dayOf(9999, 12, 31);
const REMEMBERED_DAYS = 16_384;
const OUT_OF_RANGE = new Refusal('wrong-type', 'four-digit-year');

/** The text of the day that starts at these milliseconds. `toISOString` is slow, and the days of a file repeat. */
export const isoDayText = memoize(REMEMBERED_DAYS, (day: number) =>
  day >= FIRST_DAY && day <= LAST_DAY ? new Date(day).toISOString().slice(0, 10) : OUT_OF_RANGE,
);

/** The type `'isoDate'`. */
export function isoDateCodec(notation: Notation): Codec<string> {
  const zone = timeZoneOf(notation.timeZone ?? 'UTC');
  const formats = notation.format === undefined ? undefined : new DateFormats(notation.format, notation);
  const readClock = dateReader(notation, formats);
  return {
    read(cell) {
      if (typeof cell !== 'string' && isDate(cell)) {
        const instant = cell.getTime();
        return Number.isNaN(instant)
          ? NO_DATE
          : isoDayText(clockTimeOf(instant + zone.offsetAt(instant)).day);
      }
      const clockTime = readClock(cell);
      return clockTime instanceof Refusal ? clockTime : isoDayText(clockTime.day);
    },
  };
}
