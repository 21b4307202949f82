import { isDate } from '../../type-guards';
import type { Notation, Writer } from '../codec';
import { DAY, MINUTE } from '../dates/clock-time';
import { offsetText } from '../dates/offset-of';
import { readClock, timeText } from '../dates/time-codec';
import { type TimeZone, timeZoneOf } from '../dates/time-zone';
import { plainDay } from '../in-place';
import { Refusal } from '../refusal';
import { FormatWriter } from './format-writer';
import { numberWriter } from './number-writers';

const NOT_A_DATE = new Refusal('invalid', 'a valid Date');
const NOT_A_DAY = new Refusal('invalid', 'a day as text, such as "2024-03-15"');
const NOT_A_TIME = new Refusal('invalid', 'a time of day as text, such as "08:30:00"');
const WRITTEN = /^\d\d:\d\d(?::\d\d(?:\.\d{1,3}0*)?)?$/;

/** For the type `'date'`. */
export function dateWriter(notation: Notation): Writer {
  const zone = timeZoneOf(notation.timeZone ?? 'UTC');
  const formats = formatsOf(notation);
  return (value) => {
    if (!isDate(value) || Number.isNaN(value.getTime())) return NOT_A_DATE;
    return formats === undefined ? isoText(value, zone) : formats.write(value.getTime());
  };
}

/** For the type `'isoDate'`. */
export function isoDateWriter(notation: Notation): Writer {
  const formats = formatsOf(notation);
  return (value) => {
    if (typeof value !== 'string') return NOT_A_DAY;
    const day = plainDay(value, 0, value.length);
    if (Number.isNaN(day)) return NOT_A_DAY;
    return formats === undefined ? value : formats.writeDay(day);
  };
}

/** For the type `'time'`. */
export function timeWriter({ locale, format }: Notation): Writer {
  const writeNumber = numberWriter({ locale });
  return (value) => {
    const time = typeof value === 'string' && WRITTEN.test(value) ? readClock(value) : NOT_A_TIME;
    if (time instanceof Refusal) return NOT_A_TIME;
    return format === undefined ? timeText(time) : writeNumber(time / DAY);
  };
}

function formatsOf(notation: Notation): FormatWriter | undefined {
  return notation.format === undefined ? undefined : new FormatWriter(notation.format, notation);
}

/** With its offset, so that a time that the clocks show twice reads back. ISO has none with seconds. */
function isoText(date: Date, zone: TimeZone): string {
  const offset = zone.offsetAt(date.getTime());
  const wall = new Date(date.getTime() + offset);
  if (offset === 0 || offset % MINUTE !== 0 || Number.isNaN(wall.getTime())) return date.toISOString();
  return wall.toISOString().replace('Z', offsetText(offset));
}
