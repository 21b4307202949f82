import type { Readable, Writable } from 'node:stream';
import type { Input } from '../files/input';
import type { Progress } from '../plan/conform-options';
import { isSameFile } from '../rejects/same-file';

/** What the process exits with. */
export const EXIT = { clean: 0, badData: 1, wrongCall: 2 } as const;

const INTERRUPTS = ['SIGINT', 'SIGTERM'] as const;

const BATCH_SIZE = 1 << 16;

const QUIET_START = 500;
const TIME_BETWEEN_DRAWS = 100;
const BAR_WIDTH = 30;
const ERASE_LINE = '\r\x1b[K';

/** The standard streams of a process. */
export interface Streams {
  readonly stdin: Readable & { fd?: number };
  readonly stdout: OutputStream;
  readonly stderr: OutputStream;
}

/** Where a command reads and writes. */
export class Terminal {
  readonly out: Output;
  readonly err: Output;
  private readonly controller = new AbortController();
  /** Aborts when standard output takes no more, as when `head` has had enough, and on a deferred interrupt. */
  readonly signal: AbortSignal = this.controller.signal;

  constructor(private readonly streams: Streams) {
    this.out = new Output(streams.stdout, () => this.controller.abort());
    this.err = new Output(streams.stderr, () => {});
  }

  /** The input that a command's file argument names. */
  inputOf(file: string): Input {
    return file === '-' ? this.streams.stdin : file;
  }

  /** Whether `path` leads to the regular file that a command reads, by its name or as `-`. */
  isInput(file: string, path: string): boolean {
    return isSameFile(file === '-' ? this.streams.stdin.fd : file, path);
  }

  /** During `work`, an interrupt aborts `signal`, and ends the process only when `work` has cleaned up. */
  async deferInterrupt(work: () => Promise<void>): Promise<void> {
    let interrupt: NodeJS.Signals | undefined;
    const defer = (name: NodeJS.Signals): void => {
      interrupt = name;
      this.controller.abort();
    };
    for (const name of INTERRUPTS) process.once(name, defer);
    try {
      await work();
    } finally {
      for (const name of INTERRUPTS) process.off(name, defer);
      if (interrupt) process.kill(process.pid, interrupt);
    }
  }

  /** Whether an error only says that `signal` has aborted. */
  hasCaused(error: unknown): boolean {
    return this.signal.aborted && error === this.signal.reason;
  }

  /** Writes what is left, and gives the failure that lost output, if any. A reader that has left, as `head` does, is no failure. */
  async finish(): Promise<Error | undefined> {
    await this.out.flush();
    await this.err.flush();
    const { failure } = this.out;
    // Node's own pipes to a child are sockets.
    return failure?.code === 'EPIPE' || failure?.code === 'ECONNRESET' ? undefined : failure;
  }
}

/** Standard output or standard error. */
type OutputStream = Writable & { isTTY?: boolean; columns?: number };

/** Writes lines in batches. Once its stream has failed, it writes nothing. */
class Output {
  /** Why the stream takes no more. */
  failure: NodeJS.ErrnoException | undefined;
  private batch = '';
  private written: Promise<void> = Promise.resolve();

  constructor(
    readonly stream: OutputStream,
    private readonly onFailure: () => void,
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
    if (batch === '' || this.failure) return this.written;
    return (this.written = new Promise((resolve) => {
      this.stream.write(batch, (error) => {
        if (error) this.fail(error);
        resolve();
      });
    }));
  }

  private fail(error: Error): void {
    this.failure ??= error;
    this.onFailure();
  }
}

/** Shows how far long work has come, on one line of a terminal. On any other stream it writes nothing. */
export class ProgressBar {
  private nextDraw = Date.now() + QUIET_START;
  private isDrawn = false;

  constructor(private readonly stream: OutputStream) {}

  /** Draws the bar again, if that is due. */
  show({ rows, bytes, totalBytes }: Progress): void {
    if (!this.stream.isTTY || Date.now() < this.nextDraw) return;
    this.nextDraw = Date.now() + TIME_BETWEEN_DRAWS;
    this.isDrawn = true;
    const extent = totalBytes ? bar(Math.min(bytes / totalBytes, 1)) : `${(bytes / 1e6).toFixed(1)} MB`;
    // A line that wraps could not be erased.
    const room = (this.stream.columns || 80) - 1;
    this.stream.write(ERASE_LINE + `${extent}  ${plural(rows, 'row')}`.slice(0, room));
  }

  /** Erases the bar. */
  clear(): void {
    if (this.isDrawn) this.stream.write(ERASE_LINE);
    this.isDrawn = false;
  }
}

function bar(share: number): string {
  return `[${'#'.repeat(share * BAR_WIDTH).padEnd(BAR_WIDTH, '-')}] ${Math.floor(share * 100)}%`;
}

/** A count with its noun: `1 row`, `1,250 rows`. */
export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}
