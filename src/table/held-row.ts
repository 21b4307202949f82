import type { Cursor } from '../rows/cursor';
import { ListCursor, LocatedRow } from '../rows/list-cursor';

/** A copy of a row, which outlasts its cursor's next move. */
export interface HeldRow {
  /** As the cursor gave them, with their types. */
  readonly cells: readonly unknown[];
  readonly line: number;
  /** How many rows of the source are above it, blank and skipped ones included. */
  readonly index: number;
}

/** A cursor on a held row. */
export function cursorOn({ cells, line }: HeldRow, cursor = new ListCursor()): Cursor {
  cursor.load([new LocatedRow(cells, line)]).advance();
  return cursor;
}
