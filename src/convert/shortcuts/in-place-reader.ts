import { codeAt } from '../in-place';

/**
 * Reads the commonest spellings of a codec's values from a stretch of text, without cutting it out. It holds no rule
 * of its own: it gives what the codec would, or `undefined`, which leaves the cell to the codec.
 */
export interface InPlaceReader<Value = unknown> {
  /** `codes` are the code units of `text`. The stretch may be empty. */
  read(codes: Uint16Array, start: number, end: number, text: string): Value | undefined;
  /** Is shown a text that it left to the codec and that raised no doubt, so that it may read the next one like it. */
  learn?(text: string): void;
}

/** The longest string that `readWhole` tries. */
export const LONGEST_WHOLE = 64;
const scratch = new Uint16Array(LONGEST_WHOLE + 1);

/** What the reader makes of a whole string. */
export function readWhole<Value>(reader: InPlaceReader<Value>, text: string): Value | undefined {
  const { length } = text;
  if (length > LONGEST_WHOLE) return undefined;
  for (let at = 0; at < length; at++) scratch[at] = codeAt(text, at);
  return reader.read(scratch, 0, length, text);
}
