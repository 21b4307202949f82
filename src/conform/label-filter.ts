import { codeAt } from '../convert/in-place';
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
  /** By their last character: the ends, each reversed, and a bit for each letter that can come before it. */
  private readonly ends = new Map<number, string[]>();
  private readonly lastButOnes = new Int32Array(ASCII);

  /** The `ends` are of ASCII. */
  constructor(starts: readonly string[], ends: readonly string[]) {
    for (const start of starts) {
      for (const first of casesOf(start[0])) {
        for (const second of casesOf(start[1])) {
          const slot = slotOf(first, second);
          this.thirds[slot] |= bitsOf(start.charCodeAt(2));
          add(this.starts, slot, start);
        }
      }
    }
    for (const end of ends.map((each) => [...each].reverse().join(''))) {
      for (const last of casesOf(end[0])) {
        this.lastButOnes[last] |= bitsOf(end.charCodeAt(1));
        add(this.ends, last, end);
      }
    }
  }

  /** False if the first cell surely is filled, and has none of the starts and none of the ends. */
  admits(row: Cursor): boolean {
    const { scanner } = row;
    let first, second, last;
    if (scanner !== undefined) {
      const { bounds, codes, firstSlot } = scanner;
      const start = bounds[firstSlot];
      const end = bounds[firstSlot + 1];
      if (end - start < 2) return this.admitsAny(row);
      first = codes[start];
      second = codes[start + 1];
      last = codes[end - 1];
    } else {
      const cell = row.cells?.[0];
      // The template tells the engine that this is a string, whose length then needs no look-up.
      const text = typeof cell === 'string' ? `${cell}` : '';
      if (text.length < 2) return this.admitsAny(row);
      first = codeAt(text, 0);
      second = codeAt(text, 1);
      last = codeAt(text, text.length - 1);
    }
    const marks = this.thirds[slotOf(first, second)] | (last < ASCII ? this.lastButOnes[last] : 0);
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
    if (thirds !== 0 && (thirds & bitsOf(row.codeAt(2))) !== 0 && this.mayStart(row, slot, first))
      return true;
    const lastButOnes = last < ASCII ? this.lastButOnes[last] : 0;
    return lastButOnes !== 0 && (lastButOnes & bitsOf(row.codeAt(-2))) !== 0 && this.mayEnd(row, last);
  }

  private mayStart(row: Cursor, slot: number, first: number): boolean {
    // Other pairs of characters share the slot.
    return this.starts
      .get(slot)!
      .some((start) => agrees(start, row, 2, 1) && casesOf(start[0]).includes(first));
  }

  private mayEnd(row: Cursor, last: number): boolean {
    return this.ends.get(last)!.some((end) => agrees(end, row, 1, -1));
  }
}

/** False if a label and the first cell, read in a `direction` from the place `from` on, part in an ASCII letter. */
function agrees(label: string, row: Cursor, from: number, direction: 1 | -1): boolean {
  for (let at = from; at < label.length; at++) {
    const own = bitsOf(label.charCodeAt(at));
    const other = bitsOf(row.codeAt(direction > 0 ? at : -1 - at));
    if (own === ANY || other === ANY) return true;
    if (own !== other) return false;
  }
  return true;
}

function add(labels: Map<number, string[]>, key: number, label: string): void {
  if (!labels.get(key)?.push(label)) labels.set(key, [label]);
}

function casesOf(letter = '\0'): number[] {
  const [lower, upper] = [letter.toLowerCase().charCodeAt(0), letter.toUpperCase().charCodeAt(0)];
  const code = letter.charCodeAt(0);
  if (lower === upper && lower === code) return [code];
  return code === lower || code === upper ? [lower, upper] : [code, lower, upper];
}

/** One bit for an ASCII letter. Any other character may be ignored in a name, or stand for a letter. */
function bitsOf(code: number): number {
  const letter = code | LOWER_CASE_BIT;
  return letter >= A && letter <= Z ? 1 << (letter - A) : ANY;
}

function slotOf(outer: number, inner: number): number {
  return (outer * 131 + inner) & (SLOTS - 1);
}
