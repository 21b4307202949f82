import type { ByteRange, Margins } from '../part-job';

/** The most bytes of the file's start that a job carries. Of those after its range, it carries a quarter as many. */
export const MARGIN_SIZE = 1 << 14;
/** Keeps an import of very many parts small in the queue. */
const MOST_BYTES = 1 << 24;

/**
 * The margins of each range. `openings` has the first `MARGIN_SIZE` bytes of what stands before the first range, and
 * then those of each range.
 */
export function marginsOf(ranges: readonly ByteRange[], openings: readonly Buffer[]): Margins[] {
  const size = Math.min(MARGIN_SIZE, Math.floor(MOST_BYTES / ranges.length));
  function from(first: number, length: number): string {
    const pieces: Buffer[] = [];
    for (let at = first, left = length; left > 0 && at < openings.length; left -= openings[at++].length) {
      pieces.push(openings[at].subarray(0, left));
    }
    return Buffer.concat(pieces).toString('base64');
  }
  const start = from(0, size);
  return ranges.map((_, part) => ({ start, after: from(part + 2, size >> 2) }));
}
