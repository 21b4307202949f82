import { localized } from '../errors';
import { cellsOf, type Cursor } from '../rows/cursor';
import { type CursorSource, openCursors, plainRequest, type ReadRequest, releaseInput } from '../rows/source';
import { Pacer } from '../sequence/run';
import { isCursor } from '../workbook/task';
import { ContentReader } from './content-reader';
import { unpackChunks } from './gzip';
import { checkInput, closeUnread, type Input, openBytes, openSource, type OpenSource } from './input';
import { checkSize, type ReadOptions, readSettings, type ReadSettings } from './read-options';

const ROWS_PER_CLOCK_CHECK = 256;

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
    request.found.messages = this.settings.messages;
    return streamCursors(this.input, this.settings, request);
  }

  [releaseInput](): void {
    closeUnread(this.input);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<string[]> {
    const pacer = new Pacer();
    try {
      for await (const cursor of this[openCursors](plainRequest())) {
        while (cursor.advance()) {
          yield cellsOf(cursor) as string[];
          // One cursor may have all the rows of a sheet.
          if (cursor.line % ROWS_PER_CLOCK_CHECK === 0 && pacer.isDue()) await pacer.pause();
        }
      }
    } catch (error) {
      throw localized(error, this.settings.messages);
    }
  }
}

/** The cursors of one pass over an input. */
async function* streamCursors(
  input: Input,
  settings: ReadSettings,
  request: ReadRequest,
): AsyncGenerator<Cursor> {
  const content = new ContentReader(settings, request, true);
  const packing = { isGzip: false };
  let source: OpenSource | undefined;
  for await (const chunk of unpackChunks(packedChunks(input, settings, request), packing)) {
    for (const step of content.feed(chunk)) {
      if (isCursor(step)) yield step;
      else await step;
    }
    const { totalBytes } = request.progress;
    // Random access needs a known size, which a pipe lacks, and no gzip around the content.
    if (!content.wantsSource || packing.isGzip || totalBytes === undefined) continue;
    source = openSource(input, totalBytes);
    if (source) break;
  }
  try {
    const pacer = new Pacer();
    for (const step of content.finish(source)) {
      if (isCursor(step)) yield step;
      else if (step) await step;
      if (pacer.isDue()) await pacer.pause();
      request.signal?.throwIfAborted();
    }
  } finally {
    await source?.close?.();
  }
}

/** The input's bytes before any gzip is undone, within `maxBytes`. */
async function* packedChunks(
  input: Input,
  settings: ReadSettings,
  request: ReadRequest,
): AsyncGenerator<Uint8Array> {
  for await (const chunk of openBytes(input, request)) {
    checkSize(request.progress.totalBytes ?? request.progress.bytes, 'maxBytes', settings);
    yield chunk;
  }
}
