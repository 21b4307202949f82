import { AsyncRunIterator } from './async-run-iterator';
import {
  batched,
  checkInitial,
  type Collected,
  dropped,
  filtered,
  type Lined,
  lined,
  mapped,
  taken,
} from './operators';
import { END, isItem, isThenable, type OpenRun, type Run } from './run';

/**
 * Records from an async source. Nothing is read until it is iterated, and each iteration reads the source anew.
 * Callbacks are awaited one at a time, and the source waits for them. Leaving early or throwing closes it.
 */
export class AsyncSequence<Item> implements AsyncIterable<Item> {
  constructor(private readonly open: OpenRun<Item>) {}

  [Symbol.asyncIterator](): AsyncIterableIterator<Item> {
    return new AsyncRunIterator(this.open());
  }

  /** Lazily gives what `transform` returns for each item. */
  map<Result>(transform: (item: Item, index: number) => Result): AsyncSequence<Awaited<Result>> {
    return new AsyncSequence(mapped(this.open, transform, true) as OpenRun<Awaited<Result>>);
  }

  /** Lazily keeps the items that pass `test`. */
  filter<Kept extends Item>(test: (item: Item, index: number) => item is Kept): AsyncSequence<Kept>;
  filter(test: (item: Item, index: number) => unknown): AsyncSequence<Item>;
  filter(test: (item: Item, index: number) => unknown): AsyncSequence<Item> {
    return new AsyncSequence(filtered(this.open, test, true));
  }

  /** Lazily gives the first `count` items, and reads no further. */
  take(count: number): AsyncSequence<Item> {
    return new AsyncSequence(taken(this.open, count));
  }

  /** Lazily leaves out the first `count` items. */
  drop(count: number): AsyncSequence<Item> {
    return new AsyncSequence(dropped(this.open, count));
  }

  /** Lazily groups the items in arrays of `size`. The last may be shorter. */
  batch(size: number): AsyncSequence<Item[]> {
    return new AsyncSequence(batched(this.open, size));
  }

  /** Lazily pairs each item with the line of its row. */
  withLines(): AsyncSequence<Lined<Item>> {
    return new AsyncSequence(lined(this.open));
  }

  /** Calls `visit` for each item. This is the fastest way through a sequence. */
  forEach(visit: (item: Item, index: number) => unknown): Promise<void> {
    return drain(this.open(), visit);
  }

  /** The first item that passes `test`. */
  find(test: (item: Item, index: number) => unknown): Promise<Item | undefined> {
    return this.filter(test).first();
  }

  /** The first item, if there is one. */
  async first(): Promise<Item | undefined> {
    return (await this.take(1).toArray())[0];
  }

  /** Folds the items into one value. */
  async reduce<Total>(
    add: (total: Total, item: Item, index: number) => Total | PromiseLike<Total>,
    initial: Total,
  ): Promise<Total> {
    checkInitial(arguments.length);
    let total = initial;
    await this.map((item, index) => add(total, item, index)).forEach((sum) => void (total = sum));
    return total;
  }

  /** How many items there are. */
  async count(): Promise<number> {
    let count = 0;
    await this.forEach(() => count++);
    return count;
  }

  /** All the items. */
  async toArray(): Promise<Item[]> {
    const items: Item[] = [];
    await this.forEach((item) => items.push(item));
    return items;
  }

  /** All the items, and the error of every bad row. Only a fault of the whole input throws. */
  async collect(): Promise<Collected<Item>> {
    const { records, errors }: Collected<Item> = { records: [], errors: [] };
    await drain(
      this.open((error) => errors.push(error)),
      (item) => records.push(item),
    );
    return { records, errors };
  }
}

async function drain<Item>(run: Run<Item>, visit: (item: Item, index: number) => unknown): Promise<void> {
  let index = 0;
  const visitItemsAtHand = (): PromiseLike<unknown> | undefined => {
    for (;;) {
      const item = run.next();
      if (!isItem(item)) return item === END ? undefined : run.wait();
      const result = visit(item, index++);
      if (isThenable(result)) return result;
    }
  };
  try {
    for (let pending = visitItemsAtHand(); pending; pending = visitItemsAtHand()) await pending;
  } finally {
    await run.close();
  }
}
