import { sourceError, type SourceError } from '../errors';

/** The most bytes that are unpacked into memory, unless `maxUnpackedSize` is given. */
export const DEFAULT_HELD_SIZE = 256 * 2 ** 20;
const MAX_STREAMED_SIZE = 2 ** 31;
/** Most sheets unpack to 5 to 30 times their size, and one of repeated flags to 150. A bomb comes near 1,000. */
const MAX_STREAMED_RATIO = 300;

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

  /** The most that so many packed bytes of a streamed part may unpack to, when no limit was given. */
  streamedLimit(packedSize: number): number {
    return Math.min(Math.max(packedSize * MAX_STREAMED_RATIO, this.limit), MAX_STREAMED_SIZE);
  }

  exceeded(limit = this.limit): SourceError {
    return sourceError('workbook-too-large', { limit });
  }
}
