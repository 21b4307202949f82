import { ConformistError, sourceError, type SourceError } from '../errors';
import { concatBytes } from '../platform/bytes';
import { openUnpacker, unpackAtOnce } from '../platform/compression';
import type { Unpacker } from '../platform/unpacker';
import { messageOf } from '../printable';
import { CHUNK_SIZE } from './file-chunks';
import type { ReadSettings } from './read-options';
import { limitOf, tooLarge } from './size-limits';

/** Whether bytes start as gzip does. */
export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

/** The content of bytes in memory, unpacked if they are gzip. */
export function unpackBytes(bytes: Uint8Array, settings: ReadSettings): Uint8Array {
  if (!isGzip(bytes)) return bytes;
  const option = settings.maxBytes < limitOf('maxUnpackedSize', settings) ? 'maxBytes' : 'maxUnpackedSize';
  try {
    const content = unpackAtOnce('gzip', bytes, CHUNK_SIZE, limitOf(option, settings));
    if (content) return content;
  } catch (error) {
    throw error instanceof ConformistError ? error : damaged(error);
  }
  throw tooLarge(option, settings);
}

/** The content of a stream, unpacked if it is gzip, as `found` learns. Nothing is unpacked ahead of the consumer. */
export async function* unpackChunks(
  chunks: AsyncIterable<Uint8Array>,
  found = { isGzip: false },
): AsyncGenerator<Uint8Array> {
  let head: Uint8Array | undefined = new Uint8Array(0);
  let gunzip: Unpacker | undefined;
  try {
    for await (let chunk of chunks) {
      if (head) {
        chunk = head = concatBytes([head, chunk]);
        if (head.length < 2) continue;
        found.isGzip = isGzip(head);
        if (found.isGzip) gunzip = openUnpacker('gzip', CHUNK_SIZE, damaged);
        head = undefined;
      }
      if (gunzip) yield* gunzip.unpack(chunk);
      else yield chunk;
    }
    if (gunzip) yield* gunzip.unpack(undefined);
    else if (head) yield head;
  } finally {
    gunzip?.close();
  }
}

function damaged(cause: unknown): SourceError {
  return sourceError('damaged-gzip', { detail: messageOf(cause) }, { cause });
}
