import { Refusal } from '../refusal';
import { decimalOf } from './decimal-of';

const LONG_INTEGER = new Refusal('number-loses-digits', 'number', { types: ['bigint', 'decimal', 'string'] });
const LONG_FRACTION = new Refusal('number-loses-digits', 'number', { types: ['decimal', 'string'] });
const OUT_OF_RANGE = new Refusal('number-out-of-range', 'number', { types: ['decimal'] });
const FAR_OUT_OF_RANGE = new Refusal('number-out-of-range', 'number', { types: ['string'] });
const NOT_ZERO = /^[-0.]*[1-9]/;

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
