import { SchemaError, sourceError } from '../errors';
import { nativeBytes, utf8Bytes } from '../platform/bytes';
import { fileSource, readFileChunks } from '../platform/file-system';
import { type ByteSource, type NativeBytes, unreadable } from '../platform/shared';
import { messageOf, shown } from '../printable';
import type { ReadRequest } from '../rows/source';
import { discardOneShot, onePass } from '../sequence/iterables';
import { Pacer } from '../sequence/run';
import { isArrayBuffer, isUrl } from '../type-guards';
import { sourceOfBytes } from '../workbook/byte-source';

/** A chunk is small enough for its text to stay out of the large-object heap and inside the processor's cache. */
export const CHUNK_SIZE = 1 << 16;
const LF = 0x0a;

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
  const isBytes = ArrayBuffer.isView(input) || isArrayBuffer(input);
  if (!(typeof input === 'string' || isUrl(input) || isBytes || isBlob(input) || isStream(input))) {
    throw new SchemaError(
      `${owner}: expected a path, a file URL, bytes, a Blob or a stream, got ${shown(input)}`,
    );
  }
  // Without a listener, a stream that fails before it is read would crash the process. It keeps its error for the
  // reader.
  (input as { on?(event: string, listener: () => void): void }).on?.('error', () => {});
}

/** Closes a stream that was never read. A reading that has begun closes the stream by itself. */
export function closeUnread(input: Input): void {
  if (isStream(input)) discardOneShot(input as object);
}

/** Whether this is a `Blob` or like one. */
function isBlob(input: unknown): input is Blob {
  return (
    typeof (input as Blob | undefined)?.stream === 'function' && typeof (input as Blob).size === 'number'
  );
}

/** Whether this is a Node stream, a web stream or any other async iterable. */
export function isStream(input: unknown): boolean {
  return (
    typeof input === 'object' && input !== null && (Symbol.asyncIterator in input || 'getReader' in input)
  );
}

/** An array over the same memory, if the value is bytes of any kind. In Node it is a `Buffer`. */
export function bufferOf(value: unknown): NativeBytes | undefined {
  if (ArrayBuffer.isView(value)) return nativeBytes(value);
  return isArrayBuffer(value) ? nativeBytes(new Uint8Array(value)) : undefined;
}

/** An input's bytes in small chunks, each valid until the next is asked for. It updates `progress`. */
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

/** Random access to an input of known size; `undefined` if it can only be read from start to end. */
export function openSource(input: Input, size: number): OpenSource | undefined {
  if (typeof input === 'string' || isUrl(input)) return fileSource(input, size);
  const bytes = bufferOf(input);
  if (bytes) return sourceOfBytes(bytes);
  if (!isBlob(input) || typeof input.slice !== 'function') return undefined;
  const fail = (cause: unknown): never => {
    throw sourceError('unreadable-blob', { detail: messageOf(cause) }, { cause });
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

/** The bytes of a Node stream, a web stream or any async iterable. Leaving early or aborting destroys the stream. */
async function* streamChunks(source: object, signal: AbortSignal | undefined): AsyncGenerator<Uint8Array> {
  const stream = source as { readableEncoding?: string | null; path?: unknown };
  const encoder = new TextChunkEncoder(Boolean(stream.readableEncoding));
  try {
    for await (const chunk of onePass(stream, signal)) {
      const bytes = typeof chunk === 'string' ? encoder.encode(chunk) : bufferOf(chunk);
      if (!bytes) throw new SchemaError(`the stream must give bytes or text, and gave ${shown(chunk)}`);
      yield bytes;
    }
    yield encoder.rest();
  } catch (error) {
    const { syscall, path = stream.path } = (error ?? {}) as { syscall?: string; path?: string };
    throw syscall && typeof path === 'string' ? unreadable(path, error) : error;
  }
}

/** Turns text back into bytes, under a byte-order mark so that no `encoding` decodes it a second time. */
class TextChunkEncoder {
  private held = '';
  private hasStarted = false;

  constructor(private readonly wasDecodedByStream: boolean) {}

  encode(chunk: string): Uint8Array {
    if (this.wasDecodedByStream && chunk.includes('\ufffd')) {
      throw sourceError('stream-replaced-bytes', {});
    }
    let text = this.held + chunk;
    if (!this.hasStarted && text !== '') [text, this.hasStarted] = [text.replace(/^\ufeff?/, '\ufeff'), true];
    this.held = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    return utf8Bytes(text.slice(0, text.length - this.held.length));
  }

  rest(): Uint8Array {
    return utf8Bytes(this.held);
  }
}

/** Bytes in chunks of at most `CHUNK_SIZE`. They end at line ends where they can, which saves the scanner a copy. */
export function* chunksOf(content: Uint8Array): Generator<NativeBytes> {
  const bytes = nativeBytes(content);
  for (let at = 0; at < bytes.length;) {
    const piece = bytes.subarray(at, at + CHUNK_SIZE);
    const isLast = at + piece.length === bytes.length;
    const length = isLast ? piece.length : piece.lastIndexOf(LF) + 1 || piece.length;
    yield piece.subarray(0, length);
    at += length;
  }
}
