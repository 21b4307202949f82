import type { Codec } from '../../convert/codec';
import { createCodec } from '../../convert/codecs';
import type { ColumnType } from '../../convert/column-types';
import { Refusal } from '../../convert/refusal';

const NUMBER_READERS = new Map<ColumnType | undefined, Codec>(
  (['number', 'integer', 'decimal', 'bigint'] as const).map((type) => [type, createCodec(type, {})]),
);

/** Database drivers give `decimal` and `bigint` columns as text or as numbers, whatever the entity declares. */
export function asColumnNumber(value: unknown, type: ColumnType | undefined): unknown {
  const reader = NUMBER_READERS.get(type);
  const number = reader && typeof value !== 'object' ? reader.read(value) : value;
  return number instanceof Refusal ? value : number;
}
