// All that the reading of xlsx needs from Node.

import { constants } from 'node:buffer';
import * as zlib from 'node:zlib';
import { portableCrc32 } from '../workbook/container/crc32';
import { type Inflater, TOO_LARGE } from '../workbook/container/inflater';
import { ZlibPump } from './zlib-pump';

const PIECE_SIZE = 1 << 16;
const READ_SIZE = 1 << 18;

/** Inflates on zlib's threads, while the piece before is scanned. */
export const STREAMED_INFLATER: Inflater = {
  isStreamed: true,
  crc32,
  async *inflate(packed) {
    const pump = new ZlibPump(zlib.createInflateRaw({ chunkSize: PIECE_SIZE }));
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
    let content: Buffer;
    try {
      const maxOutputLength = Math.min(most + 1, constants.MAX_LENGTH);
      content = zlib.inflateRawSync(packed.read(0, packed.size) as Uint8Array, {
        maxOutputLength,
        chunkSize: PIECE_SIZE,
      });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_BUFFER_TOO_LARGE') throw error;
      return yield TOO_LARGE;
    }
    for (let at = 0; at < content.length; at += PIECE_SIZE) yield content.subarray(at, at + PIECE_SIZE);
  },
};

function crc32(bytes: Uint8Array, before: number): number {
  return typeof zlib.crc32 === 'function' ? zlib.crc32(bytes, before) : portableCrc32(bytes, before);
}
