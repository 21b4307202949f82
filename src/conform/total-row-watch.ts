import type { Cursor } from '../rows/cursor';

const TOTAL = /^\s*(?:(?:grand |sub-? ?)?totals?|sum)(?![\p{L}\p{N}])/iu;
const LOWER_CASE_BIT = 0x20;
const [G, S, T] = [0x67, 0x73, 0x74];

/** Remembers whether the latest data row looks like a total, at the price of one comparison for most rows. */
export class TotalRowWatch {
  private line = 0;

  /** Notes a row whose first cell that is not blank is at `index`. */
  see(row: Cursor, index: number): void {
    this.line = 0;
    const initial = index === 0 ? row.codeAt(0) : 0;
    const letter = initial | LOWER_CASE_BIT;
    if (initial > 0x20 && letter !== T && letter !== S && letter !== G) return;
    const cell = row.cell(index);
    if (typeof cell !== 'string' || !TOTAL.test(cell)) return;
    this.line = row.line;
  }

  /** Warns if the last row was one. */
  finish(onWarning: (total: { line?: number }) => void): void {
    if (this.line > 0) onWarning({ line: this.line });
  }
}
