import { sourceError } from '../errors';
import { openUnpacker, unpackAtOnce } from '../platform/compression';
import type { Unpacker, Unpacking } from '../platform/shared';
import { messageOf } from '../printable';
import { CHUNK_SIZE } from './input';
import { PrefixBuffer } from './prefix-buffer';
import { limitOf, type ReadSettings, tooLarge } from './read-options';

const SIGNATURE_SIZE = 2;
const GZIP: Unpacking = {
  format: 'gzip',
  chunkSize: CHUNK_SIZE,
  errorOf: (cause) => sourceError('damaged-gzip', { detail: messageOf(cause) }, { cause }),
};

/** Whether bytes start as gzip does. */
export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

/** The content of bytes in memory, unpacked if they are gzip. */
export function unpackBytes(bytes: Uint8Array, settings: ReadSettings): Uint8Array {
  if (!isGzip(bytes)) return bytes;
  const option = settings.maxBytes < limitOf('maxUnpackedSize', settings) ? 'maxBytes' : 'maxUnpackedSize';
  const content = unpackAtOnce(GZIP, bytes, limitOf(option, settings));
  if (!content) throw tooLarge(option, settings);
  return content;
}

/** The content of a stream, unpacked if it is gzip, which is noted in `found`. It never runs ahead of its consumer. */
export async function* unpackChunks(
  chunks: AsyncIterable<Uint8Array>,
  found = { isGzip: false },
): AsyncGenerator<Uint8Array> {
  const prefix = new PrefixBuffer();
  let head: Uint8Array = new Uint8Array(0);
  let gunzip: Unpacker | undefined;
  try {
    for await (let chunk of chunks) {
      if (head.length < SIGNATURE_SIZE) {
        chunk = head = prefix.add(chunk);
        if (head.length < SIGNATURE_SIZE) continue;
        found.isGzip = isGzip(head);
        if (found.isGzip) gunzip = openUnpacker(GZIP);
      }
      if (gunzip) yield* gunzip.unpack(chunk);
      else yield chunk;
    }
    if (gunzip) yield* gunzip.unpack(undefined);
    else if (head.length < SIGNATURE_SIZE) yield head;
  } finally {
    gunzip?.close();
  }
}
