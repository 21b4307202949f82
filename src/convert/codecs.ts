import { booleanCodec } from './booleans';
import type { Codec, Notation } from './codec';
import type { ColumnType, ValueOfType } from './column-types';
import { dateCodec, isoDateCodec } from './dates/date-codecs';
import { timeCodec } from './dates/time-codec';
import { bigintCodec, decimalCodec, integerCodec, numberCodec } from './numbers/number-codecs';
import { jsonCodec, rawCodec, stringCodec } from './text-codecs';

const FACTORIES: { [Type in ColumnType]: (notation: Notation) => Codec<ValueOfType[Type]> } = {
  string: () => stringCodec,
  number: numberCodec,
  integer: integerCodec,
  decimal: decimalCodec,
  bigint: bigintCodec,
  boolean: booleanCodec,
  date: dateCodec,
  isoDate: isoDateCodec,
  time: timeCodec,
  json: () => jsonCodec,
  raw: () => rawCodec,
};

/** The codec of one column for one run. `notation` has passed `NOTATION_RULES`. */
export function createCodec(type: ColumnType, notation: Notation): Codec {
  return FACTORIES[type](notation);
}
