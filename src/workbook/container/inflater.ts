import type { ByteSource } from '../byte-source';

/** Stands for a piece that would pass the limit, and was not made. */
export const TOO_LARGE = Symbol('too large');

export type Inflated = Uint8Array | typeof TOO_LARGE;

/** What unpacking a zip archive needs from the platform. */
export interface Inflater {
  /** False if it inflates a part whole, which then counts as held in memory. */
  readonly isStreamed: boolean;
  /** What raw deflate data unpacks to, in pieces. It need not go past `most` bytes. */
  inflate(packed: ByteSource, most: number): Iterator<Inflated> | AsyncIterator<Inflated>;
  /** The CRC-32 of these bytes, after those whose CRC-32 is `before`. */
  crc32(bytes: Uint8Array, before: number): number;
}
