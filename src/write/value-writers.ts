import { NOT_A_BOOLEAN } from '../convert/booleans';
import type { Notation } from '../convert/codec';
import { createCodec } from '../convert/codecs';
import { COLUMN_TYPES, type ColumnType, isNumberType } from '../convert/column-types';
import { type EnumMember, type EnumOption, enumParts } from '../convert/enum';
import { memoize } from '../convert/memoize';
import { type Numerals, numeralsOf } from '../convert/numbers/numerals';
import { PERCENT_FORMAT, percentsOf } from '../convert/numbers/percent';
import { MAX_NUMBER_LENGTH, NO_NUMBER, TOO_LONG } from '../convert/numbers/precision';
import { Refusal } from '../convert/refusal';
import { fitsJson, NOT_TEXT, stringCodec, textOf } from '../convert/text-codecs';
import type { Expected } from '../messages/cells';
import type { PlannedColumn } from '../plan/plan';
import { dateWriter, isoDateWriter, timeWriter } from './date-writers';
import type { Writer, WrittenCell } from './writable-cells';

// A writer is the inverse of a codec. They are kept apart, so that a page that only reads does not download these.

const NOT_WRITABLE = new Refusal('wrong-type', 'json-value');
const NOT_A_CELL = new Refusal('no-cell-for-value', 'cell-value');

/** For the type `'raw'`. */
export const writeRaw: Writer = (value) => {
  if (typeof value === 'number') return Number.isFinite(value) ? value : NOT_A_CELL;
  return typeof value === 'boolean' ? value : (textOf(value) ?? NOT_A_CELL);
};

const writeJson: Writer = (value) => {
  let isWhole = true;
  try {
    const text = JSON.stringify(value, function (this: Record<string, unknown>, key, part: unknown) {
      isWhole &&= part === undefined ? !Array.isArray(this) : fitsJson(this[key]);
      return part;
    });
    return isWhole && text !== undefined ? text : NOT_WRITABLE;
  } catch {
    return NOT_WRITABLE;
  }
};

const WRITERS: Record<ColumnType, (notation: Notation) => Writer> = {
  string: () => (value) => (typeof value === 'string' ? value : NOT_TEXT),
  number: numberWriter,
  integer: integerWriter,
  decimal: decimalWriter,
  bigint: bigintWriter,
  boolean: () => (value) => (typeof value === 'boolean' ? value : NOT_A_BOOLEAN),
  date: dateWriter,
  isoDate: isoDateWriter,
  time: timeWriter,
  json: () => writeJson,
  raw: () => writeRaw,
};

/** The writer of one column, whose type may be unknown. `notation` has passed `NOTATION_RULES`. */
export function createWriter(
  given: ColumnType | undefined,
  notation: Notation,
  members?: EnumOption,
): Writer {
  const type = given ?? 'raw';
  const write = WRITERS[type](notation);
  return members ? enumWriter(members, type === 'string' || type === 'raw' ? undefined : write) : write;
}

const writers = new WeakMap<PlannedColumn, Writer>();

/** The writer for a column's value or, in an array, for each element. */
export function columnWriter(column: PlannedColumn): Writer {
  const { type, options, locale, timeZone } = column;
  let write = writers.get(column);
  if (!write)
    writers.set(
      column,
      (write = createWriter(type, { format: options.format, locale, timeZone }, options.enum)),
    );
  return write;
}

/** Without a locale, a number's codec reads what drivers give. */
const plainCodecOf = memoize(COLUMN_TYPES.length, (type: ColumnType) => createCodec(type, {}));

/** Database drivers give `decimal` and `bigint` columns as text or as numbers, whatever the entity declares. */
export function asColumnNumber(value: unknown, type: ColumnType | undefined): unknown {
  const number = isNumberType(type) && typeof value !== 'object' ? plainCodecOf(type).read(value) : value;
  return number instanceof Refusal ? value : number;
}

/** Writes only `members`. `base` is the writer of the column's type, unless that is text or unknown. */
function enumWriter(members: EnumOption, base: Writer | undefined): Writer {
  const { allowed, unknown } = enumParts(members);
  const texts = new Set<unknown>(Array.from(allowed, String));
  if (base) return (value) => (texts.has(stringCodec.read(value)) ? base(value) : unknown);
  return (value) => {
    if (!allowed.has(value as EnumMember)) return unknown;
    return typeof value === 'bigint' ? String(value) : (value as WrittenCell);
  };
}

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
function integerWriter(notation: Notation): Writer {
  const { numerals, isPlain, refuse } = partsOf(notation, 'integer');
  return (value) => {
    if (typeof value !== 'number' || !Number.isSafeInteger(value)) return refuse(NO_NUMBER);
    return isPlain ? value : numerals.write(String(value));
  };
}

/** For the type `'bigint'`. */
function bigintWriter(notation: Notation): Writer {
  const { numerals, refuse } = partsOf(notation, 'integer');
  return (value) => {
    if (typeof value !== 'bigint') return new Refusal('wrong-type', 'bigint');
    const digits = numerals.write(String(value));
    return digits.length > MAX_NUMBER_LENGTH ? refuse(TOO_LONG) : digits;
  };
}

/** For the type `'decimal'`. */
function decimalWriter(notation: Notation): Writer {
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
