import { fstatSync, statSync } from 'node:fs';
import type { Readable } from 'node:stream';
import type { Input } from '../../files/input';
import { Output, type OutputStream } from './output';

const INTERRUPTS = ['SIGINT', 'SIGTERM'] as const;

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
  private readonly stopper = new AbortController();
  /** Aborts when standard output takes no more, as when `head` has had enough, and on a deferred interrupt. */
  readonly signal: AbortSignal = this.stopper.signal;

  constructor(private readonly streams: Streams) {
    this.out = new Output(streams.stdout, () => this.stopper.abort());
    this.err = new Output(streams.stderr, () => {});
  }

  /** The input that a command's file argument names. */
  inputOf(file: string): Input {
    return file === '-' ? this.streams.stdin : file;
  }

  /** Whether `path` leads to the regular file that a command's file argument names, or that stands behind `-`. */
  isInput(file: string, path: string): boolean {
    try {
      const input =
        file === '-' ? fstatSync(this.streams.stdin.fd!, { bigint: true }) : statSync(file, { bigint: true });
      const other = statSync(path, { bigint: true });
      return input.isFile() && input.ino === other.ino && input.dev === other.dev;
    } catch {
      // What cannot be found is reported when it is read or written.
      return false;
    }
  }

  /** During `work`, an interrupt aborts `signal`, and ends the process only when `work` has cleaned up. */
  async deferInterrupt(work: () => Promise<void>): Promise<void> {
    let interrupt: NodeJS.Signals | undefined;
    const defer = (name: NodeJS.Signals): void => {
      interrupt = name;
      this.stopper.abort();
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

  /** Writes what is left, and gives the fault that lost output, if any. A reader that has left is no fault. */
  async finish(): Promise<Error | undefined> {
    await this.out.flush();
    await this.err.flush();
    const { fault } = this.out;
    // Node's own pipes to a child are sockets.
    return fault?.code === 'EPIPE' || fault?.code === 'ECONNRESET' ? undefined : fault;
  }
}
