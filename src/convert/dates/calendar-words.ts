import { asciiFolder } from '../ascii-folder';
import { memoize, MAX_CACHED_NOTATIONS } from '../memoize';

/** How a locale spells a day. Names are in lower case, as `wordsOf` gives them, joined by spaces. */
export interface CalendarWords {
  /** Which comes first in `02/05/2024`. Unknown without a locale, and in one that puts the year first. */
  readonly order?: 'day' | 'month';
  /** Whether the locale counts its years from another start, as Thai and Persian do. */
  readonly hasOtherEra: boolean;
  /** From 1 for January. */
  readonly months: ReadonlyMap<string, number>;
  /** From 0 for Sunday. */
  readonly weekdays: ReadonlyMap<string, number>;
  /** The words of a text, less those that only link, such as the `de` of `31 de enero de 2024`. */
  wordsOf(text: string): string[];
}

const MONTHS = 'january february march april may june july august september october november december';
const WEEKDAYS = 'sunday monday tuesday wednesday thursday friday saturday';
// Excel's short names, where they are not those of Intl.
const CUSTOMARY_MONTHS = new Map([
  ['de', 'jan feb mrz apr mai jun jul aug sep okt nov dez'],
  ['ru', 'янв фев мар апр май июн июл авг сен окт ноя дек'],
]);
const WIDTHS = ['long', 'short'] as const;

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
