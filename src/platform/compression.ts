import { constants } from 'node:buffer';
import * as zlib from 'node:zlib';
import type { Gzip } from '../write/xlsx/zip-writer';
import type { Unpacker, Unpacking } from './unpacker';
import { ZlibPump } from './zlib-pump';

/** The default level takes about three times as long over a sheet, and saves a sixth. */
const LEVEL = 2;
/** With room for all of a piece's output, zlib's thread need not come back for more. */
const OUTPUT_SIZE = 1 << 18;

/** Missing before Node 20.15. */
export const nativeCrc32 = zlib.crc32 as ((bytes: Uint8Array, before: number) => number) | undefined;

/** Starts to unpack on zlib's threads, while the piece before is scanned. */
export function openUnpacker({ format, chunkSize, errorOf }: Unpacking): Unpacker {
  const create = format === 'gzip' ? zlib.createGunzip : zlib.createInflateRaw;
  return new ZlibPump(create({ chunkSize }), errorOf);
}

/** For a caller that cannot wait. It gives `undefined` for content of more than `maxSize` bytes. */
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
  const stream = zlib.createGzip({ level: LEVEL, chunkSize: OUTPUT_SIZE });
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
