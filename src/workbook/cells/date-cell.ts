import { SheetCell } from '../../convert/sheet-cell';
import type { Cell } from '../book';

export const DAY = 86_400_000;
const [FIRST_TIME, LAST_TIME] = [-62_135_596_800_000, 253_402_300_799_999];
const ISO_DATE = /^(\d{4})-(\d\d)-(\d\d)(?:T(\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))?)?Z?$/;
const ISO_TIME = /^T?()()(\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))?Z?$/;
const ISO_DURATION = /^(-)?P(?:0+Y)?(?:0+M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/;

/** The date at this wall-clock time, in milliseconds since 1970; `undefined` outside the years 1 to 9999. */
export function dateCell(time: number): SheetCell | undefined {
  if (!(time >= FIRST_TIME && time <= LAST_TIME)) return undefined;
  const length = time % DAY === 0 ? 10 : time % 1000 === 0 ? 19 : 23;
  return new SheetCell('date', new Date(time).toISOString().slice(0, length), time);
}

/** A time of day, or a duration whose hours go on past 24. */
export function timeCell(days: number): SheetCell {
  const time = Math.round(Math.abs(days) * DAY);
  const hours = String(Math.floor(time / 3_600_000)).padStart(2, '0');
  const rest = new Date(time % 3_600_000).toISOString().slice(13, time % 1000 === 0 ? 19 : 23);
  return new SheetCell('time', `${days < 0 && time > 0 ? '-' : ''}${hours}${rest}`, days);
}

/** A date, time or duration that a workbook stores in ISO 8601. Any other text stays text. */
export function isoCell(text: string): Cell {
  const span = ISO_DURATION.exec(text) ?? ISO_TIME.exec(text);
  if (span) {
    const [days, hours, minutes, seconds] = numbersOf(span.slice(2));
    const length = days + ((hours * 60 + minutes) * 60 + seconds) / 86_400;
    return Number.isSafeInteger(Math.round(length * DAY)) ? timeCell(span[1] ? -length : length) : text;
  }
  const match = ISO_DATE.exec(text);
  if (!match) return text;
  const [year, month, day, hours, minutes, seconds] = numbersOf(match.slice(1));
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  if (date.getUTCMonth() !== month - 1 || hours > 24 || minutes > 59 || seconds > 60) return text;
  return dateCell(date.getTime() + Math.round(((hours * 60 + minutes) * 60 + seconds) * 1000)) ?? text;
}

function numbersOf(groups: (string | undefined)[]): number[] {
  return groups.map((group) => Number(group ?? 0));
}
