import { BaseSequence } from './base-sequence';
import type { Driver, DriverTypes } from './driver';
import { isItem } from './run';
import { RunIterator } from './run-iterator';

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
