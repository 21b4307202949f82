import { ESCAPED as ESCAPED_FORM, FIELD_SLOTS as SLOTS, type Scanner } from '../delimited/scanner';

// For those who read the bounds of a cursor's `scanner`. Compiled to CommonJS, a re-export is a getter, which would
// make every call of `isVisible` a slow look-up.
export const [ESCAPED, FIELD_SLOTS] = [ESCAPED_FORM, SLOTS];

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

  /** Shortcut: text that needs no trimming. */
  text(index: number): string;
  /** Shortcut: see `plainNumber`. */
  number(index: number): number;
  /** Shortcut: see `plainInteger`. */
  integer(index: number): number;
  /** Shortcut: see `plainDay`. */
  day(index: number): number;
}

/** Whether `trim` surely leaves this character. It says no to a few that `trim` would leave. */
export function isVisible(code: number): boolean {
  // Kept this short so that the engine always inlines it.
  return code < 0x7f ? code > 0x20 : isVisibleBeyondAscii(code);
}

function isVisibleBeyondAscii(code: number): boolean {
  if (code < 0x1680) return code !== 0xa0;
  return code > 0x3000 ? code !== 0xfeff : code > 0x205f && code < 0x3000;
}
