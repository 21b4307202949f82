import { sourceError, type SourceError } from '../errors';
import type { Area } from './book';
import { damaged } from './faults';

/** Excel's last row. A sheet may be taller only by the number of its values. */
const MAX_SHEET_HEIGHT = 2 ** 20;
/** No spreadsheet program allows more. */
export const MAX_SHEET_WIDTH = 2 ** 16;
/** Blank rows are padded until they add up to this, so that one stray value does not cost a sheet's whole area. */
export const MAX_BLANK_CELLS = 2 ** 22;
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
      throw sourceError('sheet-row-too-wide', { maxColumns: this.maxColumns }, { line: top + 1 });
    }
    if (!(right < MAX_SHEET_WIDTH)) throw outside();
    this.width = Math.max(this.width, right + 1);
    this.height = Math.max(this.height, bottom + 1);
    this.count += count;
  }

  /** Throws unless a sheet can be this tall. */
  check(): void {
    if (!(this.height <= MAX_SHEET_HEIGHT + this.count)) throw outside();
  }
}

function outside(): SourceError {
  return damaged('a cell lies outside its sheet');
}
