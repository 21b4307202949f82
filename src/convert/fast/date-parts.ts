// What the readers of dates share: the parts that they find, and the values that are made of them.

import { DAY, daysSince1970, isDay, MINUTE } from '../dates/calendar';
import { isoDayText } from '../dates/date-codecs';
import { instantOf, type TimeZone } from '../dates/time-zone';
import { FastReader, type StoredValues } from './fast-reader';

const ZERO = 0x30;
const [PLUS, MINUS, COLON] = [0x2b, 0x2d, 0x3a];
const LOWER_CASE_BIT = 0x20;
const [A, M, P, CAPITAL_Z] = [0x61, 0x6d, 0x70, 0x5a];

/** Marks a time or an offset that is not given, and a part that is not found. Sums with it stay negative. */
export const NONE = -1_000_000;

/** Makes a column's value of a day that may not exist, the milliseconds into it, and the minutes ahead of UTC. */
export interface DateMaker<Value> {
  make(year: number, month: number, day: number, time: number, offset: number): Value | undefined;
  /** The same for a whole day that exists, from its start in milliseconds since 1970. */
  fromDay(start: number): Value | undefined;
}

/** For the type `'date'`. */
export class InstantMaker implements DateMaker<Date> {
  constructor(private readonly zone: TimeZone) {}

  make(year: number, month: number, day: number, time: number, offset: number): Date | undefined {
    if (!isDay(year, month, day)) return undefined;
    const days = daysSince1970(year, month, day);
    if (offset === NONE) return this.inZone(days, time);
    return new Date(days * DAY + (time === NONE ? 0 : time) - offset * MINUTE);
  }

  fromDay(start: number): Date | undefined {
    return this.inZone(start / DAY, NONE);
  }

  private inZone(days: number, time: number): Date | undefined {
    const offset = this.zone.fixedOffset ?? this.zone.constantOffset(days);
    if (offset === undefined) return this.nearTransition(days, time);
    return new Date(days * DAY + (time === NONE ? 0 : time) - offset);
  }

  private nearTransition(days: number, time: number): Date | undefined {
    const instant = instantOf({ day: days * DAY, time: time === NONE ? undefined : time }, this.zone);
    return typeof instant === 'number' ? new Date(instant) : undefined;
  }
}

/** For the type `'isoDate'`. */
export const ISO_DAY_MAKER: DateMaker<string> = {
  make(year, month, day) {
    if (!isDay(year, month, day)) return undefined;
    const century = (year / 100) | 0;
    const rest = year % 100;
    // prettier-ignore
    return String.fromCharCode(
      tens(century), ones(century), tens(rest), ones(rest), MINUS, tens(month), ones(month), MINUS, tens(day), ones(day),
    );
  },
  fromDay(start) {
    const text = isoDayText(start);
    return typeof text === 'string' ? text : undefined;
  },
};

/** What the readers of dates have in common: a sheet's day is that day, whatever the column's format and locale. */
export abstract class DateReader<Value> extends FastReader<Value> {
  constructor(protected readonly maker: DateMaker<Value>) {
    super();
  }

  override readStored(row: StoredValues, position: number): Value | undefined {
    const start = row.dayAt(position);
    return Number.isNaN(start) ? undefined : this.maker.fromDay(start);
  }
}

const tens = (number: number): number => ZERO + ((number / 10) | 0);
const ones = (number: number): number => ZERO + (number % 10);

/** The number of the two digits at `at`, or `NONE`. */
export function twoDigitsAt(codes: Uint16Array, at: number, end: number): number {
  if (at + 2 > end) return NONE;
  const high = codes[at] - ZERO;
  const low = codes[at + 1] - ZERO;
  return high >>> 0 <= 9 && low >>> 0 <= 9 ? high * 10 + low : NONE;
}

const keyOf = (first: number, second: number, third: number): number =>
  ((first | LOWER_CASE_BIT) << 16) | ((second | LOWER_CASE_BIT) << 8) | (third | LOWER_CASE_BIT);
const MONTH_KEYS = 'jan feb mar apr may jun jul aug sep oct nov dec'
  .split(' ')
  .map((name) => keyOf(name.charCodeAt(0), name.charCodeAt(1), name.charCodeAt(2)));

/** The month whose short English name is at `at`, in any case, or `NONE`. */
export function monthAt(codes: Uint16Array, at: number, end: number): number {
  if (at + 3 > end || (codes[at] | codes[at + 1] | codes[at + 2]) > 0x7f) return NONE;
  return MONTH_KEYS.indexOf(keyOf(codes[at], codes[at + 1], codes[at + 2])) + 1 || NONE;
}

/** The hours that `AM` or `PM` at `at` adds, in any case, or `NONE`. */
export function meridiemAt(codes: Uint16Array, at: number, end: number): number {
  if (at + 2 > end || (codes[at + 1] | LOWER_CASE_BIT) !== M) return NONE;
  const letter = codes[at] | LOWER_CASE_BIT;
  return letter === A ? 0 : letter === P ? 12 : NONE;
}

/** The minutes of the offset that runs from `at` to `end`: `Z`, `+10`, `+1000` or `+10:00`. Else `NONE`. */
export function offsetFrom(codes: Uint16Array, at: number, end: number): number {
  const sign = codes[at];
  const length = end - at;
  if (length === 1) return sign === CAPITAL_Z ? 0 : NONE;
  if (sign !== PLUS && sign !== MINUS) return NONE;
  if (length !== 3 && length !== 5 && (length !== 6 || codes[at + 3] !== COLON)) return NONE;
  const hours = twoDigitsAt(codes, at + 1, end);
  const minutes = length === 3 ? 0 : twoDigitsAt(codes, end - 2, end);
  if (hours < 0 || hours > 23 || minutes < 0 || minutes > 59) return NONE;
  return sign === PLUS ? hours * 60 + minutes : 0 - hours * 60 - minutes;
}
