import { concatBytes } from '../../platform/bytes';

const LF = 0x0a;
const CR = 0x0d;

/**
 * Holds bytes back until an encoding can be told from them, and shows them a line at a time. What is told from
 * whole lines cannot depend on where chunks split.
 */
export class Evidence {
  private store: Uint8Array = new Uint8Array(0);
  private size = 0;
  private searched = 0;
  private shownSize = 0;

  constructor(private readonly maxSize: number) {}

  /** All that has come. */
  get held(): Uint8Array {
    return this.store.subarray(0, this.size);
  }

  /** The lines that have been shown. */
  get shown(): Uint8Array {
    return this.store.subarray(0, this.shownSize);
  }

  /** No more lines will be shown. */
  get isFull(): boolean {
    return this.shownSize === this.maxSize;
  }

  /** Copies the bytes, and shows the lines that they complete, each with its line end. */
  *add(bytes: Uint8Array, isLast: boolean): Generator<Uint8Array> {
    const size = this.size + bytes.length;
    if (size > this.store.length) this.store = concatBytes([this.held], size * 2);
    this.store.set(bytes, this.size);
    this.size = size;
    const end = Math.min(size, this.maxSize);
    while (this.searched < end) {
      const byte = this.store[this.searched++];
      if (byte === LF || byte === CR) yield this.showUpTo(this.searched);
    }
    if (this.shownSize < end && (isLast || end === this.maxSize)) yield this.showUpTo(end);
  }

  private showUpTo(end: number): Uint8Array {
    const line = this.store.subarray(this.shownSize, end);
    this.shownSize = end;
    return line;
  }
}
