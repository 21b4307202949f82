import { SchemaError, sourceError, type SourceError } from '../errors';
import { TextEncoder } from '../platform/bytes';
import { nodeTarget, pathOfUrl } from '../platform/node-target';
import { type NodeWritable, webStreamTarget, type WriteTarget } from '../platform/write-target';
import { messageOf, shown } from '../printable';
import { Pacer } from '../sequence/run';
import { isUrl } from '../type-guards';

const ENCODER = new TextEncoder();
const CHUNK_SIZE = 1 << 16;
/** How long text may wait for more, so that the reader of a stream sees the rows of a slow source. */
const MAX_DELAY_MILLISECONDS = 20;

/** A path, a file `URL`, a Node `Writable` or a web `WritableStream`. */
export type Destination = string | URL | NodeWritable | { getWriter(): unknown };

/** Throws a `SchemaError` that starts with `owner` unless this is a `Destination`. */
export function checkDestination(owner: string, destination: Destination): void {
  const isPath = isUrl(destination) ? destination.protocol === 'file:' : typeof destination === 'string';
  if (destination === '' || !(isPath || isNodeStream(destination) || isWebStream(destination))) {
    const given = isUrl(destination) ? destination.href : destination;
    throw new SchemaError(`${owner}: expected a path, a file URL or a writable stream, got ${shown(given)}`);
  }
}

/** The path of a destination that has one. */
export function pathOf(destination: Destination): string | undefined {
  if (isUrl(destination)) return pathOfUrl(destination);
  return typeof destination === 'string' ? destination : undefined;
}

/** Starts to write. `onFailure` gets any error as soon as it happens, also between writes. */
function openTarget(destination: Destination, onFailure: (cause: unknown) => void): WriteTarget {
  const path = pathOf(destination);
  if (path !== undefined) return nodeTarget(path, onFailure);
  return isNodeStream(destination)
    ? nodeTarget(destination, onFailure)
    : webStreamTarget(destination as object, onFailure);
}

/** The error for a destination that cannot be written. */
function unwritable(destination: Destination, cause: unknown): SourceError {
  const code = (cause as { code?: string } | undefined)?.code;
  const params = { path: pathOf(destination), code, detail: messageOf(cause) };
  return sourceError('unwritable-destination', params, { cause });
}

function isNodeStream(value: unknown): value is NodeWritable {
  const stream = value as Partial<NodeWritable> | null | undefined;
  return typeof stream?.write === 'function' && typeof stream.on === 'function';
}

function isWebStream(value: unknown): boolean {
  return typeof (value as Partial<WritableStream> | null | undefined)?.getWriter === 'function';
}

/** A destination that is being written. End it with `close` or `abort`. */
export interface Sink {
  /** Aborted, with the error as its reason, once nothing more can be written. */
  readonly failure: AbortSignal;
  /** Takes text or bytes. It gives a promise only when the caller must wait, or the sink has failed. */
  write(text: string | Uint8Array): Promise<void> | undefined;
  /** Writes what is left, then puts the file in place or ends the stream. If that fails, it cleans up and rejects. */
  close(): Promise<void>;
  /** Leaves a path as it was, or destroys a stream with `error`. It never rejects, and does nothing after `close`. */
  abort(error?: unknown): Promise<void>;
}

/** Starts to write to a destination, in large chunks. Its errors are `SourceError`s with the code `io`. */
export function openSink(
  destination: Destination,
  encode = (text: string): Uint8Array => ENCODER.encode(text),
): Sink {
  checkDestination('openSink', destination);
  try {
    return new BufferedSink(destination, encode);
  } catch (cause) {
    throw unwritable(destination, cause);
  }
}

class BufferedSink implements Sink {
  private readonly controller = new AbortController();
  readonly failure = this.controller.signal;
  private readonly target: WriteTarget;
  private readonly pacer = new Pacer();
  private text = '';
  /** Bytes that the target has yet to take. */
  private backlog = 0;
  private queue: Promise<void> = Promise.resolve();
  private flushTimer: ReturnType<typeof setTimeout> | undefined;
  private isOpen = true;
  private closing: Promise<void> | undefined;
  private cleanup: Promise<void> | undefined;

  constructor(
    private readonly destination: Destination,
    private readonly encode: (text: string) => Uint8Array,
  ) {
    this.target = openTarget(destination, (cause) => this.fail(cause));
  }

  write(text: string | Uint8Array): Promise<void> | undefined {
    if (!this.isOpen) return this.rejectWrite();
    if (typeof text === 'string') {
      this.text += text;
      this.flushTimer ??= setTimeout(() => this.flush(), MAX_DELAY_MILLISECONDS);
      if (this.text.length + this.backlog < CHUNK_SIZE) return undefined;
    }
    this.flush();
    if (typeof text !== 'string') this.send(text);
    return this.queue;
  }

  close(): Promise<void> {
    return (this.closing ??= this.commit());
  }

  abort(error?: unknown): Promise<void> {
    this.stop(error ?? sourceError('write-aborted', { path: pathOf(this.destination) }));
    return (this.cleanup ??= this.target.discard(error).catch(() => {}));
  }

  private async commit(): Promise<void> {
    this.isOpen = false;
    this.flush();
    this.enqueue(() => this.target.commit());
    try {
      await this.queue;
      this.cleanup ??= this.queue;
    } catch (error) {
      await this.abort(error);
      throw error;
    }
  }

  private flush(): void {
    clearTimeout(this.flushTimer);
    if (this.text !== '') this.send(this.encode(this.text));
    [this.text, this.flushTimer] = ['', undefined];
  }

  private send(bytes: Uint8Array): void {
    this.backlog += bytes.length;
    this.enqueue(async () => {
      await this.target.write(bytes);
      this.backlog -= bytes.length;
      if (this.pacer.isDue()) await this.pacer.pause();
    });
  }

  /** Runs `step` after the earlier ones. A failure ends the wait, since a broken stream may never respond. */
  private enqueue(step: () => Promise<void>): void {
    const { failure } = this;
    this.queue = this.queue.then(async () => {
      failure.throwIfAborted();
      let wake!: () => void;
      await new Promise<void>((resolve) => {
        failure.addEventListener('abort', (wake = () => resolve()));
        step().then(resolve, (cause) => this.fail(cause));
      });
      failure.removeEventListener('abort', wake);
      failure.throwIfAborted();
    });
    // The next `write` or `close` reports the failure to a caller who did not wait.
    this.queue.catch(() => {});
  }

  private rejectWrite(): Promise<void> {
    if (!this.failure.aborted) return Promise.reject(sourceError('write-after-close', {}));
    this.enqueue(() => Promise.resolve());
    return this.queue;
  }

  private fail(cause: unknown): void {
    this.stop(unwritable(this.destination, cause));
  }

  private stop(reason: unknown): void {
    clearTimeout(this.flushTimer);
    this.isOpen = false;
    this.controller.abort(reason);
  }
}
