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
