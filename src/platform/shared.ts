// What each `x.ts` and its twin `x.browser.ts` have in common. The browser's build resolves `./x` to the twin itself.

import { sourceError, type SourceError } from '../errors';
import { messageOf } from '../printable';

/** `Buffer` in Node, else `Uint8Array`. It is not named, since a front end reads these declarations without Node's. */
export type NativeBytes = typeof globalThis extends {
  Buffer: { isBuffer(value: unknown): value is infer Kind };
}
  ? Kind
  : Uint8Array;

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

/** A gzip stream that is being written, one call at a time. Its header has no optional fields. */
export interface Gzip {
  /** Resolves, with the output so far, once `bytes` may be reused. */
  write(bytes: Uint8Array): Promise<Uint8Array[]>;
  /** Resolves with the rest of the output. */
  end(): Promise<Uint8Array[]>;
  /** Frees a stream that will not be ended. */
  destroy(): void;
}

/** Reads the bytes of one text in pieces. Bytes that the code page does not define become U+FFFD. */
export type CodePageReader = (bytes: Uint8Array, isLast: boolean) => string;

/** Bytes that can be read in any order: a file, a `Blob` or memory. */
export interface ByteSource {
  readonly size: number;
  /** The bytes from `start` up to `end`, which lie within `size`. They must not be changed. */
  read(start: number, end: number): Uint8Array | Promise<Uint8Array>;
}

/** The error for a file that the system refuses to open or read. */
export function unreadable(path: string | URL, cause: unknown): SourceError {
  const { code } = cause as { code?: string };
  return sourceError('unreadable-file', { path: String(path), code, detail: messageOf(cause) }, { cause });
}

/** Throws for a part of the package that a page could not download. */
export function downloadFailed(cause: unknown): never {
  throw sourceError('download-failed', { detail: messageOf(cause) }, { cause });
}
