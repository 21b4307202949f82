import type { Dialect } from '../delimited/dialect';
import { Scanner } from '../delimited/scanner';
import { type Cursor, rawCells, TextCursor } from '../rows/cursor';

/** A row as it was read. The cursor has moved on by the time that the database refuses it. */
export type KeptCells = unknown[] | KeptText;

/** Keeps the cursor's row. */
export function keepCells(cursor: Cursor): KeptCells {
  if (!(cursor instanceof TextCursor)) return rawCells(cursor);
  return new KeptText(cursor.scanner.recordText(), cursor.scanner.dialect);
}

/** About how many characters a row has. */
export function sizeOf(kept: KeptCells): number {
  if (kept instanceof KeptText) return kept.text.length;
  return kept.reduce<number>((sum, cell) => sum + (typeof cell === 'string' ? cell.length : 0), 0);
}

/** Most rows are never asked for, so one piece of text stands in for their cells. */
class KeptText {
  constructor(
    readonly text: string,
    private readonly dialect: Dialect,
  ) {}

  cells(): unknown[] {
    const scanner = new Scanner(this.dialect);
    scanner.push(this.text);
    scanner.end();
    const cursor = new TextCursor(scanner);
    cursor.advance();
    return rawCells(cursor);
  }
}
