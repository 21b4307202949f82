/** Iterates a caller's async source so that an abort ends even a wait for an item that never comes. */
export function abortable<Item>(
  source: AsyncIterable<Item>,
  signal: AbortSignal | undefined,
): AsyncIterable<Item> {
  return signal ? untilAborted(source, signal) : source;
}

async function* untilAborted<Item>(source: AsyncIterable<Item>, signal: AbortSignal): AsyncGenerator<Item> {
  const iterator = source[Symbol.asyncIterator]();
  let giveUp: ((reason: unknown) => void) | undefined;
  const onAbort = (): void => giveUp?.(signal.reason);
  signal.addEventListener('abort', onAbort);
  try {
    for (;;) {
      signal.throwIfAborted();
      const step = await new Promise<IteratorResult<Item>>((resolve, reject) => {
        giveUp = reject;
        Promise.resolve(iterator.next()).then(resolve, reject);
      });
      giveUp = undefined;
      if (step.done) return;
      yield step.value;
    }
  } finally {
    signal.removeEventListener('abort', onAbort);
    // A source that is still waiting would make `return` wait with it.
    const isStalled = giveUp !== undefined;
    if (isStalled) (source as { destroy?(): void }).destroy?.();
    const closing = Promise.resolve(iterator.return?.());
    if (isStalled) closing.catch(() => {});
    else await closing;
  }
}
