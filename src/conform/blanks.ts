import { plainDay, plainNumber } from '../convert/in-place';
import type { Shortcut } from '../convert/codec';
import { SheetCell } from '../convert/sheet-cell';
import { type Cursor, isVisible } from '../rows/cursor';

/** Tells which cells count as blank under one run's `nullValues`. */
export class Blanks {
  private readonly texts: ReadonlySet<string> | undefined;

  constructor(private readonly nullValues: readonly string[] = []) {
    this.texts = nullValues.length > 0 ? new Set(nullValues.map((text) => text.trim())) : undefined;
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
    if (from === 0 && this.texts === undefined && isVisible(row.codeAt(0))) return 0;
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

  /** Whether a shortcut would pass none of the `nullValues` as a value. */
  allows(shortcut: Shortcut): boolean {
    if (shortcut === 'text') return this.texts === undefined;
    const read = shortcut === 'number' || shortcut === 'integer' ? plainNumber : plainDay;
    return this.nullValues.every((text) => Number.isNaN(read(text.trim(), 0, text.trim().length)));
  }
}
