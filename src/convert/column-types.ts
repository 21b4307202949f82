// Apart from the codecs, so that a page which only declares a model does not load them.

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

/** The name of every column type. */
export const COLUMN_TYPES = Object.keys({
  string: 0,
  number: 0,
  integer: 0,
  decimal: 0,
  bigint: 0,
  boolean: 0,
  date: 0,
  isoDate: 0,
  time: 0,
  json: 0,
  raw: 0,
} satisfies Record<ColumnType, 0>) as readonly ColumnType[];

/** Whether the type's values are numbers, in any form. */
export function isNumberType(
  type: ColumnType | undefined,
): type is 'number' | 'integer' | 'decimal' | 'bigint' {
  return type === 'number' || type === 'integer' || type === 'decimal' || type === 'bigint';
}
