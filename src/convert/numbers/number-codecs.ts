import type { Codec, Notation } from '../codec';
import { Refusal } from '../refusal';
import { SheetCell } from '../sheet-cell';
import { decimalOf, MAX_NUMBER_LENGTH } from './decimal-of';
import { doubleOf } from './double-of';
import { type Flaw, NO_NUMBER, type Numerals, numeralsOf, TOO_LONG } from './numerals';

const SHEET_DIGITS = 15;
// From here up, rounding to 15 digits would take cents away.
const SHEET_NOISE_LIMIT = 1e13;
const BEYOND_INTEGER: Flaw = {
  code: 'invalid',
  advice: 'it is beyond 2^53, where digits are lost; use type "bigint" or "string"',
};
const ALREADY_ROUNDED: Flaw = {
  code: 'invalid',
  advice: 'a number beyond 2^53 may have lost digits already; store it as text',
};

/** The type `'number'`. */
export function numberCodec({ locale }: Notation): Codec<number> {
  const numerals = numeralsOf(locale);
  const refuse = refuser('a number');
  return {
    shortcut: numerals.readsPoint ? 'number' : undefined,
    read(cell) {
      const typed = numberIn(cell);
      if (typed !== undefined) return typed;
      const numeral = numeralOf(cell, numerals);
      return typeof numeral === 'string' ? doubleOf(numeral) : refuse(numeral);
    },
    write(value) {
      if (typeof value !== 'number' || !Number.isFinite(value)) return refuse(NO_NUMBER);
      // In plain digits, as JavaScript prints it up to 1e21, it would be refused as a rounded id.
      if (Math.abs(value) > Number.MAX_SAFE_INTEGER) return numerals.write(value.toExponential());
      return locale === undefined ? value : numerals.write(String(value));
    },
  };
}

/** The type `'integer'`. */
export function integerCodec({ locale }: Notation): Codec<number> {
  const numerals = numeralsOf(locale);
  const refuse = refuser('an integer');
  return {
    shortcut: numerals.readsPoint ? 'integer' : undefined,
    read(cell) {
      if (Number.isSafeInteger(cell)) return cell as number;
      const numeral = numeralOf(cell, numerals);
      if (typeof numeral !== 'string') return refuse(numeral);
      const digits = wholeDigitsOf(numeral);
      if (typeof digits !== 'string') return refuse(digits);
      const value = Number(numeral);
      return Number.isSafeInteger(value) ? value : refuse(BEYOND_INTEGER);
    },
    write(value) {
      if (typeof value !== 'number' || !Number.isSafeInteger(value)) return refuse(NO_NUMBER);
      return locale === undefined ? value : String(value);
    },
  };
}

/** The type `'bigint'`. */
export function bigintCodec({ locale }: Notation): Codec<bigint> {
  const numerals = numeralsOf(locale);
  const refuse = refuser('an integer');
  return {
    read(cell) {
      if (typeof cell === 'bigint') return cell;
      if (Math.abs(numberIn(cell) ?? 0) > Number.MAX_SAFE_INTEGER) return refuse(ALREADY_ROUNDED);
      const numeral = numeralOf(cell, numerals);
      const digits = typeof numeral === 'string' ? wholeDigitsOf(numeral) : numeral;
      return typeof digits === 'string' ? BigInt(digits) : refuse(digits);
    },
    write(value) {
      if (typeof value !== 'bigint') return new Refusal('invalid', 'a bigint');
      const digits = String(value);
      return digits.length > MAX_NUMBER_LENGTH ? refuse(TOO_LONG) : digits;
    },
  };
}

/** The type `'decimal'`. */
export function decimalCodec({ locale }: Notation): Codec<string> {
  const numerals = numeralsOf(locale);
  const refuse = refuser('a decimal number');
  return {
    read(cell) {
      const numeral = numeralOf(cell, numerals);
      return typeof numeral === 'string' ? (decimalOf(numeral) ?? refuse(TOO_LONG)) : refuse(numeral);
    },
    write(value) {
      if (typeof value !== 'string' || !/^-?\d+(?:\.\d+)?$/.test(value)) {
        return new Refusal('invalid', 'a decimal number as text, such as "1250.50"');
      }
      return value.length > MAX_NUMBER_LENGTH ? refuse(TOO_LONG) : numerals.write(value);
    },
  };
}

function refuser(expected: string): (flaw: Flaw) => Refusal {
  return ({ code, advice }) => new Refusal(code, expected, advice);
}

/** The finite number that a typed cell holds. */
function numberIn(cell: unknown): number | undefined {
  const value = cell instanceof SheetCell && cell.kind === 'number' ? cell.value : cell;
  return Number.isFinite(value) ? (value as number) : undefined;
}

function numeralOf(cell: unknown, numerals: Numerals): string | Flaw {
  if (typeof cell === 'string') return numerals.read(cell);
  if (typeof cell === 'bigint') return String(cell);
  const value = numberIn(cell);
  if (value === undefined) return NO_NUMBER;
  // Its text keeps the decimal places that the sheet shows, as its CSV export does.
  if (cell instanceof SheetCell && /^-?\d+\.\d*0$/.test(cell.text) && Number(cell.text) === value)
    return cell.text;
  // A spreadsheet shows 15 digits. What a formula leaves beyond them is noise.
  const isNoisy = cell instanceof SheetCell && Math.abs(value) < SHEET_NOISE_LIMIT;
  return String(isNoisy ? Number(value.toPrecision(SHEET_DIGITS)) : value);
}

/** Judged on the digits, since `1.0000000000000000001` is whole once it is a double. */
function wholeDigitsOf(numeral: string): string | Flaw {
  if (/^-?\d+$/.test(numeral)) return numeral;
  const decimal = decimalOf(numeral);
  if (decimal === undefined) return TOO_LONG;
  return /^(-?\d+)(?:\.0+)?$/.exec(decimal)?.[1] ?? NO_NUMBER;
}
