import type { Writable } from 'node:stream';

const BATCH_SIZE = 1 << 16;

/** Standard output or standard error. */
export type OutputStream = Writable & { isTTY?: boolean; columns?: number };

/** Writes lines in batches. Once its stream has failed, it writes nothing. */
export class Output {
  /** Why the stream takes no more. */
  fault: NodeJS.ErrnoException | undefined;
  private batch = '';
  private written: Promise<void> = Promise.resolve();

  constructor(
    readonly stream: OutputStream,
    private readonly onFault: () => void,
  ) {
    stream.on('error', (error) => this.fail(error));
  }

  /** Writes each text as a line. */
  print(...lines: readonly string[]): void {
    for (const line of lines) this.write(`${line}\n`);
  }

  /** Writes text as it is, by the next turn of the event loop. */
  write(text: string): void {
    if (this.batch === '') setImmediate(() => void this.flush());
    this.batch += text;
  }

  /** What a producer must wait for, if the reader is behind. */
  backlog(): Promise<void> | undefined {
    return this.batch.length > BATCH_SIZE || this.stream.writableNeedDrain ? this.flush() : undefined;
  }

  /** Resolves when all is written, or the stream has failed. */
  flush(): Promise<void> {
    const { batch } = this;
    this.batch = '';
    if (batch === '' || this.fault) return this.written;
    return (this.written = new Promise((resolve) => {
      this.stream.write(batch, (error) => {
        if (error) this.fail(error);
        resolve();
      });
    }));
  }

  private fail(error: Error): void {
    this.fault ??= error;
    this.onFault();
  }
}
