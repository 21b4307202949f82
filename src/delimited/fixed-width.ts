const SPACE = 0x20;

/** Sets off the cells that follow the last column of fixed-width text, such as the notes of a rejects file. */
export const EXTRA_SEPARATOR = '\t';

const NOTES = /\t\d+\t/;

/**
 * Where the columns of a line end: at `end`, or at the line number that starts the notes of a rejects file.
 * Whoever corrects a row there may well shorten it, and the notes must not slide into its cells.
 */
export function columnsEnd(text: string, start: number, end: number): number {
  const notes = text.slice(start, end).search(NOTES);
  return notes < 0 ? end : start + notes;
}

/** The place that lies `count` characters after `start`, or `end`. A surrogate pair is one character. */
export function afterCharacters(codes: Uint16Array, start: number, count: number, end: number): number {
  let at = start;
  for (let left = count; left > 0 && at < end; left--) {
    at += (codes[at] & 0xfc00) === 0xd800 && (codes[at + 1] & 0xfc00) === 0xdc00 ? 2 : 1;
  }
  return at;
}

/** The first place from `start` on that holds no space, or `end`. */
export function afterSpaces(codes: Uint16Array, start: number, end: number): number {
  let at = start;
  while (at < end && codes[at] === SPACE) at++;
  return at;
}

/** `end`, less the spaces that stand before it and after `start`. */
export function beforeSpaces(codes: Uint16Array, start: number, end: number): number {
  let at = end;
  while (at > start && codes[at - 1] === SPACE) at--;
  return at;
}
