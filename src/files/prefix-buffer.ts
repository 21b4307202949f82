import { concatBytes } from '../platform/bytes';

/**
 * Holds back the start of a byte stream until there is enough of it to detect something. Every detection looks at a
 * length that the bytes themselves fix, so the places where chunks split cannot change its result.
 */
export class PrefixBuffer {
  private store: Uint8Array = new Uint8Array(0);
  private size = 0;

  /** Copies a chunk, and gives all the bytes so far. Later calls leave those bytes as they are. */
  add(chunk: Uint8Array): Uint8Array {
    const size = this.size + chunk.length;
    if (size > this.store.length)
      this.store = concatBytes([this.store], Math.max(size, this.store.length * 2));
    this.store.set(chunk, this.size);
    this.size = size;
    return this.store.subarray(0, size);
  }

  /** Starts again with no bytes. */
  clear(): void {
    this.store = new Uint8Array(0);
    this.size = 0;
  }
}
