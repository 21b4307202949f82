import { SchemaError, sourceError } from '../errors';
import { utf8Bytes } from '../platform/bytes';
import { unreadable } from '../platform/unreadable';
import { shown } from '../printable';
import { onePass } from '../sequence/one-pass';
import { bufferOf } from './buffer-of';

/** The bytes of a Node stream, a web stream or any async iterable. Leaving early or aborting destroys the stream. */
export async function* streamChunks(
  source: object,
  signal: AbortSignal | undefined,
): AsyncGenerator<Uint8Array> {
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
