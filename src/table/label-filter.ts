import { codeAt } from '../convert/fast/fast-reader';
import { type Cursor, VISIBLE } from '../rows/cursor';

const SLOTS = 1 << 14;
const ANY = -1;
const [A, Z, LOWER_CASE_BIT] = [0x61, 0x7a, 0x20];
const ASCII = 0x80;
/** An import is looked up at each use, where the engine takes this for a constant. */
const visible = VISIBLE;

/**
 * Tells from a few characters that a row's first cell is filled, and is none of some labels in any case. Rows that
 * repeat the header or give a total are rare, and this spares the others a closer look.
 */
export class LabelFilter {
  /** By the slot of their first two characters: the starts, and a bit for each letter that can come third. */
  private readonly starts = new Map<number, string[]>();
  private readonly thirds = new Int32Array(SLOTS);
  /** By the last character of an end, a bit for each one that can come before it. */
  private readonly lastButOnes = new Int32Array(ASCII);

  /** The `ends` are of ASCII, in lower case. */
  constructor(
    starts: readonly string[],
    private readonly ends: readonly string[],
  ) {
    for (const start of starts) {
      for (const first of casesOf(start[0])) {
        for (const second of casesOf(start[1])) {
          const slot = slotOf(first, second);
          this.thirds[slot] |= letterBitsOf(start.charCodeAt(2));
          if (!this.starts.get(slot)?.push(start)) this.starts.set(slot, [start]);
        }
      }
    }
    for (const end of ends) {
      const before = end.length > 1 ? endBitOf(end.charCodeAt(end.length - 2)) : ANY;
      for (const last of casesOf(end.at(-1))) this.lastButOnes[last] |= before;
    }
  }

  /** False if the first cell surely is filled, and has none of the starts and none of the ends. */
  admits(row: Cursor): boolean {
    const { scanner } = row;
    let first, second, lastButOne, last;
    if (scanner !== undefined) {
      const { bounds, codes, firstSlot } = scanner;
      const start = bounds[firstSlot];
      const end = bounds[firstSlot + 1];
      if (end - start < 2) return this.admitsAny(row);
      first = codes[start];
      second = codes[start + 1];
      lastButOne = codes[end - 2];
      last = codes[end - 1];
    } else {
      const cell = row.cells?.[0];
      // The template tells the engine that this is a string, whose length then needs no look-up.
      const text = typeof cell === 'string' ? `${cell}` : '';
      if (text.length < 2) return this.admitsAny(row);
      first = codeAt(text, 0);
      second = codeAt(text, 1);
      lastButOne = codeAt(text, text.length - 2);
      last = codeAt(text, text.length - 1);
    }
    const marks = this.thirds[slotOf(first, second)] | this.endMarks(lastButOne, last);
    return (
      (marks !== 0 || (visible[first] & visible[last]) === 0) && this.admitsCodes(row, first, second, last)
    );
  }

  private admitsAny(row: Cursor): boolean {
    return this.admitsCodes(row, row.codeAt(0), row.codeAt(1), row.codeAt(-1));
  }

  private admitsCodes(row: Cursor, first: number, second: number, last: number): boolean {
    if ((visible[first] & visible[last]) === 0) return true;
    const slot = slotOf(first, second);
    const thirds = this.thirds[slot];
    if (thirds !== 0 && (thirds & letterBitsOf(row.codeAt(2))) !== 0 && this.mayStart(row, slot, first))
      return true;
    return this.endMarks(row.codeAt(-2), last) !== 0 && this.ends.some((end) => endsWith(end, row));
  }

  private mayStart(row: Cursor, slot: number, first: number): boolean {
    // Other pairs of characters share the slot.
    return this.starts.get(slot)!.some((start) => agrees(start, row) && casesOf(start[0]).includes(first));
  }

  private endMarks(lastButOne: number, last: number): number {
    return this.lastButOnes[last & (ASCII - 1)] & endBitOf(lastButOne);
  }
}

/** False if a label and the first cell, from their third character on, part in an ASCII letter. */
function agrees(label: string, row: Cursor): boolean {
  for (let at = 2; at < label.length; at++) {
    const own = letterBitsOf(label.charCodeAt(at));
    const other = letterBitsOf(row.codeAt(at));
    if (own === ANY || other === ANY) return true;
    if (own !== other) return false;
  }
  return true;
}

function endsWith(end: string, row: Cursor): boolean {
  for (let at = 1; at <= end.length; at++) {
    if ((row.codeAt(-at) | LOWER_CASE_BIT) !== end.charCodeAt(end.length - at)) return false;
  }
  return true;
}

function casesOf(letter = '\0'): number[] {
  const [lower, upper] = [letter.toLowerCase().charCodeAt(0), letter.toUpperCase().charCodeAt(0)];
  const code = letter.charCodeAt(0);
  if (lower === upper && lower === code) return [code];
  return code === lower || code === upper ? [lower, upper] : [code, lower, upper];
}

/** One bit for an ASCII letter. Any other character may be ignored in a name, or stand for a letter. */
function letterBitsOf(code: number): number {
  const letter = code | LOWER_CASE_BIT;
  return letter >= A && letter <= Z ? 1 << (letter - A) : ANY;
}

/** The same for both cases of a letter. Other characters share it. */
function endBitOf(code: number): number {
  return 1 << (code & 31);
}

function slotOf(outer: number, inner: number): number {
  return (outer * 131 + inner) & (SLOTS - 1);
}
