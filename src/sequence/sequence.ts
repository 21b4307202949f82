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
import { isItem, type OpenRun, type Run } from './run';

/**
 * Records from a sync source. Nothing is read until it is iterated, and each iteration reads the source anew.
 * Leaving early or throwing closes the source.
 */
export class Sequence<Item> implements Iterable<Item> {
  constructor(private readonly open: OpenRun<Item>) {}

  [Symbol.iterator](): IterableIterator<Item> {
    return new RunIterator(this.open());
  }

  /** Lazily gives what `transform` returns for each item. */
  map<Result>(transform: (item: Item, index: number) => Result): Sequence<Result> {
    return new Sequence(mapped(this.open, transform, false));
  }

  /** Lazily keeps the items that pass `test`. */
  filter<Kept extends Item>(test: (item: Item, index: number) => item is Kept): Sequence<Kept>;
  filter(test: (item: Item, index: number) => unknown): Sequence<Item>;
  filter(test: (item: Item, index: number) => unknown): Sequence<Item> {
    return new Sequence(filtered(this.open, test, false));
  }

  /** Lazily gives the first `count` items, and reads no further. */
  take(count: number): Sequence<Item> {
    return new Sequence(taken(this.open, count));
  }

  /** Lazily leaves out the first `count` items. */
  drop(count: number): Sequence<Item> {
    return new Sequence(dropped(this.open, count));
  }

  /** Lazily groups the items in arrays of `size`. The last may be shorter. */
  batch(size: number): Sequence<Item[]> {
    return new Sequence(batched(this.open, size));
  }

  /** Lazily pairs each item with the line of its row. */
  withLines(): Sequence<Lined<Item>> {
    return new Sequence(lined(this.open));
  }

  /** Calls `visit` for each item. */
  forEach(visit: (item: Item, index: number) => unknown): void {
    drain(this.open(), visit);
  }

  /** The first item that passes `test`. */
  find(test: (item: Item, index: number) => unknown): Item | undefined {
    return this.filter(test).first();
  }

  /** The first item, if there is one. */
  first(): Item | undefined {
    return this.take(1).toArray()[0];
  }

  /** Folds the items into one value. */
  reduce<Total>(add: (total: Total, item: Item, index: number) => Total, initial: Total): Total {
    checkInitial(arguments.length);
    let total = initial;
    this.forEach((item, index) => (total = add(total, item, index)));
    return total;
  }

  /** How many items there are. */
  count(): number {
    return this.reduce((count) => count + 1, 0);
  }

  /** All the items. */
  toArray(): Item[] {
    const items: Item[] = [];
    this.forEach((item) => items.push(item));
    return items;
  }

  /** All the items, and the error of every bad row. Only a fault of the whole input throws. */
  collect(): Collected<Item> {
    const { records, errors }: Collected<Item> = { records: [], errors: [] };
    drain(
      this.open((error) => errors.push(error)),
      (item) => records.push(item),
    );
    return { records, errors };
  }
}

function drain<Item>(run: Run<Item>, visit: (item: Item, index: number) => unknown): void {
  try {
    for (let index = 0, item = run.next(); isItem(item); item = run.next()) visit(item, index++);
  } finally {
    void run.close();
  }
}

/** Not a generator, which the compiler could not inline into the caller's loop. */
class RunIterator<Item> implements IterableIterator<Item> {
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
