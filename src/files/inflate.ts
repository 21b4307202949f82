import { nativeCrc32, openUnpacker, unpackAtOnce } from '../platform/compression';
import { portableCrc32 } from '../workbook/container/crc32';
import { type Inflater, TOO_LARGE } from '../workbook/container/inflater';

/** Large enough that the round trips to zlib's thread cost little. */
const OUTPUT_SIZE = 1 << 18;
const READ_SIZE = 1 << 18;
const crc32 = nativeCrc32 ?? portableCrc32;

/** Inflates piece by piece. */
export const STREAMED_INFLATER: Inflater = {
  isStreamed: true,
  crc32,
  async *inflate(packed) {
    const unpacker = openUnpacker('deflate-raw', OUTPUT_SIZE);
    try {
      for (let at = 0; at < packed.size; at += READ_SIZE) {
        yield* unpacker.unpack(await packed.read(at, Math.min(at + READ_SIZE, packed.size)));
      }
      yield* unpacker.unpack(undefined);
    } finally {
      unpacker.close();
    }
  },
};

/** For bytes in memory, and a caller that cannot wait. Node has no sync way to inflate piece by piece. */
export const SYNC_INFLATER: Inflater = {
  isStreamed: false,
  crc32,
  *inflate(packed, most) {
    const bytes = packed.read(0, packed.size) as Uint8Array;
    yield unpackAtOnce('deflate-raw', bytes, OUTPUT_SIZE, most + 1) ?? TOO_LARGE;
  },
};
