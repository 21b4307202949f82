import { SchemaError, SourceError } from '../errors';
import type { NativeBytes } from '../platform/native-bytes';
import { fileSource, readFileChunks } from '../platform/read-file';
import { messageOf, shown } from '../printable';
import type { ReadRequest } from '../rows/source';
import { discardOneShot } from '../sequence/one-shot';
import { Pacer } from '../sequence/pacer';
import { type ByteSource, sourceOfBytes } from '../workbook/container/byte-source';
import { bufferOf } from './buffer-of';
import { chunksOf } from './file-chunks';
import { streamChunks } from './stream-chunks';

/** A path, a file `URL`, bytes, a `Blob`, a Node stream or a web stream. */
export type Input =
  | string
  | URL
  | Uint8Array
  | ArrayBuffer
  | { readonly size: number; stream(): unknown }
  | AsyncIterable<Uint8Array | string>
  | { getReader(): unknown };

/** Throws a `SchemaError` that starts with `owner` unless this is an `Input`. Call it when the input is given. */
export function checkInput(owner: string, input: Input): void {
  if (isUrl(input) && input.protocol !== 'file:') {
    throw new SchemaError(`${owner}: only a file: URL can be read; fetch it, and give the response's body`);
  }
  if (!(typeof input === 'string' || isUrl(input) || bufferOf(input) || isBlob(input) || isStream(input))) {
    throw new SchemaError(
      `${owner}: expected a path, a file URL, bytes, a Blob or a stream, got ${shown(input)}`,
    );
  }
  // A stream that fails before it is read would crash the process. It keeps its error for the reading.
  (input as { on?(event: string, listener: () => void): void }).on?.('error', () => {});
}

/** Closes a stream that no pass has begun on. One that has begun closes it by itself. */
export function closeUnread(input: Input): void {
  if (isStream(input)) discardOneShot(input as object);
}

/** An input's bytes in small chunks, each valid until the next is asked for. It keeps `request.progress`. */
export async function* openBytes(
  input: Input,
  { progress, signal }: Pick<ReadRequest, 'progress' | 'signal'>,
): AsyncGenerator<NativeBytes> {
  signal?.throwIfAborted();
  const pacer = new Pacer();
  for await (const bytes of openInput(input, signal, (size) => (progress.totalBytes = size))) {
    for (const chunk of chunksOf(bytes)) {
      if (pacer.isDue()) await pacer.pause();
      signal?.throwIfAborted();
      progress.bytes += chunk.length;
      yield chunk;
    }
  }
}

/** A source that may hold a file open. */
export type OpenSource = ByteSource & { close?(): Promise<void> };

/** An input of known size, to be read in any order; `undefined` if it can only be read from start to end. */
export function openSource(input: Input, size: number): OpenSource | undefined {
  if (typeof input === 'string' || isUrl(input)) return fileSource(input, size);
  const bytes = bufferOf(input);
  if (bytes) return sourceOfBytes(bytes);
  if (!isBlob(input) || typeof input.slice !== 'function') return undefined;
  const fail = (cause: unknown): never => {
    throw new SourceError('io', `cannot read the Blob: ${messageOf(cause)}`, { cause });
  };
  return {
    size,
    read: async (start, end) => new Uint8Array(await input.slice(start, end).arrayBuffer().catch(fail)),
  };
}

function openInput(
  input: Input,
  signal: AbortSignal | undefined,
  onSize: (size: number) => void,
): Iterable<Uint8Array> | AsyncIterable<Uint8Array> {
  if (typeof input === 'string' || isUrl(input)) return readFileChunks(input, onSize);
  const bytes = bufferOf(input);
  if (bytes) onSize(bytes.length);
  else if (isBlob(input)) onSize(input.size);
  return bytes ? [bytes] : streamChunks(isBlob(input) ? input.stream() : input, signal);
}

function isUrl(input: unknown): input is URL {
  return Object.prototype.toString.call(input) === '[object URL]';
}

function isBlob(input: unknown): input is Blob {
  return (
    typeof (input as Blob | undefined)?.stream === 'function' && typeof (input as Blob).size === 'number'
  );
}

function isStream(input: unknown): boolean {
  return (
    typeof input === 'object' && input !== null && (Symbol.asyncIterator in input || 'getReader' in input)
  );
}
