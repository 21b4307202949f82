import type { RowError } from '../errors';
import type { DriverTypes, Given } from './driver';
import { Enumerable } from './enumerable';
import type { Collector, OpenRun, Run } from './run';
import { StepStage } from './stages';

/** A record with the line where its row starts. */
export interface Lined<Item> {
  line: number;
  record: Item;
}

/** All the records of the good rows, and all the errors of the bad ones. */
export interface Collected<Item> {
  records: Item[];
  errors: RowError[];
}

/** What the sync and the async sequence share. */
export abstract class BaseSequence<Item, Types extends DriverTypes> extends Enumerable<Item, Types> {
  constructor(private readonly open: OpenRun<Item>) {
    super();
  }

  /** Lazily pairs each item with the line of its row. */
  withLines(): Given<Types, 'chain', Lined<Item>> {
    return this.driver.chain((collector) => {
      const run = this.open(collector);
      return new StepStage(run, (record) => ({ line: run.line, record }));
    });
  }

  /** All the items. */
  toArray(): Given<Types, 'result', Item[]> {
    return this.gather(
      (run) => run,
      (items) => items,
    );
  }

  /** All the items, and the error of every bad row. Only a fault of the whole input throws. */
  collect(): Given<Types, 'result', Collected<Item>> {
    const errors: RowError[] = [];
    return this.gather(
      (run) => run,
      (records): Collected<Item> => ({ records, errors }),
      (error) => errors.push(error),
    );
  }

  protected openRun(collector?: Collector): Run<Item> {
    return this.open(collector);
  }
}
