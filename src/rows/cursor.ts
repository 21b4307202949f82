import type { StoredValues } from '../convert/fast/fast-reader';
import type { Scanner } from '../delimited/scanner';

/** The one view of an input that `conform` has: a place that moves from row to row. */
export interface Cursor {
  /** Moves to the next row. False when no more are at hand. */
  advance(): boolean;
  /** The row's line as the person with the file sees it. */
  readonly line: number;
  /** How many cells the row has. */
  readonly width: number;
  /** The names that come with the rows, where no row is a header. The same array for as long as they stay. */
  readonly headers: readonly string[] | undefined;
  /** Text, a `SheetCell` or the caller's own value; `undefined` beyond the row's end. */
  cell(index: number): unknown;

  // At most one of these is set. Each shows the fast paths how the cursor keeps its cells.
  /** The row is this scanner's record, up to `width`, so its cells can be read where they lie. */
  readonly scanner?: Scanner;
  /** The row is this list. */
  readonly cells?: ArrayLike<unknown>;
  /** The row is in a sheet, whose numbers and days can be read without making a cell. */
  readonly stored?: StoredValues;
}
