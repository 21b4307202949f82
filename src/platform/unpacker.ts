/** How to unpack a stream of deflate data. */
export interface Unpacking {
  /** Inside gzip's frame, or bare as in a zip archive. */
  format: 'gzip' | 'deflate-raw';
  /** The size of the output's pieces, where the engine lets us choose. */
  chunkSize: number;
  /** Makes the error for data that the engine refuses. */
  errorOf: (cause: unknown) => Error;
}

/** Unpacks one stream of bytes, and nothing ahead of its consumer. */
export interface Unpacker {
  /** What a chunk unpacks to or, for `undefined`, what is left at the end. */
  unpack(chunk: Uint8Array | undefined): AsyncGenerator<Uint8Array>;
  close(): void;
}
