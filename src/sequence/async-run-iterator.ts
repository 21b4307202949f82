import { END, isItem, type Run } from './run';

/** Iterates a run with `for await`. An item at hand costs one promise, where an async generator makes three. */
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
