import { sourceError } from '../errors';
import type { NativeBytes } from '../platform/native-bytes';
import { fileSource, readFileChunks } from '../platform/read-file';
import { messageOf } from '../printable';
import type { ReadRequest } from '../rows/source';
import { Pacer } from '../sequence/pacer';
import { type ByteSource, sourceOfBytes } from '../workbook/byte-source';
import { bufferOf } from './buffer-of';
import { chunksOf } from './file-chunks';
import { type Input, isBlob, isUrl } from './input';
import { streamChunks } from './stream-chunks';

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
