import { SheetCell } from '../../convert/sheet-cell';
import type { Cell } from '../book';

export const DAY = 86_400_000;
const [FIRST_TIME, LAST_TIME] = [-62_135_596_800_000, 253_402_300_799_999];
const ISO_DATE = /^(\d{4})-(\d\d)-(\d\d)(?:T(\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))?)?Z?$/;
const ISO_TIME = /^T?()()(\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))?Z?$/;
const ISO_DURATION = /^(-)?P(?:0+Y)?(?:0+M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/;
const REMEMBERED_DAYS = 1 << 14;

const dayTexts = new Map<number, string>();

/** The date at this wall-clock time, in milliseconds since 1970; `undefined` outside the years 1 to 9999. */
export function dateCell(time: number): SheetCell | undefined {
  if (!(time >= FIRST_TIME && time <= LAST_TIME)) return undefined;
  const clock = ((time % DAY) + DAY) % DAY;
  const day = dayText((time - clock) / DAY);
  return new SheetCell('date', clock === 0 ? day : `${day}T${clockText(clock)}`, time);
}

/** A time of day, or a duration whose hours go on past 24. */
export function timeCell(days: number): SheetCell {
  const time = Math.round(Math.abs(days) * DAY);
  return new SheetCell('time', (days < 0 && time > 0 ? '-' : '') + clockText(time), days);
}

/** `toISOString` is slow, and the days of a sheet repeat. */
function dayText(day: number): string {
  let text = dayTexts.get(day);
  if (text === undefined) {
    if (dayTexts.size === REMEMBERED_DAYS) dayTexts.clear();
    dayTexts.set(day, (text = new Date(day * DAY).toISOString().slice(0, 10)));
  }
  return text;
}

function clockText(time: number): string {
  const seconds = Math.floor(time / 1000);
  const text = `${twoDigits(seconds / 3600)}:${twoDigits((seconds / 60) % 60)}:${twoDigits(seconds % 60)}`;
  return time % 1000 === 0 ? text : `${text}.${String(time % 1000).padStart(3, '0')}`;
}

function twoDigits(count: number): string {
  return (count < 10 ? '0' : '') + Math.floor(count);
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
