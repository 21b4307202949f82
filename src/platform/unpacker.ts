/** Deflate data inside gzip's frame, or bare as in a zip archive. */
export type PackedFormat = 'gzip' | 'deflate-raw';

/** Unpacks one stream of bytes, and nothing ahead of its consumer. */
export interface Unpacker {
  /** What a chunk unpacks to or, for `undefined`, what is left at the end. */
  unpack(chunk: Uint8Array | undefined): AsyncGenerator<Uint8Array>;
  close(): void;
}
