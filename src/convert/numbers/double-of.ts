import { decimalOf } from './decimal-of';
import { beyondDouble, type Flaw } from './flaw';

const LOSES_DIGITS = 'it is beyond 2^53, where digits are lost';
const LONG_INTEGER = beyondDouble(LOSES_DIGITS, '"bigint", "decimal" or "string"');
const LONG_FRACTION = beyondDouble(LOSES_DIGITS, '"decimal" or "string"');
const OUT_OF_RANGE = beyondDouble('it is out of range', '"decimal"');
const FAR_OUT_OF_RANGE = beyondDouble('it is out of range', '"string"');
const NOT_ZERO = /^[-0.]*[1-9]/;

/** The flaw of a whole number that a double cannot hold. */
export const BEYOND_INTEGER = beyondDouble(LOSES_DIGITS, '"bigint" or "string"');

/** `Number(numeral)`, unless that would round away whole digits, overflow, or turn a small number into zero. */
export function doubleOf(numeral: string): number | Flaw {
  const value = Number(numeral);
  if (value === 0) return NOT_ZERO.test(numeral) ? outOfRange(numeral) : value;
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  if (!/e/i.test(numeral)) return /\.0*[1-9]/.test(numeral) ? LONG_FRACTION : LONG_INTEGER;
  return Number.isFinite(value) ? value : outOfRange(numeral);
}

function outOfRange(numeral: string): Flaw {
  return decimalOf(numeral) === undefined ? FAR_OUT_OF_RANGE : OUT_OF_RANGE;
}
