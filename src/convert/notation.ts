import type { OptionRules } from '../check-options';
import { SchemaError } from '../errors';
import type { Notation } from './codec';
import { type ColumnType, isNumberType } from './column-types';
import { isSoundPattern } from './dates/pattern-tokens';
import { EXCEL_FORMAT, SERIAL_FORMATS } from './dates/serial-formats';
import { isTimeZone } from './dates/time-zone';
import { MAX_CACHED_NOTATIONS, memoize } from './memoize';
import { PERCENT_FORMAT } from './numbers/number-codecs';

/** What the options of a notation must be, wherever they stand. */
export const NOTATION_RULES: OptionRules<Notation> = {
  format: [
    '"percent", or for dates "excel", "unix", "unixMillis", ' +
      'a Luxon date pattern such as "dd/MM/yyyy HH:mm" or "M/d/yy h:mm a" (with a year, ' +
      'no field twice or left out, and other letters in single quotes), or a list of these',
    (value) =>
      Array.isArray(value)
        ? value.length > 0 && value.every(isDateFormat)
        : value === PERCENT_FORMAT || isDateFormat(value),
  ],
  locale: [
    'a locale that this runtime supports, such as "de-DE", or "auto"',
    (value) => value === 'auto' || (typeof value === 'string' && isLocale(value)),
  ],
  timeZone: ['a time zone such as "Europe/Berlin", "UTC" or "+10:00"', isTimeZone],
  twoDigitYears: [
    'the first of a hundred years, such as 1970',
    (value) => Number.isInteger(value) && (value as number) >= 1000 && (value as number) <= 9900,
  ],
};

/** Throws a `SchemaError` that starts with `label` unless the `format`, which has passed its rule, suits the type. */
export function checkFormat(format: Notation['format'], type: ColumnType | undefined, label: string): void {
  if (format === undefined || type === undefined) return;
  if (format === PERCENT_FORMAT) {
    if (isNumberType(type)) return;
    throw new SchemaError(
      `${label}: "format" 'percent' is for numbers, and the type is '${type}'; set it to 'number' or 'decimal'`,
    );
  }
  if (type === 'date' || type === 'isoDate') return;
  if (type === 'time' && [format].flat().every((name) => name === EXCEL_FORMAT)) return;
  throw new SchemaError(
    `${label}: "format" is for dates, and the type is '${type}'; set it to 'date' or 'isoDate'`,
  );
}

function isDateFormat(value: unknown): boolean {
  return typeof value === 'string' && (SERIAL_FORMATS.has(value) || isSoundPattern(value));
}

/** `Intl` gives the machine's own language for one that it lacks, and American dates for `en-UJ`. */
const isLocale = memoize(MAX_CACHED_NOTATIONS, (value: string): boolean => {
  try {
    const { region } = new Intl.Locale(value);
    return (
      Intl.NumberFormat.supportedLocalesOf(value).length > 0 &&
      Intl.DateTimeFormat.supportedLocalesOf(value).length > 0 &&
      !lacksData(value) &&
      (region === undefined ||
        new Intl.DisplayNames('en', { type: 'region', fallback: 'none' }).of(region) !== undefined)
    );
  } catch {
    return false;
  }
});

/** Chromium claims locales such as `kk` and `uz`, for which it has only ICU's stand-ins, such as the month `M01`. */
function lacksData(locale: string): boolean {
  return new Intl.DateTimeFormat(locale, { month: 'long', timeZone: 'UTC' }).format(0) === 'M01';
}
