import { sourceError, type SourceError } from '../errors';
import type { Area } from './book';
import { damaged } from './faults';

/** The most bytes that are unpacked into memory, unless `maxUnpackedSize` is given. */
export const DEFAULT_HELD_SIZE = 256 * 2 ** 20;
const MAX_STREAMED_SIZE = 2 ** 31;
/** Real sheets unpack to 5 to 30 times their size. */
const MAX_STREAMED_RATIO = 100;

/** Excel's last row. A sheet may be taller only by the number of its values. */
const MAX_SHEET_HEIGHT = 2 ** 20;
/** No spreadsheet program allows more. */
export const MAX_SHEET_WIDTH = 2 ** 16;
/** Blank rows are padded until they add up to this, so that one stray value does not cost a sheet's whole area. */
export const MAX_BLANK_CELLS = 2 ** 22;
/** The rows of a wider sheet count against `maxUnpackedSize`. */
export const WIDE_SHEET = 1024;

/**
 * Counts what one workbook unpacks to. A given `maxUnpackedSize` limits all of it, and the default only what is
 * held in memory.
 */
export class UnpackBudget {
  /** The caller gave `maxUnpackedSize`. */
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

  /** Like `spend`, for bytes that are held only for a while, and so are not counted. */
  checkRoomFor(bytes: number): void {
    if (bytes > this.left) throw this.exceeded();
  }

  /** A budget for a trial, whose spending does not count here. */
  copy(): UnpackBudget {
    return new UnpackBudget(this.maxUnpackedSize, this.spent);
  }

  /** The most that a streamed part of this size may unpack to, when no limit was given. */
  streamedLimit(packedSize: number): number {
    return Math.min(Math.max(packedSize * MAX_STREAMED_RATIO, this.limit), MAX_STREAMED_SIZE);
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
