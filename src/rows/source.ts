import type { Cursor } from './cursor';

/** The method through which the package's own readers hand rows to `conform`. */
export const openCursors = Symbol('openCursors');

/** How far a reader has come. It keeps this up to date. */
export interface ByteProgress {
  bytes: number;
  totalBytes: number | undefined;
}

/** What one run tells a reader, and learns from it. */
export interface ReadRequest {
  /** Recognises the schema's header row, which settles the separator. */
  isHeader?: (cells: readonly string[]) => boolean;
  /** How many cells a row must have for the schema, where no header row tells. */
  neededWidth?: number;
  /** The first row is a header whose names do not matter. */
  startsWithHeader?: boolean;
  /** How many leading rows the run ignores. */
  skipRows?: number;
  signal?: AbortSignal;
  progress: ByteProgress;
}

/**
 * An input that gives a cursor for each stretch of rows at hand, to be drained before the next is asked for.
 * It may give the same cursor again. Ending the iteration closes the input.
 */
export interface CursorSource {
  [openCursors](request: ReadRequest): Iterable<Cursor> | AsyncIterable<Cursor>;
}
