import type { Refusal } from './refusal';

/** How dates and numbers are written in a column. */
export interface Notation {
  format?: string | readonly string[];
  locale?: string;
  timeZone?: string;
  /** The first of the hundred years that two digits stand for, such as 1970. Without it, `15.03.24` needs a `format`. */
  twoDigitYears?: number;
}

/** Reads the values of one column type in one notation. It holds every rule of that type. */
export interface Codec<Value = unknown> {
  /** Converts text, a `SheetCell` that is no error, or a value of the caller's own. It never gets a blank. */
  read(cell: unknown): Value | Refusal;
}
