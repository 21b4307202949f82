import { codeAt } from '../convert/in-place';
import { type Cursor, isVisible } from '../rows/cursor';

const SLOTS = 1 << 13;
const ANY = -1;

/**
 * Tells from six characters that a row's first cell is none of some labels, in any case. Rows that repeat the header
 * or give a total are rare, and this spares the others a closer look.
 */
export class LabelFilter {
  /** By the two characters at one end of a label, a bit for each letter that can come next to them. */
  private readonly starts = new Int32Array(SLOTS);
  private readonly ends = new Int32Array(SLOTS);

  constructor(starts: readonly string[], ends: readonly string[]) {
    for (const start of starts) mark(this.starts, start[0], start[1], start[2]);
    for (const end of ends) mark(this.ends, end.at(-1), end.at(-2), end.at(-3));
  }

  /** False if the first cell surely has none of the starts and none of the ends. */
  admits(row: Cursor): boolean {
    const { scanner, cells } = row;
    if (scanner !== undefined) {
      const { bounds, codes } = scanner;
      const start = bounds[0];
      const end = bounds[1];
      if (end - start >= 2)
        return this.admitsCodes(row, codes[start], codes[start + 1], codes[end - 2], codes[end - 1]);
    } else if (cells !== undefined && typeof cells[0] === 'string') {
      // The template tells the engine that this is a string, whose length then needs no look-up.
      const text = `${cells[0]}`;
      const end = text.length;
      if (end >= 2)
        return this.admitsCodes(
          row,
          codeAt(text, 0),
          codeAt(text, 1),
          codeAt(text, end - 2),
          codeAt(text, end - 1),
        );
    }
    return this.admitsCodes(row, row.codeAt(0), row.codeAt(1), row.codeAt(-2), row.codeAt(-1));
  }

  private admitsCodes(row: Cursor, first: number, second: number, lastButOne: number, last: number): boolean {
    if (!isVisible(first) || !isVisible(last)) return true;
    const afterStart = this.starts[slotOf(first, second)];
    const beforeEnd = this.ends[slotOf(last, lastButOne)];
    if ((afterStart | beforeEnd) === 0) return false;
    return (afterStart & bitsOf(row.codeAt(2))) !== 0 || (beforeEnd & bitsOf(row.codeAt(-3))) !== 0;
  }
}

function mark(marks: Int32Array, outer = '\0', inner = '\0', next = '\0'): void {
  const cases = (letter: string): number[] =>
    [letter, letter.toLowerCase(), letter.toUpperCase()].map((each) => each.charCodeAt(0));
  for (const first of cases(outer)) {
    for (const second of cases(inner)) marks[slotOf(first, second)] |= bitsOf(next.charCodeAt(0));
  }
}

/** One bit for an ASCII letter. Any other character may be ignored in a name, or stand for a letter. */
function bitsOf(code: number): number {
  const letter = (code | 0x20) - 0x61;
  return letter >= 0 && letter < 26 ? 1 << letter : ANY;
}

function slotOf(outer: number, inner: number): number {
  return (outer * 131 + inner) & (SLOTS - 1);
}
