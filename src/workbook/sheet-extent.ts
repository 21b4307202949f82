import { SourceError } from '../errors';
import type { Area } from './book';
import { damaged } from './faults';

/** Excel's last row. Only a sheet that has the values to fill them may have more. */
const MOST_ROWS = 2 ** 20;
/** No spreadsheet program allows more. */
export const MOST_COLUMNS = 2 ** 16;
/** Blank rows are padded until they add up to this, so that one stray value does not cost a sheet's whole area. */
export const MOST_BLANK_CELLS = 2 ** 22;
/** The rows of a wider sheet count against `maxUnpackedSize`. */
export const WIDE_SHEET = 1024;

/** How far the values of a sheet reach. */
export class SheetExtent {
  width = 0;
  height = 0;
  private count = 0;

  constructor(private readonly maxColumns: number) {}

  /** Takes in an area that has `count` values. */
  add({ top, left, bottom, right }: Area, count = 1): void {
    if (!(top >= 0 && left >= 0)) throw outside();
    if (right >= this.maxColumns) {
      const message = `the row has more cells than maxColumns (${this.maxColumns})`;
      throw new SourceError('limit', message, { line: top + 1 });
    }
    if (!(right < MOST_COLUMNS)) throw outside();
    this.width = Math.max(this.width, right + 1);
    this.height = Math.max(this.height, bottom + 1);
    this.count += count;
  }

  /** Throws unless a sheet can be this tall. */
  check(): void {
    if (!(this.height <= MOST_ROWS + this.count)) throw outside();
  }
}

function outside(): SourceError {
  return damaged('a cell lies outside its sheet');
}
