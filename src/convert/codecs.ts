import { booleanCodecOf } from './boolean-codec';
import type { Codec, Notation } from './codec';
import { dateCodec } from './dates/date-codec';
import { isoDateCodec } from './dates/iso-date-codec';
import { timeCodec } from './dates/time-codec';
import { jsonCodec } from './json-codec';
import { bigintCodec, decimalCodec, integerCodec, numberCodec } from './numbers/number-codecs';
import { rawCodec, stringCodec } from './text-codecs';

/** The value that each column type gives. */
export interface ValueOfType {
  string: string;
  number: number;
  integer: number;
  /** Exact, as text such as `"1250.50"`. */
  decimal: string;
  bigint: bigint;
  boolean: boolean;
  date: Date;
  /** A day, as text such as `"2024-03-15"`. */
  isoDate: string;
  /** A time of day, as text such as `"08:30:00"`. */
  time: string;
  json: unknown;
  /** The cell, not converted. */
  raw: unknown;
}

/** What the `type` option of a column can be. */
export type ColumnType = keyof ValueOfType;

const FACTORIES: { [Type in ColumnType]: (notation: Notation) => Codec<ValueOfType[Type]> } = {
  string: () => stringCodec,
  number: numberCodec,
  integer: integerCodec,
  decimal: decimalCodec,
  bigint: bigintCodec,
  boolean: booleanCodecOf,
  date: dateCodec,
  isoDate: isoDateCodec,
  time: timeCodec,
  json: () => jsonCodec,
  raw: () => rawCodec,
};

/** The name of every column type. */
export const COLUMN_TYPES = Object.keys(FACTORIES) as readonly ColumnType[];

/** The codec of one column for one run. `notation` has passed `NOTATION_RULES`. */
export function createCodec(type: ColumnType, notation: Notation): Codec {
  return FACTORIES[type](notation);
}
