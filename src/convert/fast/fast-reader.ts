// Design: most cells have one of a few spellings, and a codec is slow for them, since it needs the cell cut out and
// runs regular expressions on it. A fast reader reads those spellings from the code units where they lie. It holds no
// rule: it gives exactly what the codec would, or `undefined`, which leaves the cell to the codec.

/** The longest string that `readString` copies. */
export const MAX_STRING_LENGTH = 64;

/** A reader may look one place past a cell's end. */
const buffer = new Uint16Array(MAX_STRING_LENGTH + 1);

/** Reads the commonest spellings of one column's values, with a method for each way in which a cursor keeps cells. */
export abstract class FastReader<Value = unknown> {
  /** Reads the cell from `start` to `end`, which may be empty. `codes` are the code units of `text`. */
  abstract read(codes: Uint16Array, start: number, end: number, text: string): Value | undefined;

  /**
   * Reads a cell that is a string of its own, by copying its code units. The copy would cost arrays in memory a quarter
   * of their speed, so the readers of numbers and dates take `-12.5` and `2024-03-15` straight from the string.
   */
  readString(text: string): Value | undefined {
    const { length } = text;
    if (length > MAX_STRING_LENGTH) return undefined;
    for (let at = 0; at < length; at++) buffer[at] = codeAt(text, at);
    return this.read(buffer, 0, length, text);
  }

  /** Reads a number or a day that a sheet stores as such. */
  readStored?(row: StoredValues, position: number): Value | undefined;

  /** Gets a text that the codec has read without a doubt, so that it can read the next text of that shape itself. */
  learn?(text: string): void;
}

/** The values of a sheet's row. Making a `SheetCell` of each would spell its text, which most columns never need. */
export interface StoredValues {
  /** The cell's number, if it has no unit and is exact. Else `NaN`. */
  numberAt(position: number): number;
  /** The start of the cell's day, in milliseconds since 1970, if it is a date without a time. Else `NaN`. */
  dayAt(position: number): number;
}

/** `text.charCodeAt` is looked up slowly in code that has seen many of the engine's kinds of string. This never is. */
export function codeAt(text: string, at: number): number {
  return String.prototype.charCodeAt.call(text, at);
}
