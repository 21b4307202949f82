import { type Cursor, isVisible } from '../rows/cursor';

const SLOTS = 1 << 13;
const STARTS = 1;
const ENDS = 2;

/**
 * Tells from four characters that a row's first cell is none of some labels, in any case. Rows that repeat the header
 * or give a total are rare, and this spares the others a closer look.
 */
export class LabelFilter {
  private readonly marks = new Uint8Array(SLOTS);

  constructor(starts: readonly string[], ends: readonly string[]) {
    for (const start of starts) this.mark(start.slice(0, 2), STARTS);
    for (const end of ends) this.mark(end.slice(-2), ENDS);
  }

  /** False if the first cell surely has none of the starts and none of the ends. */
  admits(row: Cursor): boolean {
    const first = row.codeAt(0);
    const last = row.codeAt(-1);
    if (!isVisible(first) || !isVisible(last)) return true;
    const { marks } = this;
    return (
      (marks[slotOf(first, row.codeAt(1))] & STARTS) !== 0 ||
      (marks[slotOf(row.codeAt(-2), last)] & ENDS) !== 0
    );
  }

  private mark(pair: string, mark: number): void {
    const cases = (letter = '\0'): number[] =>
      [letter, letter.toLowerCase(), letter.toUpperCase()].map((each) => each.charCodeAt(0));
    for (const first of cases(pair[0])) {
      for (const second of cases(pair[1])) this.marks[slotOf(first, second)] |= mark;
    }
  }
}

function slotOf(first: number, second: number): number {
  return (first * 131 + second) & (SLOTS - 1);
}
