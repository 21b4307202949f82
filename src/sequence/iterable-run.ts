import { discardOneShot } from './one-shot';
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
