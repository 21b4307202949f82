import { SheetCell } from '../convert/sheet-cell';
import type { Cursor } from '../rows/cursor';

/** Knows which cells count as blank under one run's `nullValues`. */
export class Blanks {
  /** The length of the longest of the `nullValues`. */
  readonly longest: number;
  /** Whether any of the `nullValues` has a digit, and might be taken for a number or a date. */
  readonly hasDigits: boolean;
  /** The `nullValues`, trimmed, if there are any. */
  readonly texts: ReadonlySet<string> | undefined;

  constructor(nullValues: readonly string[] = []) {
    this.texts = nullValues.length > 0 ? new Set(nullValues.map((text) => text.trim())) : undefined;
    this.longest = nullValues.reduce((most, text) => Math.max(most, text.trim().length), 0);
    this.hasDigits = nullValues.some((text) => /\d/.test(text));
  }

  /** Whether a value, as it is, is blank. */
  isBlank(value: unknown): boolean {
    if (value === '' || value === null || value === undefined) return true;
    if (this.texts === undefined) return false;
    return this.texts.has(value instanceof SheetCell ? value.text : (value as string));
  }

  /** Whether a cell is blank once it is trimmed. */
  isBlankCell(cell: unknown): boolean {
    return this.isBlank(typeof cell === 'string' ? cell.trim() : cell);
  }

  /** The position of the row's first cell, from `from` on, that is not blank; -1 if there is none. */
  firstFilled(row: Cursor, from = 0): number {
    for (let index = from; index < row.width; index++) {
      if (!this.isBlankCell(row.cell(index))) return index;
    }
    return -1;
  }

  /** How many of the row's cells are not blank. */
  countFilled(row: Cursor): number {
    let count = 0;
    for (let index = 0; index < row.width; index++) if (!this.isBlankCell(row.cell(index))) count++;
    return count;
  }
}
