import { codeAt } from '../convert/in-place';
import { type Cursor, isVisible, VISIBLE } from '../rows/cursor';

const SLOTS = 1 << 14;
const [START, END] = [1, 2];
const [A, Z, LOWER_CASE_BIT] = [0x61, 0x7a, 0x20];

/**
 * Tells from a few characters that a row's first cell is filled, and is none of some labels in any case. Rows that
 * repeat the header or give a total are rare, and this spares the others a closer look.
 */
export class LabelFilter {
  /** By the two characters at one end of a label, the labels that have them, each read from that end. */
  private readonly starts = new Map<number, string[]>();
  private readonly ends = new Map<number, string[]>();
  /** Says for most pairs of characters that those maps do not have them. */
  private readonly sieve = new Uint8Array(SLOTS);

  constructor(starts: readonly string[], ends: readonly string[]) {
    for (const start of starts) this.mark(START, start);
    for (const end of ends) this.mark(END, [...end].reverse().join(''));
  }

  /** False if the first cell surely is filled, and has none of the starts and none of the ends. */
  admits(row: Cursor): boolean {
    const { scanner } = row;
    if (scanner === undefined) return this.admitsCells(row, row.cells?.[0]);
    const { bounds, codes, firstSlot } = scanner;
    const start = bounds[firstSlot];
    const end = bounds[firstSlot + 1];
    return (
      (end - start < 2 || this.passes(codes[start], codes[start + 1], codes[end - 2], codes[end - 1])) &&
      this.admitsOnCloserLook(row)
    );
  }

  private admitsCells(row: Cursor, cell: unknown): boolean {
    if (typeof cell !== 'string') return this.admitsOnCloserLook(row);
    // The template tells the engine that this is a string, whose length then needs no look-up.
    const { length } = `${cell}`;
    return (
      (length < 2 ||
        this.passes(codeAt(cell, 0), codeAt(cell, 1), codeAt(cell, length - 2), codeAt(cell, length - 1))) &&
      this.admitsOnCloserLook(row)
    );
  }

  private passes(first: number, second: number, lastButOne: number, last: number): boolean {
    const { sieve } = this;
    const marks = (sieve[slotOf(first, second)] & START) | (sieve[slotOf(last, lastButOne)] & END);
    return marks !== 0 || (VISIBLE[first] & VISIBLE[last]) === 0;
  }

  private admitsOnCloserLook(row: Cursor): boolean {
    const [first, last] = [row.codeAt(0), row.codeAt(-1)];
    if (!isVisible(first) || !isVisible(last)) return true;
    return (
      this.starts.get(pairOf(first, row.codeAt(1)))?.some((label) => mayGoOn(label, row, START)) ||
      (this.ends.get(pairOf(last, row.codeAt(-2)))?.some((label) => mayGoOn(label, row, END)) ?? false)
    );
  }

  private mark(side: number, label: string): void {
    const labels = side === START ? this.starts : this.ends;
    const cases = (letter = '\0'): Set<number> =>
      new Set([letter, letter.toLowerCase(), letter.toUpperCase()].map((each) => each.charCodeAt(0)));
    for (const outer of cases(label[0])) {
      for (const inner of cases(label[1])) {
        const pair = pairOf(outer, inner);
        if (!labels.get(pair)?.push(label)) labels.set(pair, [label]);
        this.sieve[slotOf(outer, inner)] |= side;
      }
    }
  }
}

/** False if the two part in an ASCII letter. Any other character may be ignored in a name, or stand for a letter. */
function mayGoOn(label: string, row: Cursor, side: number): boolean {
  for (let at = 2; at < label.length; at++) {
    const own = label.charCodeAt(at) | LOWER_CASE_BIT;
    const other = row.codeAt(side === START ? at : -1 - at) | LOWER_CASE_BIT;
    if (own < A || own > Z || other < A || other > Z) return true;
    if (own !== other) return false;
  }
  return true;
}

function pairOf(outer: number, inner: number): number {
  return (outer << 16) | inner;
}

function slotOf(outer: number, inner: number): number {
  return ((outer << 7) + inner) & (SLOTS - 1);
}
