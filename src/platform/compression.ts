import { constants } from 'node:buffer';
import * as zlib from 'node:zlib';
import type { Transform } from 'node:stream';
import type { Gzip, Unpacker, Unpacking } from './shared';

/** Of gzip for writing. The default level takes about three times as long over a sheet, and saves a sixth. */
const GZIP_LEVEL = 2;
/** With room for all of a piece's output, zlib's thread need not come back for more. */
const OUTPUT_SIZE = 1 << 18;

/** Missing before Node 20.15. */
export const nativeCrc32 = zlib.crc32 as ((bytes: Uint8Array, before: number) => number) | undefined;

/** Starts to unpack on zlib's threads, which work while the caller scans the previous piece. */
export function openUnpacker({ format, chunkSize, errorOf }: Unpacking): Unpacker {
  const create = format === 'gzip' ? zlib.createGunzip : zlib.createInflateRaw;
  return new ZlibPump(create({ chunkSize }), errorOf);
}

/** Unpacks without waiting. It gives `undefined` for content of more than `maxSize` bytes. */
export function unpackAtOnce(
  { format, chunkSize, errorOf }: Unpacking,
  bytes: Uint8Array,
  maxSize: number,
): Uint8Array | undefined {
  const unpack = format === 'gzip' ? zlib.gunzipSync : zlib.inflateRawSync;
  try {
    return unpack(bytes, { maxOutputLength: Math.min(maxSize, constants.MAX_LENGTH), chunkSize });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') return undefined;
    throw errorOf(error);
  }
}

/** Starts a gzip stream on zlib's threads. */
export function openGzip(): Gzip {
  const stream = zlib.createGzip({ level: GZIP_LEVEL, chunkSize: OUTPUT_SIZE });
  const output: Uint8Array[] = [];
  let fail: ((error: Error) => void) | undefined;
  stream.on('data', (bytes: Uint8Array) => output.push(bytes)).on('error', (error) => fail?.(error));
  const outputAfter = (step: (done: () => void) => void): Promise<Uint8Array[]> =>
    new Promise((resolve, reject) => {
      fail = reject;
      step(() => (stream.errored ? reject(stream.errored) : resolve(output.splice(0))));
    });
  return {
    write: (bytes) => outputAfter((done) => stream.write(bytes, done)),
    end: () => outputAfter((done) => stream.once('end', done).end()),
    destroy: () => void stream.destroy(),
  };
}

/** Drives a zlib stream. A pipeline would read ahead, and a read that waits on a stalled stream could not be ended by `break`. */
export class ZlibPump implements Unpacker {
  private wake = (): void => {};

  constructor(
    private readonly stream: Transform,
    private readonly errorOf: Unpacking['errorOf'],
  ) {
    for (const event of ['readable', 'end', 'error']) stream.on(event, () => this.wake());
  }

  async *unpack(chunk: Uint8Array | undefined): AsyncGenerator<Buffer> {
    const { stream } = this;
    let isWritten = false;
    if (stream.readableEnded) return;
    if (chunk === undefined) stream.end();
    else {
      stream.write(chunk, () => {
        isWritten = true;
        this.wake();
      });
    }
    for (;;) {
      if (stream.errored) throw this.errorOf(stream.errored);
      const output = stream.read() as Buffer | null;
      if (output) yield output;
      else if (isWritten || stream.readableEnded) return;
      else await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }

  close(): void {
    this.stream.destroy();
  }
}
