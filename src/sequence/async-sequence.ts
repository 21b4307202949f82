import type { Driver, DriverTypes } from './enumerable';
import { END, isItem, isThenable, type Run } from './run';
import { BaseSequence, type Flattened } from './sequence';

/**
 * Records from an async source. Nothing is read until it is iterated, and each iteration reads the source anew.
 * Callbacks are awaited one at a time, and the source waits for them. Leaving early or throwing closes it.
 */
export class AsyncSequence<Item> extends BaseSequence<Item, AsyncTypes> implements AsyncIterable<Item> {
  [Symbol.asyncIterator](): AsyncIterableIterator<Item> {
    return new AsyncRunIterator(this.openRun());
  }

  protected get driver(): Driver {
    return asyncDriver;
  }
}

type AsyncFlattened<Value> = Value extends AsyncIterable<infer Item> ? Item : Flattened<Value>;

/** The types of `asyncDriver`. */
export interface AsyncTypes extends DriverTypes {
  chain: AsyncSequence<this['value']>;
  result: Promise<this['value']>;
  returned: this['value'] | PromiseLike<this['value']>;
  settled: Awaited<this['value']>;
  flattened: AsyncFlattened<Awaited<this['value']>>;
}

/** Gives lazy async sequences, and promises of results. */
export const asyncDriver: Driver = {
  awaits: true,
  chain: (open) => new AsyncSequence(open),
  async consume(open, { stage, visit, result }) {
    const source = open();
    try {
      const run = stage(source);
      let index = 0;
      const visitAvailableItems = (): PromiseLike<unknown> | undefined => {
        for (;;) {
          const item = run.next();
          if (!isItem(item)) return item === END ? undefined : run.wait();
          const visited = visit(item, index++);
          if (isThenable(visited)) return visited;
        }
      };
      for (let pending = visitAvailableItems(); pending; pending = visitAvailableItems()) await pending;
    } finally {
      await source.close();
    }
    return result();
  },
};

/** Iterates a run with `for await`. An available item costs one promise, where an async generator makes three. */
export class AsyncRunIterator<Item> implements AsyncIterableIterator<Item> {
  /** The last call that has not settled. Later calls queue behind it. */
  private busy: Promise<unknown> | undefined;
  private isClosed = false;

  constructor(private readonly run: Run<Item>) {}

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<Item>> {
    if (this.busy || this.isClosed) return this.enqueue(() => this.finishStep(() => this.run.next()));
    let step: ReturnType<Run<Item>['next']>;
    try {
      step = this.run.next();
    } catch (error) {
      return this.enqueue(() =>
        this.finishStep(() => {
          throw error;
        }),
      );
    }
    if (isItem(step)) return Promise.resolve({ done: false, value: step });
    return this.finishLater(step);
  }

  return(): Promise<IteratorResult<Item>> {
    return this.enqueue(() => this.close());
  }

  private finishLater(step: ReturnType<Run<Item>['next']>): Promise<IteratorResult<Item>> {
    return this.enqueue(() => this.finishStep(() => step));
  }

  private async finishStep(begin: () => ReturnType<Run<Item>['next']>): Promise<IteratorResult<Item>> {
    try {
      for (let step = this.isClosed ? END : begin(); step !== END; step = this.run.next()) {
        if (isItem(step)) return { done: false, value: step };
        await this.run.wait();
      }
    } catch (error) {
      await this.close();
      throw error;
    }
    return this.close();
  }

  private async close(): Promise<IteratorResult<Item>> {
    if (!this.isClosed) {
      this.isClosed = true;
      await this.run.close();
    }
    return { done: true, value: undefined };
  }

  private enqueue(call: () => Promise<IteratorResult<Item>>): Promise<IteratorResult<Item>> {
    const result = (this.busy ? this.busy.then(call, call) : call()).finally(() => {
      if (this.busy === result) this.busy = undefined;
    });
    this.busy = result;
    return result;
  }
}
