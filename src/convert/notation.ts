import type { OptionRules } from '../check-options';
import type { Notation } from './codec';
import { EXCEL_FORMAT } from './dates/excel-serial';
import { isSoundPattern } from './dates/pattern-tokens';
import { isTimeZone } from './dates/time-zone';

/** What `format`, `locale` and `timeZone` must be, wherever they are options. */
export const NOTATION_RULES: OptionRules<Notation> = {
  format: [
    '"excel", a Luxon date pattern such as "dd/MM/yyyy HH:mm" or "M/d/yy h:mm a" (with a year, ' +
      'no field twice or left out, and other letters in single quotes), or a list of these',
    (value) => (Array.isArray(value) ? value.length > 0 && value.every(isFormat) : isFormat(value)),
  ],
  locale: ['a locale that this runtime supports, such as "de-DE"', isLocale],
  timeZone: ['a time zone such as "Europe/Berlin", "UTC" or "+10:00"', isTimeZone],
};

function isFormat(value: unknown): boolean {
  return typeof value === 'string' && (value === EXCEL_FORMAT || isSoundPattern(value));
}

/** `Intl` answers for a language that it lacks with the machine's own, and for `en-UJ` with American dates. */
function isLocale(value: unknown): boolean {
  if (typeof value !== 'string') return false;
  try {
    const { region } = new Intl.Locale(value);
    return (
      Intl.NumberFormat.supportedLocalesOf(value).length > 0 &&
      Intl.DateTimeFormat.supportedLocalesOf(value).length > 0 &&
      (region === undefined ||
        new Intl.DisplayNames('en', { type: 'region', fallback: 'none' }).of(region) !== undefined)
    );
  } catch {
    return false;
  }
}
