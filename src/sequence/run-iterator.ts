import { isItem, type Run } from './run';

/** Iterates a run with `for … of`. Not a generator, which the compiler could not inline into the caller's loop. */
export class RunIterator<Item> implements IterableIterator<Item> {
  constructor(private run: Run<Item> | undefined) {}

  [Symbol.iterator](): this {
    return this;
  }

  next(): IteratorResult<Item> {
    try {
      const value = this.run?.next();
      if (this.run && isItem(value)) return { done: false, value: value as Item };
    } catch (error) {
      this.return();
      throw error;
    }
    return this.return();
  }

  return(): IteratorResult<Item> {
    const { run } = this;
    this.run = undefined;
    void run?.close();
    return { done: true, value: undefined };
  }
}
