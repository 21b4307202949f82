import { sourceError } from '../errors';
import { END, type Run, WAIT } from './run';

/** Whether a source is read with `for await`. */
export function isAsyncIterable<Item>(
  source: Iterable<Item> | AsyncIterable<Item>,
): source is AsyncIterable<Item> {
  return !(Symbol.iterator in source);
}

/** A run over any iterable. An item's line is its position. */
export function iterableRun<Item>(source: Iterable<Item> | AsyncIterable<Item>): Run<Item> {
  return isAsyncIterable(source) ? new AsyncIterableRun(source) : new SyncIterableRun(source);
}

class SyncIterableRun<Item> implements Run<Item> {
  line = 0;
  private iterator: Iterator<Item> | undefined;

  constructor(private readonly source: Iterable<Item>) {}

  next(): Item | typeof END {
    const step = (this.iterator ??= this.source[Symbol.iterator]()).next();
    if (step.done) return END;
    this.line++;
    return step.value;
  }

  wait(): Promise<void> {
    return Promise.resolve();
  }

  close(): void {
    if (this.iterator) this.iterator.return?.();
    else discardOneShot(this.source);
  }
}

class AsyncIterableRun<Item> implements Run<Item> {
  line = 0;
  private iterator: AsyncIterator<Item> | undefined;
  private step: IteratorResult<Item> | undefined;

  constructor(private readonly source: AsyncIterable<Item>) {}

  next(): Item | typeof END | typeof WAIT {
    const { step } = this;
    if (step === undefined) return WAIT;
    if (step.done) return END;
    this.step = undefined;
    this.line++;
    return step.value;
  }

  async wait(): Promise<void> {
    this.step ??= await (this.iterator ??= this.source[Symbol.asyncIterator]()).next();
  }

  async close(): Promise<void> {
    if (this.iterator) await this.iterator.return?.();
    else discardOneShot(this.source);
  }
}

/** The streams and iterators that have been read or closed. Neither can be read twice. */
const started = new WeakSet<object>();

/** Notes that an iteration of `source` starts, and throws if it is a stream or an iterator that was read before. */
export function claimOneShot(source: object): void {
  const { readableEnded, readableFlowing, readableDidRead, locked } = source as Record<string, unknown>;
  const hasLostData = readableFlowing && readableDidRead;
  if (started.has(source) || readableEnded || hasLostData || locked) {
    throw sourceError('source-consumed', {});
  }
  if ('next' in source || 'pipe' in source || 'getReader' in source) started.add(source);
}

/** Closes a stream or an iterator, unless an iteration has started on it. It then counts as read. */
export function discardOneShot(source: object): void {
  if (started.has(source) || !('next' in source || 'pipe' in source || 'getReader' in source)) return;
  started.add(source);
  const closable = source as { destroy?(): void; cancel?(): unknown; return?(): unknown };
  if (closable.destroy) closable.destroy();
  else Promise.resolve(closable.cancel ? closable.cancel() : closable.return?.()).catch(() => {});
}

/**
 * One pass over a caller's async source. It fails if the source was already read, and an abort ends even a wait for
 * an item that never comes.
 */
export async function* onePass(source: object, signal: AbortSignal | undefined): AsyncGenerator<unknown> {
  claimOneShot(source);
  const iterator = iteratorOf(source);
  if (iterator !== source) claimOneShot(iterator);
  let rejectPending: ((reason: unknown) => void) | undefined;
  const onAbort = (): void => rejectPending?.(signal?.reason);
  const nextUnlessAborted = (): Promise<IteratorResult<unknown>> =>
    new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      rejectPending = reject;
      Promise.resolve(iterator.next()).then(resolve, reject);
    });
  signal?.addEventListener('abort', onAbort);
  try {
    for (;;) {
      const step = await (signal ? nextUnlessAborted() : iterator.next());
      rejectPending = undefined;
      if (step.done) return;
      yield step.value;
    }
  } finally {
    signal?.removeEventListener('abort', onAbort);
    // A source that is still waiting would make `return` wait with it.
    const isStalled = rejectPending !== undefined;
    if (isStalled) (source as { destroy?(): void }).destroy?.();
    const closing = Promise.resolve(iterator.return?.());
    if (isStalled) closing.catch(() => {});
    else await closing;
  }
}

/** A web stream's own iterator cannot cancel while it waits, and its reader can. */
function iteratorOf(source: object): AsyncIterator<unknown> {
  if (!('getReader' in source)) return (source as AsyncIterable<unknown>)[Symbol.asyncIterator]();
  const reader = (source as ReadableStream<unknown>).getReader();
  const ended = (): IteratorResult<unknown> => ({ done: true, value: undefined });
  return {
    next: () => reader.read() as Promise<IteratorResult<unknown>>,
    return: () => reader.cancel().then(ended, ended),
  };
}
