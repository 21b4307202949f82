import { asciiFolder } from '../ascii-folder';
import { MAX_CACHED_NOTATIONS, memoize } from '../memoize';
import { Refusal } from '../refusal';
import { type ClockTime, DAY, dayOf, fullYear, NO_DATE, NO_SUCH_DAY, offsetOf } from './calendar';

const MONTHS = 'january february march april may june july august september october november december';
const WEEKDAYS = 'sunday monday tuesday wednesday thursday friday saturday';
// Excel's short names, where they are not those of Intl.
const CUSTOMARY_MONTHS = new Map([
  ['de', 'jan feb mrz apr mai jun jul aug sep okt nov dez'],
  ['ru', 'янв фев мар апр май июн июл авг сен окт ноя дек'],
]);
const WIDTHS = ['long', 'short'] as const;

const ISO_DAY = /^(\d{4}|[+-]\d{6})-(\d\d)-(\d\d)$/;
const ISO_BASIC_DAY = /^(\d{4})(\d\d)(\d\d)$/;
const ISO_WEEK_DAY = /^(\d{4})(-?)W(\d\d)\2([1-7])$/;
const ISO_ORDINAL_DAY = /^(\d{4})-?(\d{3})$/;
const NUMERIC = /^(\d{1,4}) ?([-/.]) ?(\d\d?) ?\2 ?(\d{1,4})\.?$/;
const EAST_ASIAN = /^(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]$/;
const NAMED = /^(?![-/])[\p{L}\p{M}\d ,./'׳،॰-]+$/u;
const ORDINAL_SUFFIX = /(?<=\d)(?:st|nd|rd|th|er|º)(?!\p{L})/iu;

const SHORT_YEAR = new Refusal('short-year', 'date');
const UNCLEAR_ORDER = new Refusal('unclear-day-order', 'date');
const OTHER_ORDER = {
  day: new Refusal('other-day-order', 'date', { first: 'day' }),
  month: new Refusal('other-day-order', 'date', { first: 'month' }),
};
const OTHER_ERA = new Refusal('other-era', 'date');
const WRONG_WEEKDAY = new Refusal('wrong-weekday', 'date');

/** The refusals that a `format` can resolve, each with a locale that may resolve it too. */
export const HINTABLE_REFUSALS: ReadonlyMap<Refusal, string | undefined> = new Map([
  [SHORT_YEAR, undefined],
  [UNCLEAR_ORDER, 'en-GB'],
  [OTHER_ORDER.day, 'en-US'],
  [OTHER_ORDER.month, 'en-GB'],
]);

// The name in brackets is what Date's toString puts after an offset.
const REST = String.raw`(?:[.,](\d+))?)?)? ?(?:([ap])\.? ?m\.?)? ?(?:([a-z]{1,5}|(?:utc|gmt)?[+-][\d:]+)(?: \([a-z ]+\))?)?$`;
const TIME = new RegExp(String.raw`^(\d\d?)(?::(\d\d)(?::(\d\d)${REST}`, 'i');
const BASIC_TIME = new RegExp(String.raw`^(\d\d)(?:(\d\d)(?:(\d\d)${REST}`, 'i');

const NO_SUCH_TIME = new Refusal('no-such-time', 'date');
const LEAP_SECOND = new Refusal('leap-second', 'date');
const NO_OFFSET = new Refusal('not-an-offset', 'date');

/** How a locale spells a day. Names are in lower case, as `wordsOf` gives them, joined by spaces. */
interface CalendarWords {
  /** Which comes first in `02/05/2024`. Unknown without a locale, and in one that puts the year first. */
  readonly order?: 'day' | 'month';
  /** There `24/03/15` is in the year 24, so two digits at the end are no year. */
  readonly isYearFirst?: boolean;
  /** Whether the locale counts its years from another start, as Thai and Persian do. */
  readonly hasOtherEra: boolean;
  /** From 1 for January. */
  readonly months: ReadonlyMap<string, number>;
  /** From 0 for Sunday. */
  readonly weekdays: ReadonlyMap<string, number>;
  /** The words of a text, less those that only link, such as the `de` of `31 de enero de 2024`. */
  wordsOf(text: string): string[];
}

const allWordsOf = (text: string): string[] =>
  text
    .toLowerCase()
    .normalize()
    .match(/[\p{L}\p{M}]+/gu) ?? [];

/** The names of a locale, and the English ones that mean nothing else in it. */
export const calendarWordsOf = memoize(MAX_CACHED_NOTATIONS, (locale: string | undefined): CalendarWords => {
  const months = englishNames(MONTHS, 1).set('sept', 9);
  const weekdays = englishNames(WEEKDAYS, 0).set('tues', 2).set('thur', 4).set('thurs', 4);
  if (locale === undefined) {
    return {
      hasOtherEra: false,
      months,
      weekdays,
      wordsOf: (text) => allWordsOf(text).filter((word) => word !== 'of'),
    };
  }

  const fold = asciiFolder(locale);
  const formatOf = (options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
    new Intl.DateTimeFormat(locale, { ...options, timeZone: 'UTC', calendar: 'gregory' });
  const links = new Set(['of']);
  for (const month of WIDTHS) {
    for (const { type, value } of formatOf({ year: 'numeric', month, day: 'numeric' }).formatToParts(0)) {
      if (type === 'literal' || type === 'era') allWordsOf(value).forEach((word) => links.add(word));
    }
  }
  const wordsOf = (text: string): string[] => allWordsOf(text).filter((word) => !links.has(word));
  const keyOf = (name: string): string => wordsOf(fold(name)).join(' ');

  for (const width of WIDTHS) {
    // Next to a day, many languages inflect the month's name.
    for (const format of [formatOf({ month: width }), formatOf({ month: width, day: 'numeric' })]) {
      for (let month = 1; month <= 12; month++) {
        const parts = format.formatToParts(Date.UTC(2023, month - 1));
        const name = parts.find(({ type }) => type === 'month')?.value;
        if (name === undefined || /\d/.test(fold(name))) continue;
        // Hebrew joins its linking word to the name.
        const inContext = parts.map(({ value }) => value).join('');
        months.set(keyOf(name), month).set(keyOf(inContext), month);
      }
    }
    const format = formatOf({ weekday: width });
    for (let day = 0; day < 7; day++) weekdays.set(keyOf(format.format(Date.UTC(2023, 0, 1 + day))), day);
  }
  months.delete('');
  CUSTOMARY_MONTHS.get(new Intl.Locale(locale).language)
    ?.split(' ')
    .forEach((name, index) => months.set(name, index + 1));

  const first = formatOf({ year: 'numeric', month: 'numeric', day: 'numeric' })
    .formatToParts(0)
    .find(({ type }) => type === 'year' || type === 'month' || type === 'day')?.type;
  return {
    order: first === 'day' || first === 'month' ? first : undefined,
    isYearFirst: first === 'year',
    hasOtherEra: !['gregory', 'iso8601'].includes(new Intl.DateTimeFormat(locale).resolvedOptions().calendar),
    months,
    weekdays,
    wordsOf,
  };
});

function englishNames(names: string, first: number): Map<string, number> {
  return new Map(
    names
      .split(' ')
      .flatMap((name, index) => [name, name.slice(0, 3)].map((each) => [each, first + index] as const)),
  );
}

/** Reads a day in any spelling that needs no `format`, as milliseconds from 1970 to its start. */
export function readDay(text: string, words: CalendarWords, twoDigitYears?: number): number | Refusal {
  const isoDay = readIsoDay(text);
  if (isoDay !== undefined) return existing(isoDay);
  const day = readNumericDay(text, words, twoDigitYears) ?? readNamedDay(text, words, twoDigitYears);
  if (day instanceof Refusal || !words.hasOtherEra) return day;
  // Persian and Islamic years lie below this span and Buddhist years above it.
  const year = new Date(day).getUTCFullYear();
  return year >= 1700 && year < 2400 ? day : OTHER_ERA;
}

function existing(day: number): number | Refusal {
  return Number.isNaN(day) ? NO_SUCH_DAY : day;
}

function readIsoDay(text: string): number | undefined {
  let match = ISO_DAY.exec(text) ?? ISO_BASIC_DAY.exec(text);
  if (match) return dayOf(+match[1], +match[2], +match[3]);
  if ((match = ISO_ORDINAL_DAY.exec(text))) {
    const day = dayOf(+match[1], 1, 1) + (+match[2] - 1) * DAY;
    return new Date(day).getUTCFullYear() === +match[1] ? day : NaN;
  }
  if ((match = ISO_WEEK_DAY.exec(text))) {
    // The first week holds 4 January, and a week belongs to the year of its Thursday.
    const fourth = dayOf(+match[1], 1, 4);
    const monday = fourth + ((+match[3] - 1) * 7 - ((new Date(fourth).getUTCDay() + 6) % 7)) * DAY;
    return new Date(monday + 3 * DAY).getUTCFullYear() === +match[1] ? monday + (+match[4] - 1) * DAY : NaN;
  }
  return undefined;
}

/** A year of two digits has four once `twoDigitYears` gives its century. */
function withCentury(year: string, twoDigitYears: number | undefined): string {
  return year.length === 2 && twoDigitYears !== undefined ? String(fullYear(+year, twoDigitYears)) : year;
}

function readNumericDay(
  text: string,
  words: CalendarWords,
  twoDigitYears: number | undefined,
): number | Refusal | undefined {
  const eastAsian = EAST_ASIAN.exec(text);
  if (eastAsian) return existing(dayOf(+eastAsian[1], +eastAsian[2], +eastAsian[3]));
  // Bulgarian ends a date with its word for "year".
  const match = NUMERIC.exec(words.wordsOf(text).length === 0 ? text.replace(/ ?\p{L}+\.?$/u, '') : text);
  if (match === null) return undefined;
  const [, first, separator, second, third] = match;
  if (first.length === 4 && third.length <= 2) return existing(dayOf(+first, +second, +third));
  const last = withCentury(third, words.isYearFirst ? undefined : twoDigitYears);
  if (first.length > 2 || last.length % 2 === 1) return NO_DATE;

  const dayFirst = dayOf(+last, +second, +first);
  const monthFirst = dayOf(+last, +first, +second);
  const isNeither = Number.isNaN(dayFirst) && Number.isNaN(monthFirst);
  if (last.length === 2)
    return isNeither && Number.isNaN(dayOf(+first, +second, +last)) ? NO_DATE : SHORT_YEAR;
  if (isNeither) return NO_SUCH_DAY;
  // Wherever days are written with points and the year last, the day comes first.
  const order = words.order ?? (separator === '.' ? 'day' : undefined);
  if (order !== undefined) {
    const day = order === 'day' ? dayFirst : monthFirst;
    return Number.isNaN(day) ? OTHER_ORDER[order] : day;
  }
  if (Number.isNaN(dayFirst)) return monthFirst;
  return Number.isNaN(monthFirst) || monthFirst === dayFirst ? dayFirst : UNCLEAR_ORDER;
}

/** The month's name leaves two numbers, and the one with four digits is the year. */
function readNamedDay(
  text: string,
  words: CalendarWords,
  twoDigitYears: number | undefined,
): number | Refusal {
  const numbers = text.match(/\d+/g);
  if (numbers?.length !== 2 || !NAMED.test(text)) return NO_DATE;
  const names = readNames(words.wordsOf(text.replace(ORDINAL_SUFFIX, ' ')), words);
  const [dayOfMonth, year] =
    numbers[0].length === 4 ? [numbers[1], numbers[0]] : [numbers[0], withCentury(numbers[1], twoDigitYears)];
  if (names === undefined || dayOfMonth.length > 2) return NO_DATE;
  if (year.length !== 4) return year.length === 2 ? SHORT_YEAR : NO_DATE;
  const day = dayOf(+year, names.month, +dayOfMonth);
  if (Number.isNaN(day)) return NO_SUCH_DAY;
  return names.weekday === undefined || names.weekday === new Date(day).getUTCDay() ? day : WRONG_WEEKDAY;
}

/** A month, with a weekday before or after it. Either name may be several words. */
function readNames(
  found: string[],
  { months, weekdays }: CalendarWords,
): { month: number; weekday?: number } | undefined {
  const alone = months.get(found.join(' '));
  if (alone !== undefined) return { month: alone };
  for (let cut = 1; cut < found.length; cut++) {
    const head = found.slice(0, cut).join(' ');
    const tail = found.slice(cut).join(' ');
    for (const [monthName, weekdayName] of [
      [tail, head],
      [head, tail],
    ]) {
      const [month, weekday] = [months.get(monthName), weekdays.get(weekdayName)];
      if (month !== undefined && weekday !== undefined) return { month, weekday };
    }
  }
  return undefined;
}

/** Reads a time such as `08:30`, `8:30:15.5 pm` or `083000+10`, and puts it on `day`. */
export function readTime(day: number, text: string): (ClockTime & { time: number }) | Refusal {
  const match = TIME.exec(text) ?? BASIC_TIME.exec(text);
  if (match === null) return NO_DATE;
  const [, hours, minutes = '0', seconds = '0', fraction, meridiem, zone] = match;
  let hour = +hours;
  if (meridiem !== undefined) {
    const isAfternoon = meridiem.toLowerCase() === 'p';
    if (hour > 12 || (hour === 0 && isAfternoon)) return NO_SUCH_TIME;
    hour = (hour % 12) + (isAfternoon ? 12 : 0);
  }
  if (+minutes > 59 || +seconds > 59)
    return minutes === '59' && seconds === '60' ? LEAP_SECOND : NO_SUCH_TIME;
  // Cut and not rounded, so that 23:59:59.9999 stays in its day.
  const milliseconds = fraction === undefined ? 0 : +fraction.slice(0, 3).padEnd(3, '0');
  const time = ((hour * 60 + +minutes) * 60 + +seconds) * 1000 + milliseconds;
  if (time > DAY) return NO_SUCH_TIME;
  const offset = zone === undefined ? undefined : offsetOf(zone);
  return zone !== undefined && offset === undefined ? NO_OFFSET : { day, time, offset };
}
