import type { ByteSource } from '../platform/shared';

const PAGE_SIZE = 1 << 18;

/** Bytes in memory, as a source. */
export function sourceOfBytes(bytes: Uint8Array): ByteSource {
  return { size: bytes.length, read: (start, end) => bytes.subarray(start, end) };
}

/** A copy of bytes that arrive in pieces. It grows by pages, so that it never needs twice its size. */
export class HeldBytes implements ByteSource {
  size = 0;
  private readonly pages: Uint8Array[] = [];

  add(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length;) {
      const offset = this.size % PAGE_SIZE;
      if (offset === 0) this.pages.push(new Uint8Array(PAGE_SIZE));
      const piece = bytes.subarray(at, at + PAGE_SIZE - offset);
      this.pages[this.pages.length - 1].set(piece, offset);
      at += piece.length;
      this.size += piece.length;
    }
  }

  read(start: number, end: number): Uint8Array {
    const bytes = new Uint8Array(end - start);
    for (let at = start; at < end;) {
      const offset = at % PAGE_SIZE;
      const piece = this.pages[(at - offset) / PAGE_SIZE].subarray(offset, offset + end - at);
      bytes.set(piece, at - start);
      at += piece.length;
    }
    return bytes;
  }

  /** All the bytes, in chunks of at most this size. */
  *chunks(size: number): Generator<Uint8Array> {
    for (let at = 0; at < this.size; at += size) yield this.read(at, Math.min(at + size, this.size));
  }
}
