import { constants } from 'node:buffer';
import { createGunzip, gunzipSync } from 'node:zlib';
import { SourceError } from '../errors';
import { messageOf } from '../printable';
import { CHUNK_SIZE } from './file-chunks';
import { checkSize, limitOf, type ReadSettings } from './read-options';
import { ZlibPump } from './zlib-pump';

/** Whether bytes start as gzip does. */
export function isGzip(head: Buffer): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

/** The content of bytes in memory, unpacked if they are gzip. */
export function unpackBytes(bytes: Buffer, settings: ReadSettings): Buffer {
  if (!isGzip(bytes)) return bytes;
  const option = settings.maxBytes < limitOf('maxUnpackedSize', settings) ? 'maxBytes' : 'maxUnpackedSize';
  try {
    return gunzipSync(bytes, { maxOutputLength: Math.min(limitOf(option, settings), constants.MAX_LENGTH) });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE')
      checkSize(Infinity, option, settings);
    throw damaged(error);
  }
}

/** The content of a stream, unpacked if it is gzip, as `found` learns. Nothing is unpacked ahead of the consumer. */
export async function* unpackChunks(
  chunks: AsyncIterable<Buffer>,
  found = { isGzip: false },
): AsyncGenerator<Buffer> {
  let head: Buffer | undefined = Buffer.alloc(0);
  let gunzip: ZlibPump | undefined;
  try {
    for await (let chunk of chunks) {
      if (head) {
        chunk = head = Buffer.concat([head, chunk]);
        if (head.length < 2) continue;
        found.isGzip = isGzip(head);
        if (found.isGzip) gunzip = new ZlibPump(createGunzip({ chunkSize: CHUNK_SIZE }), damaged);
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
  return new SourceError('format', `the gzip data is damaged or cut short (${messageOf(cause)})`, { cause });
}
