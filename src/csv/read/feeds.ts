import { statSync } from 'node:fs';
import type { Scanner } from '../../delimited/scanner';
import { SchemaError } from '../../errors';
import { bufferOf } from '../../files/buffer-of';
import { TextDecoding } from '../../files/decode/text-decoding';
import { feedScanner } from '../../files/feed-scanner';
import { chunksOf } from '../../files/file-chunks';
import { checkInput } from '../../files/input';
import { readFileChunksSync } from '../../platform/read-file';
import { shown } from '../../printable';
import type { ByteProgress } from '../../rows/source';

/** CSV in memory: text, or bytes to decode. */
export type Content = string | Uint8Array | ArrayBuffer;

/** Starts one reading of an input. Each step gives the scanner more text; `return` closes the input. */
export type Feed = (scanner: Scanner, encoding: string, progress: ByteProgress) => Generator<void, void>;

/** Checks content given to the function named `owner`, and makes its feed. */
export function contentFeed(owner: string, content: Content): Feed {
  if (typeof content === 'string') {
    return function* (scanner) {
      scanner.push(content.startsWith('\ufeff') ? content.slice(1) : content);
      scanner.end();
      yield;
    };
  }
  const bytes = bufferOf(content);
  if (!bytes) {
    throw new SchemaError(
      `${owner}: expected text or bytes, got ${shown(content)}; CSV.stream takes streams`,
    );
  }
  return bytesFeed(
    () => chunksOf(bytes),
    () => bytes.length,
  );
}

/** Checks a path given to the function named `owner`, and makes its feed. The file is not opened yet. */
export function fileFeed(owner: string, path: string | URL): Feed {
  if (typeof path !== 'string' && Object.prototype.toString.call(path) !== '[object URL]') {
    const advice = 'CSV.parse takes bytes, and CSV.stream takes streams';
    throw new SchemaError(`${owner}: expected a path or a file URL, got ${shown(path)}; ${advice}`);
  }
  checkInput(owner, path);
  // A pipe has the size 0, which says nothing.
  return bytesFeed(
    () => readFileChunksSync(path),
    () => statSync(path, { throwIfNoEntry: false })?.size || undefined,
  );
}

function bytesFeed(open: () => Iterable<Uint8Array>, size: () => number | undefined): Feed {
  return function* (scanner, encoding, progress) {
    const decoding = new TextDecoding({ encoding });
    for (const chunk of open()) {
      if (progress.bytes === 0) progress.totalBytes = size();
      progress.bytes += chunk.length;
      yield* feedBytes(scanner, decoding, chunk);
    }
    yield* feedBytes(scanner, decoding, undefined);
  };
}

/** Decodes a chunk for the scanner or, given `undefined`, ends the input. It yields once, like `feedScanner`. */
export function* feedBytes(
  scanner: Scanner,
  decoding: TextDecoding,
  chunk: Uint8Array | undefined,
): Generator<void, void> {
  const isLast = chunk === undefined;
  const text = decoding.write(chunk ?? Buffer.alloc(0), isLast);
  yield* feedScanner(scanner, text, decoding, isLast);
}
