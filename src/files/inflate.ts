// All that the reading of xlsx needs from Node.

import { constants } from 'node:buffer';
import * as zlib from 'node:zlib';
import { portableCrc32 } from '../workbook/container/crc32';
import { type Inflated, type Inflater, TOO_LARGE } from '../workbook/container/inflater';
import { ZlibPump } from './zlib-pump';

/** Large enough that the round trips to zlib's thread cost little. */
const OUTPUT_SIZE = 1 << 18;
const READ_SIZE = 1 << 18;

/** Inflates on zlib's threads, while the piece before is scanned. */
export const STREAMED_INFLATER: Inflater = {
  isStreamed: true,
  crc32,
  async *inflate(packed) {
    const pump = new ZlibPump(zlib.createInflateRaw({ chunkSize: OUTPUT_SIZE }));
    try {
      for (let at = 0; at < packed.size; at += READ_SIZE) {
        yield* pump.unpack(await packed.read(at, Math.min(at + READ_SIZE, packed.size)));
      }
      yield* pump.unpack(undefined);
    } finally {
      pump.close();
    }
  },
};

/** For bytes in memory, and a caller that cannot wait. Node has no sync way to inflate piece by piece. */
export const SYNC_INFLATER: Inflater = {
  isStreamed: false,
  crc32,
  *inflate(packed, most) {
    let content: Inflated;
    try {
      const maxOutputLength = Math.min(most + 1, constants.MAX_LENGTH);
      content = zlib.inflateRawSync(packed.read(0, packed.size) as Uint8Array, {
        maxOutputLength,
        chunkSize: OUTPUT_SIZE,
      });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_BUFFER_TOO_LARGE') throw error;
      content = TOO_LARGE;
    }
    yield content;
  },
};

function crc32(bytes: Uint8Array, before: number): number {
  return typeof zlib.crc32 === 'function' ? zlib.crc32(bytes, before) : portableCrc32(bytes, before);
}
