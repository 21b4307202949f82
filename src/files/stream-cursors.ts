import type { Cursor } from '../rows/cursor';
import type { ReadRequest } from '../rows/source';
import { Pacer } from '../sequence/pacer';
import { isCursor } from '../workbook/task';
import { ContentReader } from './content-reader';
import { unpackChunks } from './gzip';
import type { Input } from './input';
import { openBytes, openSource, type OpenSource } from './open-input';
import type { ReadSettings } from './read-options';
import { checkSize } from './size-limits';

/** The cursors of one pass over an input. */
export async function* streamCursors(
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
    // Of a pipe the size is unknown, and inside gzip nothing can be reached directly.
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
