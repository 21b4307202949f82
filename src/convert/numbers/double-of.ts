import { Refusal } from '../refusal';

const TOO_MANY_DIGITS = new Refusal(
  'invalid',
  'a number',
  'it is beyond 2^53, where digits are lost; use type "bigint", "decimal" or "string"',
);
const OUT_OF_RANGE = new Refusal('invalid', 'a number', 'it is out of range; use type "decimal"');
const NOT_ZERO = /^[-0.]*[1-9]/;

/** `Number(numeral)`, unless that would round away whole digits, overflow, or turn a small number into zero. */
export function doubleOf(numeral: string): number | Refusal {
  const value = Number(numeral);
  if (value === 0) return NOT_ZERO.test(numeral) ? OUT_OF_RANGE : value;
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  if (!/e/i.test(numeral)) return TOO_MANY_DIGITS;
  return Number.isFinite(value) ? value : OUT_OF_RANGE;
}
