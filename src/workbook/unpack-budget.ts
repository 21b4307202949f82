import { SourceError } from '../errors';

/** The most bytes that are unpacked into memory, unless `maxUnpackedSize` is given. */
export const DEFAULT_HELD_SIZE = 256 * 2 ** 20;
const MOST_STREAMED = 2 ** 31;
/** Real sheets unpack to 5 to 30 times their size. */
const HIGHEST_STREAMED_RATIO = 100;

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
    return new SourceError('limit', `the workbook unpacks to more than maxUnpackedSize (${limit} bytes)`);
  }
}
