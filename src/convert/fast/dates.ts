import { DAY, daysSince1970, isDay, MINUTE } from '../dates/calendar';
import { calendarWordsOf } from '../dates/common-spellings';
import { isoDayText } from '../dates/date-codecs';
import { instantOf, type TimeZone } from '../dates/time-zone';
import { codeAt, FastReader, type StoredValues } from './fast-reader';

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
function twoDigitsAt(codes: Uint16Array, at: number, end: number): number {
  if (at + 2 > end) return NONE;
  const high = codes[at] - ZERO;
  const low = codes[at + 1] - ZERO;
  return high >>> 0 <= 9 && low >>> 0 <= 9 ? high * 10 + low : NONE;
}

function keyOf(first: number, second: number, third: number): number {
  return ((first | LOWER_CASE_BIT) << 16) | ((second | LOWER_CASE_BIT) << 8) | (third | LOWER_CASE_BIT);
}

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

const SPACE = 0x20;
const COMMA = 0x2c;
const POINT = 0x2e;
const SLASH = 0x2f;
const T = 0x54;
const ISO_DAY_LENGTH = 10;
const MIN_DAY_LENGTH = 8;
const MAX_FRACTION_DIGITS = 9;
/** The start of the year 10000. */
const END_INSTANT = 253_402_300_800_000;

/** Reads dates that have no `format`: `2024-03-15`, `15.03.2024`, `3/15/2024` or `15-Mar-2024`, and a time after them. */
export class CommonDateReader<Value> extends DateReader<Value> {
  private readonly order: 'day' | 'month' | undefined;
  private readonly readsOnlyIso: boolean;
  private readonly readsEnglish: boolean;

  constructor(locale: string | undefined, maker: DateMaker<Value>) {
    super(maker);
    const words = calendarWordsOf(locale);
    this.order = words.order;
    this.readsOnlyIso = words.hasOtherEra;
    this.readsEnglish = locale === undefined || new Intl.Locale(locale).language === 'en';
  }

  read(codes: Uint16Array, start: number, end: number): Value | undefined {
    if (end - start >= ISO_DAY_LENGTH && codes[start + 4] === MINUS && codes[start + 7] === MINUS) {
      const year = twoDigitsAt(codes, start, end) * 100 + twoDigitsAt(codes, start + 2, end);
      const month = twoDigitsAt(codes, start + 5, end);
      const day = twoDigitsAt(codes, start + 8, end);
      if (end - start === ISO_DAY_LENGTH) return this.maker.make(year, month, day, NONE, NONE);
      return this.withTime(year, month, day, codes, start + ISO_DAY_LENGTH, end);
    }
    return end - start < MIN_DAY_LENGTH || this.readsOnlyIso ? undefined : this.readLocal(codes, start, end);
  }

  override readString(text: string): Value | undefined {
    if (text.length !== ISO_DAY_LENGTH || codeAt(text, 4) !== MINUS || codeAt(text, 7) !== MINUS) {
      return super.readString(text);
    }
    const year = twoDigitsIn(text, 0) * 100 + twoDigitsIn(text, 2);
    return this.maker.make(year, twoDigitsIn(text, 5), twoDigitsIn(text, 8), NONE, NONE);
  }

  private readLocal(codes: Uint16Array, start: number, end: number): Value | undefined {
    let at = start;
    let first = 0;
    for (let digit; at < start + 4 && (digit = codes[at] - ZERO) >= 0 && digit <= 9; at++)
      first = first * 10 + digit;
    const firstLength = at - start;
    const mark = codes[at++];
    if (firstLength === 0 || firstLength === 3) return undefined;

    let second = codes[at] - ZERO;
    const isNamed = second > 9;
    if (isNamed) {
      second = this.readsEnglish && (mark === MINUS || mark === SPACE) ? monthAt(codes, at, end) : NONE;
      at += 3;
    } else {
      const digit = codes[++at] - ZERO;
      if (second < 0 || mark < MINUS || mark > SLASH) return undefined;
      if (digit >= 0 && digit <= 9) {
        second = second * 10 + digit;
        at++;
      }
    }
    if (second < 0 || at >= end || codes[at++] !== mark) return undefined;

    const lastStart = at;
    let last = 0;
    for (let digit; at < end && at < lastStart + 4 && (digit = codes[at] - ZERO) >= 0 && digit <= 9; at++)
      last = last * 10 + digit;
    if (firstLength === 4)
      return at - lastStart > 2 ? undefined : this.withTime(first, second, last, codes, at, end);
    if (at - lastStart !== 4) return undefined;

    let isDayFirst = isNamed || this.order === 'day';
    if (!isNamed && this.order === undefined) {
      isDayFirst = mark === POINT || first > 12;
      if (!isDayFirst && second <= 12 && second !== first) return undefined;
    }
    return this.withTime(last, isDayFirst ? second : first, isDayFirst ? first : second, codes, at, end);
  }

  private withTime(
    year: number,
    month: number,
    day: number,
    codes: Uint16Array,
    from: number,
    end: number,
  ): Value | undefined {
    if (from === end) return this.maker.make(year, month, day, NONE, NONE);
    let at = from;
    if (end - at < 5) return undefined;
    if (codes[at] === COMMA && codes[at + 1] === SPACE) at++;
    if (codes[at] !== SPACE && codes[at] !== T) return undefined;

    let hour = codes[++at] - ZERO;
    if (codes[at + 1] !== COLON) hour = twoDigitsAt(codes, at++, end);
    else if (hour > 9) return undefined;
    const minute = twoDigitsAt(codes, at + 2, end);
    if (hour < 0 || hour > 23 || minute < 0 || minute > 59 || codes[at + 1] !== COLON) return undefined;
    at += 4;

    let rest = 0;
    if (at < end && codes[at] === COLON) {
      const second = twoDigitsAt(codes, at + 1, end);
      if (second < 0 || second > 59) return undefined;
      rest = second * 1000;
      at += 3;
      if (at < end && codes[at] === POINT) {
        const first = ++at;
        for (let digit, placeValue = 100; at < end && (digit = codes[at] - ZERO) >= 0 && digit <= 9; at++) {
          rest += digit * placeValue;
          placeValue = (placeValue / 10) | 0;
        }
        if (at === first || at - first > MAX_FRACTION_DIGITS) return undefined;
      }
    }

    let offset = NONE;
    if (at < end) {
      if (codes[at] === SPACE) at++;
      const meridiemHours = at + 2 === end ? meridiemAt(codes, at, end) : NONE;
      if (meridiemHours === NONE) offset = at < end ? offsetFrom(codes, at, end) : NONE;
      else if (hour >= 1 && hour <= 12) hour = (hour % 12) + meridiemHours;
      else return undefined;
      if (meridiemHours === NONE && offset === NONE) return undefined;
    }
    return this.maker.make(year, month, day, (hour * 60 + minute) * 60_000 + rest, offset);
  }
}

/** What `twoDigitsAt` does, in a string. */
function twoDigitsIn(text: string, at: number): number {
  const high = codeAt(text, at) - ZERO;
  const low = codeAt(text, at + 1) - ZERO;
  return high >>> 0 <= 9 && low >>> 0 <= 9 ? high * 10 + low : NONE;
}

/** Reads `08:30` and `08:30:15` for the type `'time'`. */
export class TimeReader extends FastReader<string> {
  read(codes: Uint16Array, start: number, end: number, text: string): string | undefined {
    const hasSeconds = end - start === 8 && codes[start + 5] === COLON;
    if ((!hasSeconds && end - start !== 5) || codes[start + 2] !== COLON) return undefined;
    const hour = twoDigitsAt(codes, start, end);
    const minute = twoDigitsAt(codes, start + 3, end);
    const second = hasSeconds ? twoDigitsAt(codes, start + 6, end) : 0;
    if ((hour | minute | second) < 0 || hour > 23 || minute > 59 || second > 59) return undefined;
    return hasSeconds ? text.substring(start, end) : `${text.substring(start, end)}:00`;
  }
}

/** Reads a whole Unix time for the type `'date'`. */
export class UnixReader extends FastReader<Date> {
  constructor(private readonly milliseconds: number) {
    super();
  }

  read(codes: Uint16Array, start: number, end: number): Date | undefined {
    if (start === end || end - start > 15) return undefined;
    let count = 0;
    for (let at = start; at < end; at++) {
      const digit = codes[at] - ZERO;
      if (digit < 0 || digit > 9) return undefined;
      count = count * 10 + digit;
    }
    const instant = count * this.milliseconds;
    return instant < END_INSTANT ? new Date(instant) : undefined;
  }
}
