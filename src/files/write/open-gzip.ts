import { createGzip } from 'node:zlib';
import type { Gzip } from '../../workbook/write/zip-writer';

/** The default level takes about three times as long over a sheet, and saves a sixth. */
const LEVEL = 2;
/** With room for all of a piece's output, zlib's thread need not come back for more. */
const OUTPUT_SIZE = 1 << 18;

/** Starts a gzip stream on zlib's threads. */
export function openGzip(): Gzip {
  const stream = createGzip({ level: LEVEL, chunkSize: OUTPUT_SIZE });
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
