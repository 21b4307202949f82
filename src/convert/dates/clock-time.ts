import { Refusal } from '../refusal';

export const MINUTE = 60_000;
export const DAY = 86_400_000;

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

export const NO_DATE = new Refusal('invalid', 'a date');
export const NO_SUCH_DAY = new Refusal('invalid', 'a date', 'the calendar has no such day');

/** The start of a day, or `NaN` if there is no such day. */
export function dayOf(year: number, month: number, day: number): number {
  // Date.UTC would take the years up to 99 for 1900 and after.
  const date = new Date(0);
  const start = date.setUTCFullYear(year, month - 1, day);
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? start : NaN;
}

/** Splits wall-clock milliseconds. Sheets and patterns give a bare day as its midnight, so that counts as one. */
export function clockTimeOf(wall: number): ClockTime {
  const time = ((wall % DAY) + DAY) % DAY;
  return { day: wall - time, time: time === 0 ? undefined : time };
}
