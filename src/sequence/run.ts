import type { ConformWarning } from '../doubts';
import type { RowError } from '../errors';
import { nextTurn } from '../platform/runtime';

/** A run has no more items. */
export const END = Symbol('end');
/** A run cannot go on before its `wait` has settled. A run over a sync source never says this. */
export const WAIT = Symbol('wait');

const TURN_MILLISECONDS = 5;

/**
 * One pass over a sequence. Items are always taken synchronously, and waiting is a step of its own. That lets
 * sync and async sequences share every stage, with no promise for an item that is already available.
 */
export interface Run<Item> {
  next(): Item | typeof END | typeof WAIT;
  wait(): Promise<void>;
  /** The line of the item that `next` last gave. */
  readonly line: number;
  /** Releases the source. Only an async run gives a promise. */
  close(): void | Promise<void>;
}

/** Where a pass puts the errors of its bad rows, and its warnings. */
export interface Collector {
  errors: RowError[];
  warnings: ConformWarning[];
}

/** Starts a pass. With a collector, bad rows go there and the run goes on. */
export type OpenRun<Item> = (collector?: Collector) => Run<Item>;

/** Whether `next` gave an item. */
export function isItem<Item>(step: Item | typeof END | typeof WAIT): step is Item {
  return typeof step !== 'symbol' || (step !== END && step !== WAIT);
}

/** Whether `await` would wait for this value. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return (
    typeof value === 'object' && value !== null && typeof (value as PromiseLike<unknown>).then === 'function'
  );
}

/** Lets timers and sockets have their turn during work that would otherwise never leave the microtask queue. */
export class Pacer {
  private turnStart = performance.now();

  /** Whether it is time to `pause`. */
  isDue(): boolean {
    return performance.now() - this.turnStart > TURN_MILLISECONDS;
  }

  /** Waits for one round of the event loop. */
  async pause(): Promise<void> {
    await nextTurn();
    this.turnStart = performance.now();
  }
}
