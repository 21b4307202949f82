import { asciiFolder } from '../ascii-folder';
import { memoize, REMEMBERED_NOTATIONS } from '../memoize';
import { Refusal } from '../refusal';
import { isCurrencySign } from './currency-sign';
import { MAX_NUMBER_LENGTH, NO_NUMBER, TOO_LONG } from './decimal-of';
import { NumberStyle, stylesOf } from './number-style';

/** Translates between the numbers of a locale and numerals, which are spelled as in JavaScript: `-1234.5e3`. */
export interface Numerals {
  /** Whether `12.5` means twelve and a half. */
  readonly readsPoint: boolean;
  /** The usual marks. There is no `group` where it needs a closer look, or where groups are not of three. */
  readonly marks: { readonly decimal: string; readonly group?: string };
  /** By how many places the point moves left on reading. */
  readonly shift: 0 | 2;
  read(text: string): string | Refusal;
  write(numeral: string): string;
}

const UNCLEAR_MARKS = new Refusal('unclear-decimal-mark', 'number');

const POINT_STYLES = [',', ' ', "'"].map((group) => new NumberStyle('.', group));
const COMMA_STYLES = ['.', ' ', "'"].map((group) => new NumberStyle(',', group));
const PLAIN = /^-?\d+(?:\.\d+)?$/;
// What stands before the digits, the digits with their marks, and what follows.
const PARTS = /^(\D*?)([.,٫]?\d(?:.*\d)?[.,٫]?)(\D*)$/;
const SIGNS: Record<string, string> = { '0': '', '+0': '', '-0': '-', '(0)': '-' };
const LOCAL_SIGNS: Record<string, string> = { ...SIGNS, '0+': '', '0-': '-' };

/** The numerals of a locale, or those that need none. */
export const numeralsOf = memoize(REMEMBERED_NOTATIONS, (locale: string | undefined): Numerals => {
  const fold = asciiFolder(locale);
  const styles = locale === undefined ? POINT_STYLES : stylesOf(locale);
  const readsPoint = styles.some((style) => style.decimal === '.');
  const { decimal, group, hasThrees } = styles[0];

  function readDigits(digits: string): string | Refusal {
    if (locale !== undefined) {
      const refusal = (): Refusal => new Refusal('other-number-marks', 'number', { locale, decimal, group });
      return readIn(styles, digits) ?? (/^[\d.,' ]+$/.test(digits) ? refusal() : NO_NUMBER);
    }
    const numeral = readIn(styles, digits);
    if (numeral !== undefined && !digits.includes(',')) return numeral;
    if (readIn(COMMA_STYLES, digits) !== undefined) return UNCLEAR_MARKS;
    return numeral ?? NO_NUMBER;
  }

  function readSign(before: string, after: string): string | Refusal {
    if (before === '' && after === '') return '';
    const frame = `${before}0${after}`.replaceAll(' ', '');
    const currency = /[^-+()0]+/.exec(frame)?.[0] ?? '';
    const sign = (locale === undefined ? SIGNS : LOCAL_SIGNS)[frame.replace(currency, '')];
    if (sign === undefined) return NO_NUMBER;
    if (currency === '') return sign;
    return locale !== undefined && isCurrencySign(currency, locale) ? sign : NO_NUMBER;
  }

  return {
    readsPoint,
    marks: { decimal, group: locale !== undefined && hasThrees ? group : undefined },
    shift: 0,
    read(text) {
      if (text.length > MAX_NUMBER_LENGTH) return TOO_LONG;
      if (readsPoint && PLAIN.test(text)) return text;
      const parts = PARTS.exec(fold(text));
      if (parts === null) return NO_NUMBER;
      const [, before, digits, after] = parts;
      // The point of "Rs.500" ends the word.
      const endsWord = digits.startsWith('.') && /\p{L}$/u.test(before);
      // The dash of "12,-" stands for no cents, and is no minus.
      if (/\D$/.test(digits) && after.includes('-')) return NO_NUMBER;
      const sign = readSign(before, after);
      if (typeof sign !== 'string') return sign;
      const numeral = readDigits(endsWord ? digits.slice(1) : digits);
      return typeof numeral === 'string' ? sign + numeral : numeral;
    },
    write: (numeral) => numeral.replace('.', decimal),
  };
});

function readIn(styles: readonly NumberStyle[], digits: string): string | undefined {
  for (const style of styles) {
    const numeral = style.read(digits);
    if (numeral !== undefined) return numeral;
  }
  return undefined;
}
