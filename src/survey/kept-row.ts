import { rawCells } from '../rows/cells';
import type { Cursor } from '../rows/cursor';
import { LocatedRow } from '../rows/located-row';
import type { Cell } from './cell';
import type { SampleRow } from './find-header';

/** A row of a file as a survey sees it, with its cells as they were read. */
export interface KeptRow extends SampleRow {
  readonly located: LocatedRow;
}

/** The cursor's row, in a form that outlasts its next move. */
export function keptRow(cursor: Cursor, rowsAbove: number, isBlank: (cell: unknown) => boolean): KeptRow {
  const raw = rawCells(cursor);
  const cells = raw.map((cell) => {
    const trimmed = typeof cell === 'string' ? cell.trim() : cell;
    return isBlank(trimmed) ? undefined : (trimmed as Cell);
  });
  return { line: cursor.line, rowsAbove, cells, located: new LocatedRow(raw, cursor.line) };
}
