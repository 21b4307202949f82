import { SchemaError } from '../errors';
import { isAsyncIterable, iterableRun } from './iterables';
import { END, isItem, isThenable, type Run, WAIT } from './run';

/** What a step gives for an item that is left out. */
export const SKIP = Symbol('skip');

type StepResult<To> = To | typeof SKIP | typeof END;

/** A run that takes its items from another. */
export abstract class Stage<From, To> implements Run<To> {
  constructor(protected readonly source: Run<From>) {}

  abstract next(): To | typeof END | typeof WAIT;

  get line(): number {
    return this.source.line;
  }

  wait(): Promise<void> {
    return this.source.wait();
  }

  close(): void | Promise<void> {
    return this.source.close();
  }
}

/** Replaces each item with what `step` gives for it, leaves it out, or ends. With `awaits`, a promise is awaited. */
export class StepStage<From, To> extends Stage<From, To> {
  private index = 0;
  private pending: PromiseLike<unknown> | undefined;
  private settled: unknown = SKIP;

  constructor(
    source: Run<From>,
    private readonly step: (item: From, index: number) => StepResult<To> | PromiseLike<StepResult<To>>,
    private readonly awaits = false,
  ) {
    super(source);
  }

  next(): To | typeof END | typeof WAIT {
    let result = this.settled;
    this.settled = SKIP;
    while (result === SKIP) {
      const item = this.source.next();
      if (!isItem(item)) return item;
      result = this.step(item, this.index++);
      if (this.awaits && isThenable(result)) {
        this.pending = result;
        return WAIT;
      }
    }
    return result as To;
  }

  override async wait(): Promise<void> {
    const { pending } = this;
    this.pending = undefined;
    if (pending) this.settled = await pending;
    else await super.wait();
  }
}

/** Ends after `left` items, without reading one more. */
export class TakeStage<Item> extends Stage<Item, Item> {
  constructor(
    source: Run<Item>,
    private left: number,
  ) {
    super(source);
  }

  next(): Item | typeof END | typeof WAIT {
    if (this.left === 0) return END;
    const item = this.source.next();
    if (isItem(item)) this.left--;
    return item;
  }
}

/** Groups items. A batch's line is that of its first item. */
export class BatchStage<Item> extends Stage<Item, Item[]> {
  private items: Item[] = [];
  private firstLine = 0;
  private hasEnded = false;

  constructor(
    source: Run<Item>,
    private readonly size: number,
  ) {
    super(source);
  }

  override get line(): number {
    return this.firstLine;
  }

  next(): Item[] | typeof END | typeof WAIT {
    const { items } = this;
    while (items.length < this.size && !this.hasEnded) {
      const item = this.source.next();
      if (!isItem(item)) {
        if (item === WAIT) return WAIT;
        this.hasEnded = true;
      } else if (items.push(item) === 1) {
        this.firstLine = this.source.line;
      }
    }
    this.items = [];
    return items.length === 0 ? END : items;
  }
}

/** A callback whose result counts as true or false. */
export type Test<Item> = (item: Item, index: number) => unknown;

/** Tests each item, and gives what `choose` makes of the outcome. */
export function testStage<Item, Chosen>(
  method: string,
  run: Run<Item>,
  test: Test<Item>,
  awaits: boolean,
  choose: (passes: boolean, item: Item, index: number) => Chosen | typeof SKIP | typeof END,
): Run<Chosen> {
  return new StepStage<Item, Chosen>(
    run,
    (item, index) => {
      const outcome = test(item, index);
      if (awaits && isThenable(outcome)) return outcome.then((late) => choose(Boolean(late), item, index));
      return choose(passesNow(method, outcome), item, index);
    },
    awaits,
  );
}

/** The outcome of a test that cannot be awaited. A promise would always count as true, so it is refused. */
export function passesNow(method: string, outcome: unknown): boolean {
  if (!isThenable(outcome)) return Boolean(outcome);
  outcome.then(undefined, () => {});
  throw new SchemaError(
    `${method}() cannot await its test here, and every item would pass; use an async source`,
  );
}

/** Gives the items of each iterable in its source. They all have the line of that iterable. */
export class FlattenStage extends Stage<unknown, unknown> {
  private inner: Run<unknown> | undefined;

  constructor(
    source: Run<unknown>,
    private readonly awaits: boolean,
  ) {
    super(source);
  }

  next(): unknown {
    for (;;) {
      const item = this.inner ? this.inner.next() : END;
      if (item !== END) return item;
      this.inner = undefined;
      const group = this.source.next();
      if (!isItem(group)) return group;
      if (!this.awaits) refuseAsync(group);
      if (!isIterable(group)) return group;
      this.inner = iterableRun(group);
    }
  }

  override wait(): Promise<void> {
    return (this.inner ?? this.source).wait();
  }

  override close(): void | Promise<void> {
    if (this.awaits) return this.closeAsync();
    try {
      return this.inner?.close();
    } finally {
      void this.source.close();
    }
  }

  private async closeAsync(): Promise<void> {
    try {
      await this.inner?.close();
    } finally {
      await this.source.close();
    }
  }
}

function isIterable(value: unknown): value is Iterable<unknown> | AsyncIterable<unknown> {
  return (
    typeof value === 'object' && value !== null && (Symbol.iterator in value || Symbol.asyncIterator in value)
  );
}

function refuseAsync(group: unknown): void {
  if (isThenable(group)) group.then(undefined, () => {});
  else if (!isIterable(group) || !isAsyncIterable(group)) return;
  throw new SchemaError('flatMap() cannot await what its function returns here; use an async source');
}
