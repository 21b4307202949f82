import { claimOneShot } from './one-shot';

/**
 * One pass over a caller's async source. It fails if the source was already read, and an abort ends even a wait for an item
 * that never comes.
 */
export async function* onePass(source: object, signal: AbortSignal | undefined): AsyncGenerator<unknown> {
  claimOneShot(source);
  const iterator = iteratorOf(source);
  if (iterator !== source) claimOneShot(iterator);
  let giveUp: ((reason: unknown) => void) | undefined;
  const onAbort = (): void => giveUp?.(signal?.reason);
  const nextUnlessAborted = (): Promise<IteratorResult<unknown>> =>
    new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      giveUp = reject;
      Promise.resolve(iterator.next()).then(resolve, reject);
    });
  signal?.addEventListener('abort', onAbort);
  try {
    for (;;) {
      const step = await (signal ? nextUnlessAborted() : iterator.next());
      giveUp = undefined;
      if (step.done) return;
      yield step.value;
    }
  } finally {
    signal?.removeEventListener('abort', onAbort);
    // A source that is still waiting would make `return` wait with it.
    const isStalled = giveUp !== undefined;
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
