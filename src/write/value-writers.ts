import { NOT_A_BOOLEAN } from '../convert/boolean-codec';
import type { Codec, Notation, Writer } from '../convert/codec';
import { createCodec } from '../convert/codecs';
import type { ColumnType } from '../convert/column-types';
import { type EnumOption, enumWriter } from '../convert/enum';
import { fitsJson } from '../convert/json-codec';
import { Refusal } from '../convert/refusal';
import { NOT_TEXT, textOf } from '../convert/text-codecs';
import type { PlannedColumn } from '../plan/plan';
import { dateWriter, isoDateWriter, timeWriter } from './date-writers';
import { bigintWriter, decimalWriter, integerWriter, numberWriter } from './number-writers';

// Writers stand apart from the codecs, so that a page that only reads does not download them.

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

const NUMBER_READERS = new Map<ColumnType | undefined, Codec>(
  (['number', 'integer', 'decimal', 'bigint'] as const).map((type) => [type, createCodec(type, {})]),
);

/** Database drivers give `decimal` and `bigint` columns as text or as numbers, whatever the entity declares. */
export function asColumnNumber(value: unknown, type: ColumnType | undefined): unknown {
  const reader = NUMBER_READERS.get(type);
  const number = reader && typeof value !== 'object' ? reader.read(value) : value;
  return number instanceof Refusal ? value : number;
}
