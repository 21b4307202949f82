import type { DateHint } from '../../messages/cells';
import { isDate } from '../../type-guards';
import { asciiFolder } from '../ascii-folder';
import type { Codec, Notation } from '../codec';
import { MAX_CACHED_NOTATIONS, memoize } from '../memoize';
import { numberCodec } from '../numbers/number-codecs';
import { Refusal } from '../refusal';
import { DayAndTime, SheetCell } from '../sheet-cell';
import { type ClockTime, clockTimeOf, DAY, dayOf, NO_DATE } from './calendar';
import { calendarWordsOf, HINTABLE_REFUSALS, readDay, readTime } from './common-spellings';
import { DateFormats } from './date-formats';
import { formatsForNumber, patternsFor } from './format-hints';
import { instantOf, timeZoneOf } from './time-zone';

const FIRST_DAY = dayOf(1, 1, 1);
const LAST_DAY = dayOf(9999, 12, 31);
const MAX_CACHED_DAYS = 16_384;
const OUT_OF_RANGE = new Refusal('wrong-type', 'four-digit-year');

const MAX_DATE_LENGTH = 200;
const MAX_CACHED_TEXTS = 16_384;
// A time follows a T, or else is recognised by a colon or by AM or PM.
const BEFORE_TIME = /(?<=\d)T(?=\d)|,? (?:at |- )?(?=\d\d?(?::| ?[ap]\.? ?m\b))/i;
const BARE_NUMBER = new Refusal('bare-number-date', 'date', { formats: [] });

const MAX_TIME_LENGTH = 60;
const NO_TIME = new Refusal('wrong-type', 'time');
const BEYOND_A_DAY = new Refusal('time-beyond-a-day', 'time');
const HAS_OFFSET = new Refusal('time-with-offset', 'time');
const BARE_TIME_NUMBER = new Refusal('bare-number-time', 'time');
const BARE_FRACTION = new Refusal('fraction-of-a-day', 'time');
// Spreadsheets put a bare time on the day before their first.
const NO_DAY = [dayOf(1899, 12, 30), dayOf(1899, 12, 31)];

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

/** The text of the day that starts at these milliseconds. `toISOString` is slow, and the days of a file repeat. */
export const isoDayText = memoize(MAX_CACHED_DAYS, (day: number) =>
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

/** Makes the function that reads any cell but a `Date` as what a calendar and a clock show. */
function dateReader(
  notation: Notation,
  formats: DateFormats | undefined,
): (cell: unknown) => ClockTime | Refusal {
  const readText = memoize(
    MAX_CACHED_TEXTS,
    (text: string) => formats?.read(text) ?? withHint(readAnySpelling(text, notation), text, notation),
  );
  return function read(cell): ClockTime | Refusal {
    if (cell instanceof DayAndTime) return formats?.readJoined(cell) ?? read(cell.text);
    if (typeof cell === 'string') {
      const text = cell.trim();
      if (text.length > MAX_DATE_LENGTH) return NO_DATE;
      return readText(text);
    }
    const isSheet = cell instanceof SheetCell;
    const value = isSheet ? cell.value : cell;
    if (typeof value !== 'number' || !Number.isFinite(value)) return NO_DATE;
    if (isSheet && cell.kind === 'date') return clockTimeOf(Math.round(value));
    if (isSheet && cell.kind !== 'number') return NO_DATE;
    const text = isSheet ? cell.text : String(value);
    if (formats === undefined)
      return bareNumber((format) => trialFormats(` ${format}`).readNumber(value, text));
    return formats.readNumber(value, text);
  };
}

function readAnySpelling(cell: string, { locale, twoDigitYears }: Notation): ClockTime | Refusal {
  const text = asciiFolder(locale)(cell).replace(/\s+/g, ' ');
  if (/^-?\d+(?:[.,]\d+)?$/.test(text)) return BARE_NUMBER;
  const cut = BEFORE_TIME.exec(text);
  const day = readDay(text.slice(0, cut?.index), calendarWordsOf(locale), twoDigitYears);
  if (day instanceof Refusal) return day;
  return cut === null ? { day } : readTime(day, text.slice(cut.index + cut[0].length));
}

function bareNumber(readIn: (format: string) => ClockTime | Refusal): Refusal {
  return new Refusal('bare-number-date', 'date', () => ({ formats: formatsForNumber(readIn) }));
}

/** Adds to a refusal the options that would resolve it. Each is tried on the text before it is named. */
function withHint(reading: ClockTime | Refusal, text: string, notation: Notation): ClockTime | Refusal {
  if (!(reading instanceof Refusal)) return reading;
  const readIn = (format: string): ClockTime | Refusal =>
    trialFormats(`${notation.locale ?? ''} ${format}`).read(text);
  if (reading === BARE_NUMBER) return bareNumber(readIn);
  if (!HINTABLE_REFUSALS.has(reading)) return reading;
  return reading.withHint((): DateHint => {
    const folded = asciiFolder(notation.locale)(text);
    const locale = HINTABLE_REFUSALS.get(reading);
    return {
      patterns: patternsFor(folded, (pattern) => !(readIn(pattern) instanceof Refusal)),
      locale:
        locale && !(readAnySpelling(text, { ...notation, locale }) instanceof Refusal) ? locale : undefined,
    };
  });
}

/** The formats that hints try, by the key `locale format`. A file of bad rows tries the same few again and again. */
const trialFormats = memoize(MAX_CACHED_NOTATIONS, (key: string) => {
  const space = key.indexOf(' ');
  return new DateFormats(key.slice(space + 1), { locale: key.slice(0, space) || undefined });
});

/** The type `'time'`. Its only `format` is `'excel'`. */
export function timeCodec({ locale, format }: Notation): Codec<string> {
  const numbers = numberCodec({ locale });

  function readNumber(days: number): number | Refusal {
    if (format !== undefined) return withinDay(days * DAY);
    return days > 0 && days < 1 ? BARE_FRACTION : BARE_TIME_NUMBER;
  }

  function readText(cell: string): number | Refusal {
    if (cell.length > MAX_TIME_LENGTH) return NO_TIME;
    const text = asciiFolder(locale)(cell);
    if (format === undefined && /^\d\d?(?::| ?[ap])/i.test(text)) return readClock(text);
    const days = numbers.read(text);
    if (!(days instanceof Refusal)) return readNumber(days);
    return format === undefined && /^\d+[.,]\d+$/.test(text) ? BARE_TIME_NUMBER : NO_TIME;
  }

  function readCell(cell: unknown): number | Refusal {
    if (typeof cell === 'string') return readText(cell);
    if (typeof cell === 'number') return Number.isFinite(cell) ? readNumber(cell) : NO_TIME;
    if (!(cell instanceof SheetCell)) return NO_TIME;
    if (cell.kind === 'time') return withinDay(cell.value * DAY);
    if (cell.kind === 'number') return readNumber(cell.value);
    const day = Math.floor(cell.value / DAY) * DAY;
    return cell.kind === 'date' && NO_DAY.includes(day) ? withinDay(cell.value - day) : NO_TIME;
  }

  return {
    read(cell) {
      const time = readCell(cell);
      return time instanceof Refusal ? time : timeText(time);
    },
  };
}

/** The milliseconds into the day of a time without an offset. */
export function readClock(text: string): number | Refusal {
  const clock = readTime(0, text);
  if (clock instanceof Refusal) return NO_TIME;
  return clock.offset === undefined ? clock.time : HAS_OFFSET;
}

function withinDay(milliseconds: number): number | Refusal {
  const time = Math.round(milliseconds);
  return time >= 0 && time <= DAY ? time : BEYOND_A_DAY;
}

/** `08:30:00`, with milliseconds only where there are any. */
export function timeText(time: number): string {
  return time === DAY ? '24:00:00' : new Date(time).toISOString().slice(11, time % 1000 === 0 ? 19 : 23);
}
