import type { Refusal } from './refusal';

/** How dates and numbers are written in a column. */
export interface Notation {
  format?: string | readonly string[];
  locale?: string;
  timeZone?: string;
}

/** A cell as `toRows` gives it. */
export type WrittenCell = string | number | boolean | null;

/** Gives the cell that a codec turns back into `value`. It never gets `null` or `undefined`. */
export type Writer = (value: unknown) => WrittenCell | Refusal;

/** Reads the values of one column type in one notation. */
export interface Codec<Value = unknown> {
  /** Converts text, a `SheetCell` that is no error, or a value of the caller's own. It never gets a blank. */
  read(cell: unknown): Value | Refusal;
}
