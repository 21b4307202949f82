import { cellsOf } from '../rows/cells';
import type { Cursor } from '../rows/cursor';
import { type CursorSource, openCursors, plainRequest, type ReadRequest, releaseInput } from '../rows/source';
import { Pacer } from '../sequence/pacer';
import { checkInput, closeUnread, type Input } from './input';
import { type ReadOptions, readSettings, type ReadSettings } from './read-options';
import { streamCursors } from './stream-cursors';

const ROWS_BETWEEN_LOOKS = 256;

/**
 * Streams the rows of a CSV file or a workbook, gzipped, zipped or not. The kind, the encoding and the separator come
 * from the content. Nothing is opened until the result is iterated, and `conform` learns the true line numbers.
 *
 * @example
 * for await (const transmitter of conform(Transmitter, readRows('transmitters.csv'))) console.log(transmitter);
 */
export function readRows(input: Input, options: ReadOptions = {}): AsyncIterable<string[]> {
  checkInput('readRows', input);
  try {
    return new StreamedRows(input, readSettings('readRows', options));
  } catch (error) {
    closeUnread(input);
    throw error;
  }
}

/** What `readRows` gives. */
export class StreamedRows implements AsyncIterable<string[]>, CursorSource {
  constructor(
    readonly input: Input,
    private readonly settings: ReadSettings,
  ) {}

  [openCursors](request: ReadRequest): AsyncGenerator<Cursor> {
    return streamCursors(this.input, this.settings, request);
  }

  [releaseInput](): void {
    closeUnread(this.input);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<string[]> {
    const pacer = new Pacer();
    for await (const cursor of this[openCursors](plainRequest())) {
      while (cursor.advance()) {
        yield cellsOf(cursor) as string[];
        // One cursor may have all the rows of a sheet.
        if (cursor.line % ROWS_BETWEEN_LOOKS === 0 && pacer.isDue()) await pacer.pause();
      }
    }
  }
}
