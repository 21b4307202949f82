import type { Transform } from 'node:stream';
import type { Unpacker, Unpacking } from './unpacker';

/** Drives a zlib stream. A pipeline would read ahead, and a read that waits on a stalled stream could not be ended by `break`. */
export class ZlibPump implements Unpacker {
  private wake = (): void => {};

  constructor(
    private readonly stream: Transform,
    private readonly errorOf: Unpacking['errorOf'],
  ) {
    for (const event of ['readable', 'end', 'error']) stream.on(event, () => this.wake());
  }

  async *unpack(chunk: Uint8Array | undefined): AsyncGenerator<Buffer> {
    const { stream } = this;
    let isTaken = false;
    if (stream.readableEnded) return;
    if (chunk === undefined) stream.end();
    else {
      stream.write(chunk, () => {
        isTaken = true;
        this.wake();
      });
    }
    for (;;) {
      if (stream.errored) throw this.errorOf(stream.errored);
      const output = stream.read() as Buffer | null;
      if (output) yield output;
      else if (isTaken || stream.readableEnded) return;
      else await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }

  close(): void {
    this.stream.destroy();
  }
}
