import type { DriverTypes, Given } from './driver';
import { Enumerable } from './enumerable';
import type { Collector, OpenRun, Run } from './run';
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

  /** All the items, the error of every bad row, and the warnings. Only a fault of the whole input throws. */
  collect(): Given<Types, 'result', Collected<Item>> {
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
