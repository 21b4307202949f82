import { NOT_A_BOOLEAN } from '../convert/booleans';
import type { Notation } from '../convert/codec';
import { createCodec } from '../convert/codecs';
import { COLUMN_TYPES, type ColumnType, isNumberType } from '../convert/column-types';
import { type EnumMember, type EnumOption, enumParts } from '../convert/enum';
import { memoize } from '../convert/memoize';
import { Refusal } from '../convert/refusal';
import { fitsJson, NOT_TEXT, stringCodec, textOf } from '../convert/text-codecs';
import type { PlannedColumn } from '../plan/plan';
import { dateWriter, isoDateWriter, timeWriter } from './date-writers';
import { bigintWriter, decimalWriter, integerWriter, numberWriter } from './number-writers';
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
