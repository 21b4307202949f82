import { cellsOf } from '../rows/cells';
import type { Cursor } from '../rows/cursor';
import { type CursorSource, openCursors, plainRequest, type ReadRequest, releaseInput } from '../rows/source';
import { ContentReader } from './content-reader';
import { unpackChunks } from './gzip';
import { checkInput, closeUnread, type Input, openBytes } from './input';
import { checkSize, type ReadOptions, type ReadSettings, readSettings } from './read-options';

/**
 * Streams the rows of a CSV file or a workbook, gzipped or not. The kind, the encoding and the separator come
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

  async *[openCursors](request: ReadRequest): AsyncGenerator<Cursor> {
    const content = new ContentReader(this.settings, request);
    for await (const chunk of unpackChunks(this.packedChunks(request))) yield* content.write(chunk);
    yield* content.end();
  }

  [releaseInput](): void {
    closeUnread(this.input);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<string[]> {
    for await (const cursor of this[openCursors](plainRequest())) {
      while (cursor.advance()) yield cellsOf(cursor) as string[];
    }
  }

  private async *packedChunks(request: ReadRequest): AsyncGenerator<Buffer> {
    for await (const chunk of openBytes(this.input, request)) {
      checkSize(request.progress.totalBytes ?? request.progress.bytes, 'maxBytes', this.settings);
      yield chunk;
    }
  }
}
