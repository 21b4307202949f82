import type { Expected, NumberHint } from '../../messages/cells';
import type { Codec, Notation } from '../codec';
import { Refusal } from '../refusal';
import { SHEET_DIGITS, SheetCell } from '../sheet-cell';
import {
  decimalOf,
  doubleOf,
  MAX_NUMBER_LENGTH,
  NO_NUMBER,
  type Numerals,
  numeralsOf,
  TOO_LONG,
} from './numerals';

// From here up, rounding to 15 digits would take cents away.
const SHEET_NOISE_LIMIT = 1e13;
const ALREADY_ROUNDED = new Refusal('number-already-rounded', 'number');
const BEYOND_INTEGER = new Refusal('number-loses-digits', 'number', { types: ['bigint', 'string'] });

// The locales that hints try. Together they have each common pair of marks.
const HINT_LOCALES = ['en-US', 'de-DE', 'fr-FR', 'de-CH', 'en-IN'];

/** The `format` that reads percentages. */
export const PERCENT_FORMAT = 'percent';

const NO_PERCENT_SIGN = new Refusal('no-percent-sign', 'percentage');
// Turkish puts the sign first. A currency sign has no place beside it.
const WITH_SIGN = /^[^\p{L}\p{Sc}\p{Nd}]*\p{Nd}(?:[^%％٪]*\p{Nd})?[^\p{L}\p{Sc}\p{Nd}]*$/u;
const SIGN = /[%％٪]/;

/** The type `'number'`. */
export function numberCodec(notation: Notation): Codec<number> {
  const { isPercent, numeralOf, refuse } = partsOf(notation, 'number', numberCodec);
  return {
    read(cell) {
      const typed = isPercent && !isPercentCell(cell) ? undefined : numberIn(cell);
      if (typed !== undefined) return typed;
      const numeral = numeralOf(cell);
      const value = typeof numeral === 'string' ? doubleOf(numeral) : numeral;
      return typeof value === 'number' ? value : refuse(value, cell);
    },
  };
}

/** The type `'integer'`. */
export function integerCodec(notation: Notation): Codec<number> {
  const { isPercent, numeralOf, refuse } = partsOf(notation, 'integer', integerCodec);
  return {
    read(cell) {
      if (!isPercent && Number.isSafeInteger(cell)) return cell as number;
      const numeral = numeralOf(cell);
      if (typeof numeral !== 'string') return refuse(numeral, cell);
      const digits = wholeDigitsOf(numeral);
      if (typeof digits !== 'string') return refuse(digits, cell);
      const value = Number(numeral);
      if (Number.isSafeInteger(value)) return value;
      return refuse(numberIn(cell) === undefined ? BEYOND_INTEGER : ALREADY_ROUNDED);
    },
  };
}

/** The type `'bigint'`. */
export function bigintCodec(notation: Notation): Codec<bigint> {
  const { isPercent, numeralOf, refuse } = partsOf(notation, 'integer', bigintCodec);
  return {
    read(cell) {
      if (!isPercent && typeof cell === 'bigint') return cell;
      if (Math.abs(numberIn(cell) ?? 0) > Number.MAX_SAFE_INTEGER) return refuse(ALREADY_ROUNDED);
      const numeral = numeralOf(cell);
      const digits = typeof numeral === 'string' ? wholeDigitsOf(numeral) : numeral;
      return typeof digits === 'string' ? BigInt(digits) : refuse(digits, cell);
    },
  };
}

/** The type `'decimal'`. */
export function decimalCodec(notation: Notation): Codec<string> {
  const { numeralOf, refuse } = partsOf(notation, 'decimal', decimalCodec);
  return {
    read(cell) {
      const numeral = numeralOf(cell);
      return typeof numeral === 'string' ? (decimalOf(numeral) ?? refuse(TOO_LONG)) : refuse(numeral, cell);
    },
  };
}

/** What the four types of number share. */
interface NumberParts {
  readonly isPercent: boolean;
  readonly numeralOf: (cell: unknown) => string | Refusal;
  /** The refusal in the words of the column's type. Given a cell of text, it gets a hint where one may help. */
  readonly refuse: (refusal: Refusal, cell?: unknown) => Refusal;
}

/** `codecOf` makes the same type in another notation, to try a hint. */
function partsOf(
  notation: Notation,
  expected: Expected,
  codecOf: (notation: Notation) => Codec,
): NumberParts {
  const isPercent = notation.format === PERCENT_FORMAT;
  const numerals = isPercent ? percentsOf(numeralsOf(notation.locale)) : numeralsOf(notation.locale);
  return {
    isPercent,
    numeralOf: (cell: unknown): string | Refusal => {
      if (typeof cell === 'string') return numerals.read(cell);
      return isPercent ? percentNumeralOf(cell) : typedNumeralOf(cell);
    },
    refuse(given, cell) {
      const refusal = given.expecting(isPercent ? 'percentage' : expected);
      const takesHint = given.kind === 'not-a-number' || given.kind === 'unclear-decimal-mark';
      if (!takesHint || typeof cell !== 'string') return refusal;
      const reads = (other: Notation): boolean => !(codecOf(other).read(cell) instanceof Refusal);
      return refusal.withHint(() => numberHint(cell, notation, given.isAmbiguous, reads));
    },
  };
}

/** The finite number that a typed cell holds. */
function numberIn(cell: unknown): number | undefined {
  const value = cell instanceof SheetCell && cell.kind === 'number' ? cell.value : cell;
  return Number.isFinite(value) ? (value as number) : undefined;
}

/** A sheet's percentage has the places that it shows, as its CSV export does. */
function percentNumeralOf(cell: unknown): string | Refusal {
  const numeral = typedNumeralOf(cell);
  if (typeof numeral !== 'string') return numeral;
  if (!isPercentCell(cell)) return NO_PERCENT_SIGN;
  const [whole, fraction = ''] = numeral.split('.');
  return numeral.includes('e') ? numeral : `${whole}.${fraction.padEnd(2 + (cell.places ?? 0), '0')}`;
}

function typedNumeralOf(cell: unknown): string | Refusal {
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
function wholeDigitsOf(numeral: string): string | Refusal {
  if (/^-?\d+$/.test(numeral)) return numeral;
  const decimal = decimalOf(numeral);
  if (decimal === undefined) return TOO_LONG;
  return /^(-?\d+)(?:\.0+)?$/.exec(decimal)?.[1] ?? NO_NUMBER;
}

/** The options under which a text is read, if there are any. `reads` tries a notation on it. */
function numberHint(
  text: string,
  given: Notation,
  isAmbiguous: boolean,
  reads: (notation: Notation) => boolean,
): NumberHint {
  const format = /[%％٪]/.test(text) ? PERCENT_FORMAT : given.format;
  const needsPercentFormat = format !== given.format;
  if (needsPercentFormat && reads({ ...given, format })) return { needsPercentFormat };
  if (given.locale !== undefined) return {};
  const locales = HINT_LOCALES.filter((locale) => reads({ locale, format }));
  if (locales.length === 0) return {};
  // Where no comma or point is in doubt, any of them will do. Else the first two disagree, or only one fits.
  return {
    needsPercentFormat,
    locales: locales.slice(0, isAmbiguous && locales[0] === HINT_LOCALES[0] ? 2 : 1),
  };
}

/** Numerals that are written as hundredths: `19%` for `0.19`. */
export function percentsOf(numerals: Numerals): Numerals {
  return {
    readsPoint: false,
    marks: numerals.marks,
    shift: 2,
    read(text) {
      if (text.length > MAX_NUMBER_LENGTH) return TOO_LONG;
      const isSigned = SIGN.test(text);
      if (isSigned && !WITH_SIGN.test(text)) return NO_NUMBER;
      const numeral = numerals.read(text.replace(SIGN, ''));
      if (typeof numeral !== 'string') return numeral;
      return isSigned ? shifted(numeral, -2) : NO_PERCENT_SIGN;
    },
    write: (numeral) => `${numerals.write(shifted(numeral, 2))}%`,
  };
}

/** Whether a sheet shows this cell as a percentage. */
function isPercentCell(cell: unknown): cell is SheetCell {
  return cell instanceof SheetCell && cell.unit === '%';
}

/** Moves the point on the digits, since 1.1 / 100 is not 0.011 in doubles. */
function shifted(numeral: string, places: 2 | -2): string {
  const [, sign, whole, fraction, exponent] = /^(-?)(\d*)\.?(\d*)(?:e(.+))?$/i.exec(numeral)!;
  if (exponent !== undefined) return numeral.replace(/e.+/i, `e${BigInt(exponent) + BigInt(places)}`);
  const digits = `00${whole}${fraction.padEnd(places, '0')}`;
  const point = whole.length + 2 + places;
  const rest = digits.slice(point);
  return sign + (digits.slice(0, point).replace(/^0+/, '') || '0') + (rest && `.${rest}`);
}
