import type { Driver, DriverTypes } from '../sequence/driver';
import { Enumerable } from '../sequence/enumerable';
import { iterableRun } from '../sequence/iterable-run';
import type { Run } from '../sequence/run';
import { type Flattened, Sequence, syncDriver } from '../sequence/sequence';

interface InMemoryTypes extends DriverTypes {
  chain: this['value'][];
  result: this['value'];
  returned: this['value'];
  settled: this['value'];
  flattened: Flattened<this['value']>;
}

const inMemoryDriver: Driver = { ...syncDriver, chain: (open) => new Sequence(open).toArray() };

/** A collection whose items are all at hand, so that `map` and its like run at once and give arrays. */
export abstract class InMemoryEnumerable<Item> extends Enumerable<Item, InMemoryTypes> {
  abstract [Symbol.iterator](): IterableIterator<Item>;

  protected get driver(): Driver {
    return inMemoryDriver;
  }

  protected openRun(): Run<Item> {
    return iterableRun(this);
  }
}
