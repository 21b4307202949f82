import type { StoredValues } from '../convert/fast/fast-reader';
import type { Scanner } from '../delimited/scanner';

/**
 * The one view of an input that `conform` has: a place that moves from row to row.
 *
 * The shortcuts read a cell's commonest form with as little work as the input allows. Each gives `''` or `NaN`
 * for anything else, a blank or padded cell included, and the caller then takes the whole path through `cell`.
 */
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
  /** The code of a character of the first cell, counted from its end if negative; 0 if that is not at hand. */
  codeAt(offset: number): number;

  /** Set if the row is this scanner's record, up to `width`. Its cells can then be read where they stand. */
  readonly scanner?: Scanner;
  /** Set if the row is a list of cells, of which `text` gives the strings alone. */
  readonly cells?: ArrayLike<unknown>;
  /** Set if the row is in a sheet, whose numbers and days can be read without making a cell. */
  readonly stored?: StoredValues;

  /** Shortcut: text that needs no trimming. */
  text(index: number): string;
  /** Shortcut: see `plainNumber`. */
  number(index: number): number;
  /** Shortcut: see `plainInteger`. */
  integer(index: number): number;
  /** Shortcut: see `plainDay`. */
  day(index: number): number;
}

/** By a character's code, 1 if `trim` surely leaves it. It has 0 for a few that `trim` would leave. */
export const VISIBLE: Uint8Array = new Uint8Array(0x10000).fill(1, 0x21).fill(0, 0x1680, 0x2060);
VISIBLE[0xa0] = VISIBLE[0x3000] = VISIBLE[0xfeff] = 0;

/** What `VISIBLE` says of a character. */
export function isVisible(code: number): boolean {
  return VISIBLE[code] === 1;
}
