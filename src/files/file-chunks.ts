import { nativeBytes } from '../platform/bytes';
import type { NativeBytes } from '../platform/native-bytes';

/** Small enough for its text to stay out of the large-object heap and inside the processor's cache. */
export const CHUNK_SIZE = 1 << 16;
const LF = 0x0a;

/** Bytes in pieces of at most `CHUNK_SIZE`. A piece that ends with a line spares the scanner a copy of the next. */
export function* chunksOf(content: Uint8Array): Generator<NativeBytes> {
  const bytes = nativeBytes(content);
  for (let at = 0; at < bytes.length;) {
    const piece = bytes.subarray(at, at + CHUNK_SIZE);
    const isLast = at + piece.length === bytes.length;
    const length = isLast ? piece.length : piece.lastIndexOf(LF) + 1 || piece.length;
    yield piece.subarray(0, length);
    at += length;
  }
}
