import { createHash } from 'node:crypto';
import { unicodeName } from '../files/decode/decoders';
import { byteOrderMark } from '../files/decode/encoding-signs';

const LF = 0x0a;
const CR = 0x0d;

/**
 * Walks through a file's bytes from line to line, and digests those that it passes. Line ends are counted in code
 * units, as a byte of a wide character can look like one. In UTF-8 and in the code pages, none can.
 */
export class LineOffsets {
  private line = 1;
  /** The chunks that have not been passed in full. */
  private readonly chunks: Buffer[] = [];
  private passed = 0;
  /** These two point into the first chunk. */
  private position = 0;
  private digested = 0;
  private hash = createHash('sha256');
  private opening = Buffer.alloc(0);
  private unitSize = 1;
  private isBigEndian = false;

  /** `openingSize` is how many of the first bytes of each stretch `takePassed` gives. */
  constructor(private readonly openingSize: number) {}

  /** The offset that has been reached in the file. */
  get offset(): number {
    return this.passed + this.position;
  }

  /** Adds a copy of the next bytes. */
  push(chunk: Buffer): void {
    this.chunks.push(Buffer.from(chunk));
  }

  /** Learns the encoding, and steps over a byte-order mark. */
  start(encoding: string): void {
    const [, bits = '8', order] = /^utf-(\d+)(be)?/.exec(unicodeName(encoding) ?? '') ?? [];
    this.unitSize = Number(bits) / 8;
    this.isBigEndian = order !== undefined;
    this.position = byteOrderMark(this.chunks[0])?.mark.length ?? 0;
  }

  /** Moves to the start of a line, whose first character must have come. */
  moveTo(line: number): void {
    while (this.line < line) {
      if (this.unitSize === 1) this.skipText();
      const unit = this.peek();
      this.position += this.unitSize;
      if (unit === LF || (unit === CR && this.peek() !== LF)) this.line++;
    }
  }

  /** Passes all the bytes that are left. */
  moveToEnd(): void {
    while (this.chunks.length > 0) {
      this.position = this.chunks[0].length;
      this.dropChunk();
    }
  }

  /** The digest of the bytes passed since the last call, and the first of them. */
  takePassed(): { sha256: string; opening: Buffer } {
    if (this.chunks.length > 0) this.pass(this.chunks[0].subarray(this.digested, this.position));
    this.digested = this.position;
    const passed = { sha256: this.hash.digest('hex'), opening: this.opening };
    [this.hash, this.opening] = [createHash('sha256'), Buffer.alloc(0)];
    return passed;
  }

  private pass(bytes: Buffer): void {
    this.hash.update(bytes);
    const room = this.openingSize - this.opening.length;
    if (room > 0) this.opening = Buffer.concat([this.opening, bytes.subarray(0, room)]);
  }

  private skipText(): void {
    const [bytes] = this.chunks;
    const { length } = bytes;
    let at = this.position;
    while (at < length && bytes[at] > CR) at++;
    this.position = at;
  }

  private peek(): number {
    const { chunks, unitSize } = this;
    if (this.position === chunks[0].length) this.dropChunk();
    // A short read can tear a code unit.
    while (this.position + unitSize > chunks[0].length)
      chunks.splice(0, 2, Buffer.concat([chunks[0], chunks[1]]));
    if (unitSize === 1) return chunks[0][this.position];
    return this.isBigEndian
      ? chunks[0].readUIntBE(this.position, unitSize)
      : chunks[0].readUIntLE(this.position, unitSize);
  }

  private dropChunk(): void {
    const [bytes] = this.chunks.splice(0, 1);
    this.pass(bytes.subarray(this.digested));
    this.passed += bytes.length;
    this.position = this.digested = 0;
  }
}
