import { sourceError, type SourceError } from '../errors';
import type { Area } from './book';
import { damaged } from './faults';

/** The most bytes that are unpacked into memory, unless `maxUnpackedSize` is given. */
export const DEFAULT_HELD_SIZE = 256 * 2 ** 20;
const MOST_STREAMED = 2 ** 31;
/** Real sheets unpack to 5 to 30 times their size. */
const HIGHEST_STREAMED_RATIO = 100;

/** Excel's last row. Only a sheet that has the values to fill them may have more. */
const MOST_ROWS = 2 ** 20;
/** No spreadsheet program allows more. */
export const MOST_COLUMNS = 2 ** 16;
/** Blank rows are padded until they add up to this, so that one stray value does not cost a sheet's whole area. */
export const MOST_BLANK_CELLS = 2 ** 22;
/** The rows of a wider sheet count against `maxUnpackedSize`. */
export const WIDE_SHEET = 1024;

/** Counts what one workbook unpacks to: all of it against `maxUnpackedSize`, or without one what memory holds. */
export class UnpackBudget {
  readonly isExplicit: boolean;
  private readonly limit: number;

  constructor(
    private readonly maxUnpackedSize: number | undefined,
    private spent = 0,
  ) {
    this.isExplicit = maxUnpackedSize !== undefined;
    this.limit = maxUnpackedSize ?? DEFAULT_HELD_SIZE;
  }

  get left(): number {
    return this.limit - this.spent;
  }

  /** Throws if these bytes are more than what is left. */
  spend(bytes: number): void {
    this.checkRoomFor(bytes);
    this.spent += bytes;
  }

  /** The same for bytes that are held only for a while. */
  checkRoomFor(bytes: number): void {
    if (bytes > this.left) throw this.exceeded();
  }

  /** A budget for a trial, whose spending does not count here. */
  copy(): UnpackBudget {
    return new UnpackBudget(this.maxUnpackedSize, this.spent);
  }

  /** The most that a part of this size may unpack to, if it only passes through and no limit was given. */
  streamedLimit(packedSize: number): number {
    return Math.min(Math.max(packedSize * HIGHEST_STREAMED_RATIO, this.limit), MOST_STREAMED);
  }

  exceeded(limit = this.limit): SourceError {
    return sourceError('workbook-too-large', { limit });
  }
}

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
