import { localized, SchemaError } from '../errors';
import { utf8Bytes, utf8Size } from '../platform/bytes';
import { shown } from '../printable';
import { cellsOf, type Cursor } from '../rows/cursor';
import { type CursorSource, openCursors, plainRequest, type ReadRequest } from '../rows/source';
import { sourceOfBytes } from '../workbook/byte-source';
import { ContentReader } from './content-reader';
import { unpackBytes } from './gzip';
import { bufferOf, CHUNK_SIZE, chunksOf } from './input';
import { checkSize, type ReadOptions, readSettings, type ReadSettings } from './read-options';
import { OPENING_SIZE, pageKind } from './sniff/detect-content';
import { DelimitedReader } from './text-reader';

/**
 * The sync twin of `readRows`, for text or bytes in memory. A string is the content, not a path.
 *
 * @example
 * const transmitters = conform(Transmitter, parseRows('callsign,power\nABQ2,12.5\n')).toArray();
 */
export function parseRows(
  content: string | Uint8Array | ArrayBuffer,
  options: ReadOptions = {},
): Iterable<string[]> {
  const given = typeof content === 'string' ? content : bufferOf(content);
  if (given === undefined) {
    throw new SchemaError(`parseRows: expected text or bytes, got ${shown(content)}; readRows takes streams`);
  }
  return new ParsedRows(given, readSettings('parseRows', options));
}

class ParsedRows implements Iterable<string[]>, CursorSource {
  constructor(
    private readonly content: string | Uint8Array,
    private readonly settings: ReadSettings,
  ) {}

  *[openCursors](request: ReadRequest): Generator<Cursor> {
    const { content } = this;
    const { progress } = request;
    request.found.messages = this.settings.messages;
    const size = (progress.totalBytes = typeof content === 'string' ? utf8Size(content) : content.length);
    checkSize(size, 'maxBytes', this.settings);
    const onProgress = (share: number): number => (progress.bytes = Math.round(size * Math.min(share, 1)));
    if (typeof content !== 'string')
      yield* this.readBytes(unpackBytes(content, this.settings), request, onProgress);
    else if (!pageKind(content.slice(0, OPENING_SIZE).trimStart(), this.settings))
      yield* this.readText(content, request, onProgress);
    // The added byte-order mark outranks the encoding that the markup declares.
    else yield* this.readBytes(utf8Bytes(content.replace(/^\ufeff?/, '\ufeff')), request, onProgress);
  }

  *[Symbol.iterator](): Generator<string[]> {
    try {
      for (const cursor of this[openCursors](plainRequest())) {
        while (cursor.advance()) yield cellsOf(cursor) as string[];
      }
    } catch (error) {
      throw localized(error, this.settings.messages);
    }
  }

  private *readText(
    text: string,
    request: ReadRequest,
    onProgress: (share: number) => void,
  ): Generator<Cursor> {
    const reader = new DelimitedReader(this.settings, request, { encoding: 'utf-16le', fault: undefined });
    for (let at = text.startsWith('\ufeff') ? 1 : 0; at < text.length; at += CHUNK_SIZE) {
      onProgress((at + CHUNK_SIZE) / text.length);
      yield* reader.write(text.slice(at, at + CHUNK_SIZE), false);
    }
    yield* reader.write('', true);
  }

  private *readBytes(
    bytes: Uint8Array,
    request: ReadRequest,
    onProgress: (share: number) => void,
  ): Generator<Cursor> {
    const reader = new ContentReader(this.settings, request);
    let taken = 0;
    for (const chunk of chunksOf(bytes)) {
      onProgress((taken += chunk.length) / bytes.length);
      yield* reader.write(chunk);
      if (reader.wantsSource) break;
    }
    yield* reader.end(reader.wantsSource ? sourceOfBytes(bytes) : undefined);
  }
}
