import { codeAt } from '../convert/in-place';
import { type Cursor, VISIBLE } from '../rows/cursor';

const SLOTS = 1 << 14;
const ANY = -1;
const [A, Z, LOWER_CASE_BIT] = [0x61, 0x7a, 0x20];

/**
 * Tells from a few characters that a row's first cell is filled, and is none of some labels in any case. Rows that
 * repeat the header or give a total are rare, and this spares the others a closer look.
 */
export class LabelFilter {
  private readonly starts: LabelEnds;
  private readonly ends: LabelEnds;

  constructor(starts: readonly string[], ends: readonly string[]) {
    this.starts = new LabelEnds(starts, 0, 1);
    this.ends = new LabelEnds(
      ends.map((end) => [...end].reverse().join('')),
      -1,
      -1,
    );
  }

  /** False if the first cell surely is filled, and has none of the starts and none of the ends. */
  admits(row: Cursor): boolean {
    const { scanner } = row;
    return scanner === undefined ? this.admitsListed(row, row.cells?.[0]) : this.admitsScanned(row, scanner);
  }

  private admitsScanned(row: Cursor, { bounds, codes, firstSlot }: NonNullable<Cursor['scanner']>): boolean {
    const start = bounds[firstSlot];
    const end = bounds[firstSlot + 1];
    if (end - start < 2) return this.admitsAny(row);
    return this.admitsCodes(row, codes[start], codes[start + 1], codes[end - 2], codes[end - 1]);
  }

  private admitsListed(row: Cursor, cell: unknown): boolean {
    if (typeof cell !== 'string') return this.admitsAny(row);
    // The template tells the engine that this is a string, whose length then needs no look-up.
    const text = `${cell}`;
    const end = text.length;
    if (end < 2) return this.admitsAny(row);
    return this.admitsCodes(
      row,
      codeAt(text, 0),
      codeAt(text, 1),
      codeAt(text, end - 2),
      codeAt(text, end - 1),
    );
  }

  private admitsAny(row: Cursor): boolean {
    return this.admitsCodes(row, row.codeAt(0), row.codeAt(1), row.codeAt(-2), row.codeAt(-1));
  }

  private admitsCodes(row: Cursor, first: number, second: number, lastButOne: number, last: number): boolean {
    return (
      (VISIBLE[first] & VISIBLE[last]) === 0 ||
      this.starts.admits(row, first, second) ||
      this.ends.admits(row, last, lastButOne)
    );
  }
}

/** Labels as they are read from one end of the cell: from its offset `outermost` on, in steps of `inwards`. */
class LabelEnds {
  /** By the slot of their first two characters: a bit for each letter that can come third, and the labels. */
  private readonly thirds = new Int32Array(SLOTS);
  private readonly labels = new Map<number, string[]>();

  constructor(
    labels: readonly string[],
    private readonly outermost: number,
    private readonly inwards: number,
  ) {
    for (const label of labels) {
      for (const outer of casesOf(label[0])) {
        for (const inner of casesOf(label[1])) {
          const slot = slotOf(outer, inner);
          this.thirds[slot] |= bitsOf(label.charCodeAt(2));
          if (!this.labels.get(slot)?.push(label)) this.labels.set(slot, [label]);
        }
      }
    }
  }

  admits(row: Cursor, outer: number, inner: number): boolean {
    const slot = slotOf(outer, inner);
    return this.thirds[slot] !== 0 && this.goesOn(row, slot, outer);
  }

  private goesOn(row: Cursor, slot: number, outer: number): boolean {
    if ((this.thirds[slot] & bitsOf(row.codeAt(this.outermost + 2 * this.inwards))) === 0) return false;
    // Other pairs of characters share the slot.
    return this.labels
      .get(slot)!
      .some((label) => this.agrees(label, row) && casesOf(label[0]).includes(outer));
  }

  /** False if the two part in an ASCII letter. */
  private agrees(label: string, row: Cursor): boolean {
    for (let at = 2; ; at++) {
      const own = bitsOf(label.charCodeAt(at));
      const other = bitsOf(row.codeAt(this.outermost + at * this.inwards));
      if (own === ANY || other === ANY) return true;
      if (own !== other) return false;
    }
  }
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
