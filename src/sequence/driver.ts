import type { OpenRun, Run } from './run';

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
export type Given<Types extends DriverTypes, Name extends keyof DriverTypes, Value> = (Types & {
  value: Value;
})[Name];
