import { asciiFolder } from '../ascii-folder';
import { MAX_CACHED_NOTATIONS, memoize } from '../memoize';
import { Refusal } from '../refusal';

/** The longest number, in characters. It bounds the work that `1e999999999` or a huge cell can ask for. */
export const MAX_NUMBER_LENGTH = 10_000;

// What reads a numeral does not know the column's type, so the codec says what it was `expecting`.
export const NO_NUMBER = new Refusal('not-a-number', 'number');
export const TOO_LONG = new Refusal('number-too-long', 'number', { maxLength: MAX_NUMBER_LENGTH });

const NUMERAL = /^(-?)(\d*)\.?(\d*)(?:e([+-]?\d+))?$/i;

const LONG_INTEGER = new Refusal('number-loses-digits', 'number', { types: ['bigint', 'decimal', 'string'] });
const LONG_FRACTION = new Refusal('number-loses-digits', 'number', { types: ['decimal', 'string'] });
const OUT_OF_RANGE = new Refusal('number-out-of-range', 'number', { types: ['decimal'] });
const FAR_OUT_OF_RANGE = new Refusal('number-out-of-range', 'number', { types: ['string'] });
const NOT_ZERO = /^[-0.]*[1-9]/;

const UNCLEAR_MARKS = new Refusal('unclear-decimal-mark', 'number');

const PLAIN = /^-?\d+(?:\.\d+)?$/;
// What comes before the digits, the digits with their marks, and what follows.
const PARTS = /^(\D*?)([.,٫]?\d(?:.*\d)?[.,٫]?)(\D*)$/;
/** The sign that each frame gives, where `0` takes the place of the digits. */
const SIGNS: Record<string, string> = { '0': '', '+0': '', '-0': '-', '(0)': '-' };
const LOCAL_SIGNS: Record<string, string> = { ...SIGNS, '0+': '', '0-': '-' };

// Cents and multipliers are left out: 50¢ is not 50, and 5 M€ is not 5.
const CURRENCY_SYMBOL = /^(?:(?![¢￠])\p{Sc}|(?:A|AU|C|CA|HK|MX|NT|NZ|R|S|US)\$)$/u;
// What Excel writes and Intl does not. In Japanese and Korean code pages, the currency sign has the backslash's byte.
const CUSTOMARY_SIGNS = new Map([
  ['ja', ['円', '\\']],
  ['ko', ['원', '\\']],
  ['zh', ['元']],
  ['ru', ['р', 'руб']],
]);

/**
 * Spells a numeral out with no exponent, leading zeros or negative zero, and keeps its decimal places:
 * `-01.250e1` is `-12.50`. Gives `undefined` when that would be too long.
 */
export function decimalOf(numeral: string): string | undefined {
  const [, sign, whole, fraction, exponent = '0'] = NUMERAL.exec(numeral)!;
  const digits = (whole + fraction).replace(/^0+/, '');
  const places = fraction.length - Number(exponent);
  if (Math.abs(places) > MAX_NUMBER_LENGTH) return undefined;
  let size: string;
  if (places > 0) {
    const padded = digits.padStart(places + 1, '0');
    size = `${padded.slice(0, -places)}.${padded.slice(-places)}`;
  } else {
    size = digits === '' ? '0' : digits + '0'.repeat(-places);
  }
  const decimal = digits === '' ? size : sign + size;
  return decimal.length > MAX_NUMBER_LENGTH ? undefined : decimal;
}

/** `Number(numeral)`, unless that would round away whole digits, overflow, or turn a small number into zero. */
export function doubleOf(numeral: string): number | Refusal {
  const value = Number(numeral);
  if (value === 0) return NOT_ZERO.test(numeral) ? outOfRange(numeral) : value;
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  if (!/e/i.test(numeral)) return /\.0*[1-9]/.test(numeral) ? LONG_FRACTION : LONG_INTEGER;
  return Number.isFinite(value) ? value : outOfRange(numeral);
}

function outOfRange(numeral: string): Refusal {
  return decimalOf(numeral) === undefined ? FAR_OUT_OF_RANGE : OUT_OF_RANGE;
}

/** Translates between the numbers of a locale and numerals, which are spelled as in JavaScript: `-1234.5e3`. */
export interface Numerals {
  /** Whether `12.5` means twelve and a half. */
  readonly readsPoint: boolean;
  /** The usual marks. They are for the fast readers, which get no `group` without a locale, or where groups are not of three. */
  readonly marks: { readonly decimal: string; readonly group?: string };
  /** By how many places the point moves left on reading. */
  readonly shift: 0 | 2;
  read(text: string): string | Refusal;
  write(numeral: string): string;
}

/** The numerals of a locale, or those that need none. */
export const numeralsOf = memoize(MAX_CACHED_NOTATIONS, (locale: string | undefined): Numerals => {
  const fold = asciiFolder(locale);
  const styles = locale === undefined ? commonStyles('.') : stylesOf(locale);
  const commaStyles = commonStyles(',');
  const readsPoint = styles.some((style) => style.decimal === '.');
  const { decimal, group, hasThrees } = styles[0];

  function readDigits(digits: string): string | Refusal {
    if (locale !== undefined) {
      const refusal = (): Refusal => new Refusal('other-number-marks', 'number', { locale, decimal, group });
      return readIn(styles, digits) ?? (/^[\d.,' ]+$/.test(digits) ? refusal() : NO_NUMBER);
    }
    const numeral = readIn(styles, digits);
    if (numeral !== undefined && !digits.includes(',')) return numeral;
    if (readIn(commaStyles, digits) !== undefined) return UNCLEAR_MARKS;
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

  /** Excel's accounting format shows zero as a dash with the currency. */
  function isAccountingZero(text: string): boolean {
    const [, after, before] = /^(?:[-–](.+)|(.+)[-–])$/.exec(text.replaceAll(' ', '')) ?? [];
    const currency = after ?? before;
    return locale !== undefined && currency !== undefined && isCurrencySign(currency, locale);
  }

  return {
    readsPoint,
    marks: { decimal, group: locale !== undefined && hasThrees ? group : undefined },
    shift: 0,
    read(text) {
      if (text.length > MAX_NUMBER_LENGTH) return TOO_LONG;
      if (readsPoint && PLAIN.test(text)) return text;
      const parts = PARTS.exec(fold(text));
      if (parts === null) return isAccountingZero(fold(text)) ? '0' : NO_NUMBER;
      const [, before, digits, after] = parts;
      // The point of "Rs.500" ends the word.
      const endsWord = digits.startsWith('.') && /\p{L}$/u.test(before);
      // The dash of "12,-" means no cents, and is no minus.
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

/** One way to set off decimals and groups of digits. */
class NumberStyle {
  /** Whether every group has three digits. */
  readonly hasThrees: boolean;
  private readonly shape: RegExp;

  /** `lastSize` is that of the group before the decimal mark, `size` that of the others. */
  constructor(
    readonly decimal: string,
    readonly group: string,
    size = 3,
    lastSize = 3,
  ) {
    this.hasThrees = size === 3 && lastSize === 3;
    // No grouped number starts with a zero, so "0,123" is never 123.
    const grouped = `[1-9]\\d{0,${size - 1}}(?:[${group}]\\d{${size}})*[${group}]\\d{${lastSize}}`;
    this.shape = new RegExp(`^(?=[${decimal}]?\\d)(\\d*|${grouped})(?:[${decimal}](\\d*))?([eE][+-]?\\d+)?$`);
  }

  /** The unsigned `text` as JavaScript spells it, if it is written in this style. */
  read(text: string): string | undefined {
    const match = this.shape.exec(text);
    if (match === null) return undefined;
    const [, whole, fraction, exponent = ''] = match;
    return whole.replaceAll(this.group, '') + (fraction ? `.${fraction}` : '') + exponent;
  }
}

/** The styles with this decimal mark, and any common mark between groups. */
function commonStyles(decimal: '.' | ','): NumberStyle[] {
  return [decimal === '.' ? ',' : '.', ' ', "'"].map((group) => new NumberStyle(decimal, group));
}

/**
 * The styles of a locale, the usual one first. There can be more than one: Egyptian Arabic has other marks
 * beside its own digits, and Austria groups money by points. No mark has two meanings among them.
 */
function stylesOf(locale: string): NumberStyle[] {
  const styles: NumberStyle[] = [];
  for (const numberingSystem of ['latn', undefined]) {
    for (const money of [{}, { style: 'currency', currency: 'EUR' } as const]) {
      const style = styleOf(locale, { ...money, numberingSystem, useGrouping: true });
      if (styles.every(({ decimal, group }) => decimal !== style.group && group !== style.decimal)) {
        styles.push(style);
      }
    }
  }
  return styles;
}

function styleOf(locale: string, options: Intl.NumberFormatOptions): NumberStyle {
  const parts = new Intl.NumberFormat(locale, options).formatToParts(1234567890.5);
  const valuesOf = (type: string): string[] =>
    parts.filter((part) => part.type === type).map((part) => part.value);
  // Folding trims, which leaves nothing of a space.
  const markOf = (type: string): string => asciiFolder(undefined)(valuesOf(type)[0] ?? '') || ' ';
  const [lastSize, size] = valuesOf('integer')
    .map((digits) => [...digits].length)
    .reverse();
  return new NumberStyle(markOf('decimal'), markOf('group'), size, lastSize);
}

/** Whether `sign`, which holds no spaces, is a symbol such as `€` and `R$`, or a word of the locale such as `zł`. */
function isCurrencySign(sign: string, locale: string): boolean {
  return CURRENCY_SYMBOL.test(sign) || localSigns(locale).has(sign.replace(/\.$/, ''));
}

/** Of the three-letter codes only EUR and the region's own count, as others can be words: `2 CUP`, `3 TOP`. */
const localSigns = memoize(MAX_CACHED_NOTATIONS, (locale: string) => {
  const { language, region } = new Intl.Locale(locale).maximize();
  const signs = new Set(['EUR', ...(CUSTOMARY_SIGNS.get(language) ?? [])]);
  for (const currency of Intl.supportedValuesOf('currency')) {
    const parts = new Intl.NumberFormat(locale, { style: 'currency', currency }).formatToParts(1);
    const sign = parts.find((part) => part.type === 'currency')?.value ?? currency;
    if (sign !== currency) signs.add(sign.replace(/[\s\p{Cf}]/gu, '').replace(/\.$/, ''));
    if (currency.slice(0, 2) === region) signs.add(currency);
  }
  return signs;
});

/** A numeral without the zeros that end its fraction, so that equal decimals have one text. */
export function withoutTrailingZeros(numeral: string): string {
  return numeral.replace(/\.0*$|(\.\d*?[1-9])0+$/, '$1');
}
