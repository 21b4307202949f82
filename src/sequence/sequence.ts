import { type Driver, type DriverTypes, Enumerable, type DriverType } from './enumerable';
import { type Collector, isItem, type OpenRun, type Run } from './run';
import { StepStage } from './stages';

/** A record with the line where its row starts. */
export interface Lined<Item> {
  line: number;
  record: Item;
}

/** All the records of the good rows, all the errors of the bad ones, and the warnings of the run. */
export interface Collected<Item> extends Collector {
  records: Item[];
}

/** What the sync and the async sequence share. */
export abstract class BaseSequence<Item, Types extends DriverTypes> extends Enumerable<Item, Types> {
  constructor(private readonly open: OpenRun<Item>) {
    super();
  }

  /** Lazily pairs each item with the line of its row. */
  withLines(): DriverType<Types, 'chain', Lined<Item>> {
    return this.driver.chain((collector) => {
      const run = this.open(collector);
      return new StepStage(run, (record) => ({ line: run.line, record }));
    });
  }

  /** All the items. */
  toArray(): DriverType<Types, 'result', Item[]> {
    return this.gather(
      (run) => run,
      (items) => items,
    );
  }

  /** All the items, the error of every bad row, and the warnings. Only a fault of the whole input throws. */
  collect(): DriverType<Types, 'result', Collected<Item>> {
    const collector: Collector = { errors: [], warnings: [] };
    return this.gather(
      (run) => run,
      (records): Collected<Item> => ({ records, ...collector }),
      collector,
    );
  }

  protected openRun(collector?: Collector): Run<Item> {
    return this.open(collector);
  }
}

/**
 * Records from a sync source. Nothing is read until it is iterated, and each iteration reads the source anew.
 * Leaving early or throwing closes the source.
 */
export class Sequence<Item> extends BaseSequence<Item, SyncTypes> implements Iterable<Item> {
  [Symbol.iterator](): IterableIterator<Item> {
    return new RunIterator(this.openRun());
  }

  protected get driver(): Driver {
    return syncDriver;
  }
}

/** The items of an iterable other than a string; any other value itself. */
export type Flattened<Value> = Value extends string
  ? Value
  : Value extends Iterable<infer Item>
    ? Item
    : Value;

/** The types of `syncDriver`. */
export interface SyncTypes extends DriverTypes {
  chain: Sequence<this['value']>;
  result: this['value'];
  returned: this['value'];
  settled: this['value'];
  flattened: Flattened<this['value']>;
}

/** Gives lazy sequences, and results at once. */
export const syncDriver: Driver = {
  awaits: false,
  chain: (open) => new Sequence(open),
  consume(open, { stage, visit, result }) {
    const source = open();
    try {
      const run = stage(source);
      for (let index = 0, item = run.next(); isItem(item); item = run.next()) visit(item, index++);
    } finally {
      void source.close();
    }
    return result();
  },
};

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
