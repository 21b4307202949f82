// Writers stand apart from the codecs, so that a page that only reads does not download them.
import { NOT_A_BOOLEAN } from '../boolean-codec';
import type { Notation, Writer } from '../codec';
import type { ColumnType } from '../column-types';
import { type EnumOption, enumWriter } from '../enum';
import { fitsJson } from '../json-codec';
import { Refusal } from '../refusal';
import { NOT_TEXT, textOf } from '../text-codecs';
import { dateWriter, isoDateWriter, timeWriter } from './date-writers';
import { bigintWriter, decimalWriter, integerWriter, numberWriter } from './number-writers';

const NOT_WRITABLE = new Refusal('invalid', 'a value that JSON can hold');
const NOT_A_CELL = new Refusal(
  'invalid',
  'text, a number, a boolean or a Date',
  'give the column a "type" or a "write" function',
  { cause: 'no cell can hold such a value' },
);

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
