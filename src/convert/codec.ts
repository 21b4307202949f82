import type { Refusal } from './refusal';

/** How dates and numbers are written in a column. */
export interface Notation {
  format?: string | readonly string[];
  locale?: string;
  timeZone?: string;
}

/** Reads the values of one column type in one notation. It holds every rule of that type. */
export interface Codec<Value = unknown> {
  /** Converts text, a `SheetCell` that is no error, or a value of the caller's own. It never gets a blank. */
  read(cell: unknown): Value | Refusal;
}
