import { is, type OptionRule } from '../check-options';
import { SchemaError } from '../errors';
import { shown } from '../printable';
import { type Collector, END, isThenable, type OpenRun, type Run } from './run';
import { BatchStage, FlattenStage, SKIP, StepStage, TakeStage, type Test, testStage } from './stages';

/** How one pass ends in a result. */
export interface Consumer<Item, Staged, Result> {
  /** Checks the caller's arguments, and adds any stages. The run is closed if this throws. */
  stage: (run: Run<Item>) => Run<Staged>;
  visit: (item: Staged, index: number) => unknown;
  result: () => Result;
}

/** All that differs between sync, async and in-memory collections. */
export interface Driver {
  /** Whether a promise from a callback is awaited. */
  readonly awaits: boolean;
  /** What `map` and its like give. */
  chain<Item>(open: OpenRun<Item>): unknown;
  /** Makes one pass, closes it however it ends, and gives the result or a promise of it. */
  consume<Item, Staged, Result>(open: () => Run<Item>, consumer: Consumer<Item, Staged, Result>): unknown;
}

/** The types of what a driver gives, each in terms of `this['value']`. */
export interface DriverTypes {
  value: unknown;
  /** A collection of such values. */
  chain: unknown;
  /** The value as the result of a pass. */
  result: unknown;
  /** What a callback may return for the value. */
  returned: unknown;
  /** What becomes of the value when a callback returns it. */
  settled: unknown;
  /** What `flatMap` makes of the value. */
  flattened: unknown;
}

/** One of a driver's types, for this value. */
export type DriverType<Types extends DriverTypes, Name extends keyof DriverTypes, Value> = (Types & {
  value: Value;
})[Name];

const AMOUNT: OptionRule = [is.count[0], (value) => value === 0 || is.limit[1](value)];

/**
 * The methods that the sequences, the CSV readers, `Row` and `Table` share.
 *
 * Design: each method is written once, as stages over a run. The subclass's driver decides whether a pass is sync
 * or async, and whether `map` and its like give a lazy sequence or an array.
 */
export abstract class Enumerable<Item, Types extends DriverTypes> {
  protected abstract get driver(): Driver;

  protected abstract openRun(collector?: Collector): Run<Item>;

  /** What `transform` returns for each item. */
  map<Result>(
    transform: (item: Item, index: number) => Result,
  ): DriverType<Types, 'chain', DriverType<Types, 'settled', Result>> {
    return this.chain('map', transform, is.function, (run, awaits) => new StepStage(run, transform, awaits));
  }

  /** The items of each array or other iterable that `transform` returns. A string or a single value stays whole. */
  flatMap<Result>(
    transform: (item: Item, index: number) => Result,
  ): DriverType<Types, 'chain', DriverType<Types, 'flattened', Result>> {
    return this.chain(
      'flatMap',
      transform,
      is.function,
      (run, awaits) => new FlattenStage(new StepStage(run, transform, awaits), awaits),
    );
  }

  /** The items that pass `test`. */
  filter<Kept extends Item>(
    test: (item: Item, index: number) => item is Kept,
  ): DriverType<Types, 'chain', Kept>;
  filter(test: Test<Item>): DriverType<Types, 'chain', Item>;
  filter(test: Test<Item>): unknown {
    return this.chain('filter', test, is.function, (run) => this.passing('filter', run, test));
  }

  /** The first `count` items. No more are read. */
  take(count: number): DriverType<Types, 'chain', Item> {
    return this.chain('take', count, AMOUNT, (run) => new TakeStage(run, count));
  }

  /** The items before the first that fails `test`. No more are read. */
  takeWhile(test: Test<Item>): DriverType<Types, 'chain', Item> {
    return this.chain('takeWhile', test, is.function, (run, awaits) =>
      testStage('takeWhile', run, test, awaits, (passes, item) => (passes ? item : END)),
    );
  }

  /** The items after the first `count`. */
  drop(count: number): DriverType<Types, 'chain', Item> {
    const step = (item: Item, index: number): Item | typeof SKIP => (index < count ? SKIP : item);
    return this.chain('drop', count, AMOUNT, (run) => new StepStage(run, step));
  }

  /** The items from the first that fails `test` on. */
  dropWhile(test: Test<Item>): DriverType<Types, 'chain', Item> {
    return this.chain('dropWhile', test, is.function, (run, awaits) => {
      let isDropping = true;
      const drops: Test<Item> = (item, index) => isDropping && test(item, index);
      return testStage('dropWhile', run, drops, awaits, (passes, item) => {
        isDropping = passes;
        return passes ? SKIP : item;
      });
    });
  }

  /** The items in arrays of `size`. The last may be shorter. */
  batch(size: number): DriverType<Types, 'chain', Item[]> {
    return this.chain('batch', size, is.limit, (run) => new BatchStage(run, size));
  }

  /** Calls `visit` for each item. This is the fastest way through a sequence. */
  forEach(visit: (item: Item, index: number) => unknown): DriverType<Types, 'result', void> {
    const stage = (run: Run<Item>): Run<Item> => {
      checkArgument('forEach', visit, is.function);
      return run;
    };
    return this.consume(stage, visit, () => undefined);
  }

  /** The first item, if there is one; or an array of the first `count`. */
  first(): DriverType<Types, 'result', Item | undefined>;
  first(count: number): DriverType<Types, 'result', Item[]>;
  first(count?: number): unknown {
    return this.gather(
      (run) => {
        if (count !== undefined) checkArgument('first', count, AMOUNT);
        return new TakeStage(run, count ?? 1);
      },
      (items) => (count === undefined ? items[0] : items),
    );
  }

  /** The first item that passes `test`. */
  find<Found extends Item>(
    test: (item: Item, index: number) => item is Found,
  ): DriverType<Types, 'result', Found | undefined>;
  find(test: Test<Item>): DriverType<Types, 'result', Item | undefined>;
  find(test: Test<Item>): unknown {
    return this.search('find', test, true, (match) => match?.item);
  }

  /** The position of the first item that passes `test`, or -1. */
  findIndex(test: Test<Item>): DriverType<Types, 'result', number> {
    return this.search('findIndex', test, true, (match) => match?.index ?? -1);
  }

  /** Whether an item passes `test`. It stops at the first that does. */
  some(test: Test<Item>): DriverType<Types, 'result', boolean> {
    return this.search('some', test, true, (match) => match !== undefined);
  }

  /** Whether all items pass `test`. It stops at the first that does not. */
  every(test: Test<Item>): DriverType<Types, 'result', boolean> {
    return this.search('every', test, false, (match) => match === undefined);
  }

  /** Folds the items into one value. */
  reduce<Total>(
    add: (total: Total, item: Item, index: number) => DriverType<Types, 'returned', Total>,
    initial: Total,
  ): DriverType<Types, 'result', Total> {
    let total: unknown = initial;
    const stage = (run: Run<Item>): Run<unknown> => {
      // An array's `reduce` can start from its first item, so leaving `initial` out is an easy mistake.
      if (arguments.length < 2) throw new SchemaError('reduce() takes a function and an initial value');
      checkArgument('reduce', add, is.function);
      return new StepStage(run, (item, index) => add(total as Total, item, index), this.driver.awaits);
    };
    return this.consume(
      stage,
      (sum) => void (total = sum),
      () => total as Total,
    );
  }

  /** How many items there are, or how many pass `test`. */
  count(test?: Test<Item>): DriverType<Types, 'result', number> {
    let count = 0;
    return this.consume(
      (run) => (test === undefined ? run : this.passing('count', run, test)),
      () => count++,
      () => count,
    );
  }

  /** One pass that keeps what `stage` gives. */
  protected gather<Staged, Result>(
    stage: (run: Run<Item>) => Run<Staged>,
    result: (items: Staged[]) => Result,
    collector?: Collector,
  ): DriverType<Types, 'result', Result> {
    const items: Staged[] = [];
    return this.consume(
      stage,
      (item) => items.push(item),
      () => result(items),
      collector,
    );
  }

  private consume<Staged, Result>(
    stage: (run: Run<Item>) => Run<Staged>,
    visit: (item: Staged, index: number) => unknown,
    result: () => Result,
    collector?: Collector,
  ): DriverType<Types, 'result', Result> {
    return this.driver.consume(() => this.openRun(collector), { stage, visit, result });
  }

  private chain<Result>(
    method: string,
    argument: unknown,
    rule: OptionRule,
    stage: (run: Run<Item>, awaits: boolean) => Run<unknown>,
  ): Result {
    try {
      checkArgument(method, argument, rule);
    } catch (error) {
      // No pass will follow, and a stream that is never read would stay open.
      const closing = this.openRun().close();
      if (isThenable(closing)) closing.then(undefined, () => {});
      throw error;
    }
    const { driver } = this;
    return driver.chain((collector) => stage(this.openRun(collector), driver.awaits)) as Result;
  }

  private passing(method: string, run: Run<Item>, test: Test<Item>): Run<Item> {
    checkArgument(method, test, is.function);
    return testStage(method, run, test, this.driver.awaits, (passes, item) => (passes ? item : SKIP));
  }

  /** Reads up to the first item for which `test` gives `wanted`. */
  private search<Result>(
    method: string,
    test: Test<Item>,
    wanted: boolean,
    result: (match: { item: Item; index: number } | undefined) => Result,
  ): DriverType<Types, 'result', Result> {
    return this.gather(
      (run) => {
        checkArgument(method, test, is.function);
        const matches = testStage(method, run, test, this.driver.awaits, (passes, item, index) =>
          passes === wanted ? { item, index } : SKIP,
        );
        return new TakeStage(matches, 1);
      },
      ([match]) => result(match),
    );
  }
}

/** Throws a `SchemaError` unless the argument of this method follows the rule. */
export function checkArgument(method: string, value: unknown, [expected, accepts]: OptionRule): void {
  if (!accepts(value)) throw new SchemaError(`${method}() takes ${expected}, got ${shown(value)}`);
}
