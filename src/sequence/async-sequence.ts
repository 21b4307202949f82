import { AsyncRunIterator } from './async-run-iterator';
import { BaseSequence } from './base-sequence';
import type { Driver, DriverTypes } from './driver';
import { END, isItem, isThenable } from './run';
import type { Flattened } from './sequence';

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
      const visitItemsAtHand = (): PromiseLike<unknown> | undefined => {
        for (;;) {
          const item = run.next();
          if (!isItem(item)) return item === END ? undefined : run.wait();
          const visited = visit(item, index++);
          if (isThenable(visited)) return visited;
        }
      };
      for (let pending = visitItemsAtHand(); pending; pending = visitItemsAtHand()) await pending;
    } finally {
      await source.close();
    }
    return result();
  },
};
