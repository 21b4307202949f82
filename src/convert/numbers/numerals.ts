import { asciiFolder } from '../ascii-folder';
import { memoize, REMEMBERED_NOTATIONS } from '../memoize';
import type { Refusal } from '../refusal';
import { isCurrencySign } from './currency-sign';
import { MAX_NUMBER_LENGTH } from './decimal-of';
import { NumberStyle, stylesOf } from './number-style';

/** Why a text is no numeral. The codec adds what it expected. */
export type Flaw = Pick<Refusal, 'code' | 'advice'>;

/** Translates between the numbers of a locale and numerals, which are spelled as in JavaScript: `-1234.5e3`. */
export interface Numerals {
  /** Whether `12.5` means twelve and a half. */
  readonly readsPoint: boolean;
  read(text: string): string | Flaw;
  write(numeral: string): string;
}

export const NO_NUMBER: Flaw = { code: 'invalid' };
export const TOO_LONG: Flaw = { code: 'invalid', advice: `the limit is ${MAX_NUMBER_LENGTH} characters` };
const NEEDS_LOCALE: Flaw = {
  code: 'invalid',
  advice: 'set "locale" to read a currency sign or other groups',
};
const UNCLEAR_MARKS: Flaw = {
  code: 'ambiguous',
  advice: 'set "locale" to say which mark is the decimal one, such as "en-US" or "de-DE"',
};

const POINT_STYLES = [',', ' ', "'"].map((group) => new NumberStyle('.', group));
const COMMA_STYLES = ['.', ' ', "'"].map((group) => new NumberStyle(',', group));
const INDIAN_STYLE = new NumberStyle('.', ',', 2);
const PLAIN = /^-?\d+(?:\.\d+)?$/;
// What stands before the digits, the digits with their marks, and what follows.
const PARTS = /^(\D*?)([.,٫]?\d(?:.*\d)?[.,٫]?)(\D*)$/;
const SIGNS: Record<string, string> = { '0': '', '+0': '', '-0': '-', '(0)': '-' };

/** The numerals of a locale, or those that need none. */
export const numeralsOf = memoize(REMEMBERED_NOTATIONS, (locale: string | undefined): Numerals => {
  const fold = asciiFolder(locale);
  const styles = locale === undefined ? POINT_STYLES : stylesOf(locale);
  const readsPoint = styles.some(({ decimal }) => decimal === '.');
  const otherMarks: Flaw = { code: 'invalid', advice: `that is not how "locale" ${locale} writes numbers` };

  function readDigits(digits: string): string | Flaw {
    if (locale !== undefined) {
      return readIn(styles, digits) ?? (/^[\d.,' ]+$/.test(digits) ? otherMarks : NO_NUMBER);
    }
    const numeral = readIn(styles, digits);
    if (numeral !== undefined && !digits.includes(',')) return numeral;
    if (readIn(COMMA_STYLES, digits) !== undefined) return UNCLEAR_MARKS;
    return numeral ?? (INDIAN_STYLE.read(digits) === undefined ? NO_NUMBER : NEEDS_LOCALE);
  }

  function readSign(before: string, after: string): string | Flaw {
    if (before === '' && after === '') return '';
    const frame = `${before}0${after}`.replaceAll(' ', '');
    const currency = /[^-+()0]+/.exec(frame)?.[0] ?? '';
    const sign = SIGNS[frame.replace(currency, '')];
    if (sign === undefined) return NO_NUMBER;
    if (currency === '') return sign;
    if (locale === undefined) return /\p{Sc}/u.test(currency) ? NEEDS_LOCALE : NO_NUMBER;
    return isCurrencySign(currency, locale) ? sign : NO_NUMBER;
  }

  return {
    readsPoint,
    read(text) {
      if (text.length > MAX_NUMBER_LENGTH) return TOO_LONG;
      if (readsPoint && PLAIN.test(text)) return text;
      const parts = PARTS.exec(fold(text));
      if (parts === null) return NO_NUMBER;
      const [, before, digits, after] = parts;
      // The point of "Rs.500" ends the word.
      const endsWord = digits.startsWith('.') && /\p{L}$/u.test(before);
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
