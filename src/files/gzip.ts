import { constants } from 'node:buffer';
import { createGunzip, gunzipSync } from 'node:zlib';
import { SourceError } from '../errors';
import { messageOf } from '../printable';
import { CHUNK_SIZE } from './file-chunks';
import { checkSize, type ReadSettings } from './read-options';

/** Whether bytes start as gzip does. */
export function isGzip(head: Buffer): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

/** The content of bytes in memory, unpacked if they are gzip. */
export function unpackBytes(bytes: Buffer, settings: ReadSettings): Buffer {
  if (!isGzip(bytes)) return bytes;
  const option = settings.maxBytes < settings.maxUnpackedSize ? 'maxBytes' : 'maxUnpackedSize';
  try {
    return gunzipSync(bytes, { maxOutputLength: Math.min(settings[option], constants.MAX_LENGTH) });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE')
      checkSize(Infinity, option, settings);
    throw damaged(error);
  }
}

/** The content of a stream, unpacked if it is gzip. Nothing is read or unpacked ahead of the consumer. */
export async function* unpackChunks(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let head: Buffer | undefined = Buffer.alloc(0);
  let gunzip: Gunzip | undefined;
  try {
    for await (let chunk of chunks) {
      if (head) {
        chunk = head = Buffer.concat([head, chunk]);
        if (head.length < 2) continue;
        if (isGzip(head)) gunzip = new Gunzip();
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

/** A pipeline would read ahead, and a read that waits on a stalled stream could not be ended by `break`. */
class Gunzip {
  private readonly stream = createGunzip({ chunkSize: CHUNK_SIZE });
  private wake = (): void => {};

  constructor() {
    for (const event of ['readable', 'end', 'error']) this.stream.on(event, () => this.wake());
  }

  /** What a chunk unpacks to or, for `undefined`, what is left at the end. */
  async *unpack(chunk: Buffer | undefined): AsyncGenerator<Buffer> {
    const { stream } = this;
    let isTaken = false;
    if (stream.readableEnded) return;
    if (chunk === undefined) stream.end();
    else {
      stream.write(chunk, () => {
        isTaken = true;
        this.wake();
      });
    }
    for (;;) {
      if (stream.errored) throw damaged(stream.errored);
      const output = stream.read() as Buffer | null;
      if (output) yield output;
      else if (isTaken || stream.readableEnded) return;
      else await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }

  close(): void {
    this.stream.destroy();
  }
}

function damaged(cause: unknown): SourceError {
  return new SourceError('format', `the gzip data is damaged or cut short (${messageOf(cause)})`, { cause });
}
