import { Refusal } from '../refusal';

export const MINUTE = 60_000;
export const DAY = 86_400_000;
const DAYS_IN_MONTH = [0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** A date as a calendar and a clock show it, before any time zone is applied. All figures are milliseconds. */
export interface ClockTime {
  /** From 1970 to the start of the day. */
  readonly day: number;
  /** From the start of the day, if a time was given. `24:00` is a whole day. */
  readonly time?: number;
  /** Ahead of UTC, if an offset was given. */
  readonly offset?: number;
  /** The time zone, if one was named. */
  readonly zoneName?: string;
}

export const NO_DATE = new Refusal('wrong-type', 'date');
export const NO_SUCH_DAY = new Refusal('no-such-day', 'date');

const UTC = /^(?:z|utc?|gmt)$/i;
const OFFSET = /^(?:utc|gmt)?([+-])(?:(\d\d?)(?::([0-5]\d)(?::([0-5]\d))?)?|(\d\d)([0-5]\d))$/i;

/** The start of a day, or `NaN` if there is no such day. */
export function dayOf(year: number, month: number, day: number): number {
  // Date.UTC would take the years up to 99 for 1900 and after.
  const date = new Date(0);
  const start = date.setUTCFullYear(year, month - 1, day);
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? start : NaN;
}

/** Splits wall-clock milliseconds. Sheets and patterns give a bare day as its midnight, so midnight counts as no time. */
export function clockTimeOf(wall: number): ClockTime {
  const time = ((wall % DAY) + DAY) % DAY;
  return { day: wall - time, time: time === 0 ? undefined : time };
}

/** Whether the calendar has this day, from the year 1 on. */
export function isDay(year: number, month: number, day: number): boolean {
  if (year < 1 || month < 1 || month > 12 || day < 1) return false;
  if (day <= DAYS_IN_MONTH[month]) return true;
  return month === 2 && day === 29 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

/** Counts years from March, which puts the leap day last. `Date.UTC` would cost a call out of compiled code. */
export function daysSince1970(year: number, month: number, day: number): number {
  const years = month > 2 ? year : year - 1;
  const months = month > 2 ? month - 3 : month + 9;
  const leapDays = (years >> 2) - ((years / 100) | 0) + ((years / 400) | 0);
  return years * 365 + leapDays + (((months * 153 + 2) / 5) | 0) + day - 719_469;
}

/** The start of the day that is written exactly like `2024-03-15`, or `NaN`. */
export function parseIsoDay(text: string): number {
  if (!/^\d{4}-\d\d-\d\d$/.test(text)) return NaN;
  const [year, month, day] = [+text.slice(0, 4), +text.slice(5, 7), +text.slice(8)];
  return isDay(year, month, day) ? daysSince1970(year, month, day) * DAY : NaN;
}

/** Reads `Z`, `UTC`, `+10`, `-0330` or `GMT+5:30` as milliseconds ahead of UTC. */
export function offsetOf(text: string): number | undefined {
  if (UTC.test(text)) return 0;
  const match = OFFSET.exec(text);
  if (match === null) return undefined;
  const hours = Number(match[2] ?? match[5]);
  const seconds = hours * 3600 + Number(match[3] ?? match[6] ?? 0) * 60 + Number(match[4] ?? 0);
  return hours > 23 ? undefined : (match[1] === '-' ? 0 - seconds : seconds) * 1000;
}

/** The inverse of `offsetOf`: `+10:00`, with seconds only where there are any. */
export function offsetText(offset: number): string {
  const clock = new Date(Math.abs(offset)).toISOString().slice(11, 19);
  return (offset < 0 ? '-' : '+') + clock.replace(/:00$/, '');
}

/** The year that two digits stand for, among the hundred from `first` on. */
export function fullYear(digits: number, first: number): number {
  return first + ((digits - (first % 100) + 100) % 100);
}
