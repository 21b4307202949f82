import type { Notation } from '../convert/codec';
import { type Numerals, numeralsOf } from '../convert/numbers/numerals';
import { PERCENT_FORMAT, percentsOf } from '../convert/numbers/percent';
import { MAX_NUMBER_LENGTH, NO_NUMBER, TOO_LONG } from '../convert/numbers/precision';
import { Refusal } from '../convert/refusal';
import type { Expected } from '../messages/cells';
import type { Writer } from './writable-cells';

/** For the type `'number'`. */
export function numberWriter(notation: Notation): Writer {
  const { numerals, isPlain, refuse } = partsOf(notation, 'number');
  return (value) => {
    if (typeof value !== 'number' || !Number.isFinite(value)) return refuse(NO_NUMBER);
    // In plain digits, as JavaScript prints up to 1e21, such a number would be refused on reading.
    if (Math.abs(value) > Number.MAX_SAFE_INTEGER) return numerals.write(value.toExponential());
    return isPlain ? value : numerals.write(String(value));
  };
}

/** For the type `'integer'`. */
export function integerWriter(notation: Notation): Writer {
  const { numerals, isPlain, refuse } = partsOf(notation, 'integer');
  return (value) => {
    if (typeof value !== 'number' || !Number.isSafeInteger(value)) return refuse(NO_NUMBER);
    return isPlain ? value : numerals.write(String(value));
  };
}

/** For the type `'bigint'`. */
export function bigintWriter(notation: Notation): Writer {
  const { numerals, refuse } = partsOf(notation, 'integer');
  return (value) => {
    if (typeof value !== 'bigint') return new Refusal('wrong-type', 'bigint');
    const digits = numerals.write(String(value));
    return digits.length > MAX_NUMBER_LENGTH ? refuse(TOO_LONG) : digits;
  };
}

/** For the type `'decimal'`. */
export function decimalWriter(notation: Notation): Writer {
  const { numerals, refuse } = partsOf(notation, 'decimal');
  return (value) => {
    if (typeof value !== 'string' || !/^-?\d+(?:\.\d+)?$/.test(value)) {
      return new Refusal('wrong-type', 'decimal-text');
    }
    return value.length > MAX_NUMBER_LENGTH ? refuse(TOO_LONG) : numerals.write(value);
  };
}

/** `isPlain` says that a JavaScript number can be written as it is. */
function partsOf(
  { format, locale }: Notation,
  expected: Expected,
): { numerals: Numerals; isPlain: boolean; refuse: (refusal: Refusal) => Refusal } {
  const isPercent = format === PERCENT_FORMAT;
  return {
    numerals: isPercent ? percentsOf(numeralsOf(locale)) : numeralsOf(locale),
    isPlain: !isPercent && locale === undefined,
    refuse: (refusal) => refusal.expecting(isPercent ? 'percentage' : expected),
  };
}
