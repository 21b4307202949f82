import { asciiFolder } from '../ascii-folder';
import { memoize, REMEMBERED_NOTATIONS } from '../memoize';
import { isCurrencySign } from './currency-sign';
import { MAX_NUMBER_LENGTH } from './decimal-of';
import { type Flaw, NO_NUMBER, TOO_LONG } from './flaw';
import { NumberStyle, stylesOf } from './number-style';

/** Translates between the numbers of a locale and numerals, which are spelled as in JavaScript: `-1234.5e3`. */
export interface Numerals {
  /** Whether `12.5` means twelve and a half. */
  readonly readsPoint: boolean;
  /** The usual marks. There is no `group` where it needs a closer look, or where groups are not of three. */
  readonly marks: { readonly decimal: string; readonly group?: string };
  /** By how many places the point moves left on reading. */
  readonly shift: 0 | 2;
  read(text: string): string | Flaw;
  write(numeral: string): string;
}

const UNCLEAR_MARKS: Flaw = { code: 'ambiguous', cause: 'it is not clear which mark is the decimal one' };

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
  const readsPoint = styles.some(({ decimal }) => decimal === '.');
  const otherMarks: Flaw = {
    code: 'invalid',
    advice: `that is not how "locale" ${locale} writes numbers`,
    cause: `numbers are to be written like 1${styles[0].group}234${styles[0].decimal}5`,
  };

  function readDigits(digits: string): string | Flaw {
    if (locale !== undefined) {
      return readIn(styles, digits) ?? (/^[\d.,' ]+$/.test(digits) ? otherMarks : NO_NUMBER);
    }
    const numeral = readIn(styles, digits);
    if (numeral !== undefined && !digits.includes(',')) return numeral;
    if (readIn(COMMA_STYLES, digits) !== undefined) return UNCLEAR_MARKS;
    return numeral ?? NO_NUMBER;
  }

  function readSign(before: string, after: string): string | Flaw {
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
    marks: {
      decimal: styles[0].decimal,
      group: locale !== undefined && styles[0].hasThrees ? styles[0].group : undefined,
    },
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
    write: (numeral) => numeral.replace('.', styles[0].decimal),
  };
});

function readIn(styles: readonly NumberStyle[], digits: string): string | undefined {
  for (const style of styles) {
    const numeral = style.read(digits);
    if (numeral !== undefined) return numeral;
  }
  return undefined;
}
