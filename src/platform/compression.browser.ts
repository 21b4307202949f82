import { sourceError } from '../errors';
import type { Gzip, Unpacker, Unpacking } from './shared';

/** A browser unpacks all that it is given at once, to as much as a thousand times the size. */
const STEP_SIZE = 1 << 14;

export const nativeCrc32 = undefined as ((bytes: Uint8Array, before: number) => number) | undefined;

export function openUnpacker({ format, errorOf }: Unpacking): Unpacker {
  const pump = new StreamPump(new DecompressionStream(format));
  return {
    async *unpack(chunk) {
      try {
        if (!chunk) yield* pump.pass(undefined);
        for (let at = 0; chunk && at < chunk.length; at += STEP_SIZE)
          yield* pump.pass(chunk.subarray(at, at + STEP_SIZE));
      } catch (cause) {
        throw errorOf(cause);
      }
    },
    close: () => pump.close(),
  };
}

export const unpackAtOnce: (
  unpacking: Unpacking,
  bytes: Uint8Array,
  maxSize: number,
) => Uint8Array | undefined = () => {
  throw sourceError('sync-unpacking-in-browser', {});
};

export function openGzip(): Gzip {
  const pump = new StreamPump(new CompressionStream('gzip'));
  async function outputOf(bytes: Uint8Array | undefined): Promise<Uint8Array[]> {
    const output = [];
    for await (const piece of pump.pass(bytes)) output.push(piece);
    return output;
  }
  return { write: outputOf, end: () => outputOf(undefined), destroy: () => pump.close() };
}

/** Drives a transform stream a chunk at a time, so that nothing is made ahead of the consumer. */
class StreamPump {
  private readonly writer: WritableStreamDefaultWriter<BufferSource>;
  private readonly reader: ReadableStreamDefaultReader<Uint8Array>;
  /** A read that was still pending when the previous chunk ended. */
  private reading: Promise<ReadableStreamReadResult<Uint8Array>> | undefined;

  constructor({ readable, writable }: CompressionStream | DecompressionStream) {
    this.writer = writable.getWriter();
    this.reader = readable.getReader();
  }

  /** The output that is ready once a chunk is written or, for `undefined`, all that is left. */
  async *pass(chunk: Uint8Array | undefined): AsyncGenerator<Uint8Array> {
    // A failure of either side shows in the reading too.
    const writing = (chunk ? this.writer.write(new Uint8Array(chunk)) : this.writer.close()).catch(() => {});
    for (;;) {
      this.reading ??= this.reader.read();
      const step = await (chunk ? Promise.race([this.reading, writing]) : this.reading);
      if (!step || step.done) return;
      this.reading = undefined;
      yield step.value;
    }
  }

  close(): void {
    this.reader.cancel().catch(() => {});
  }
}
