import { END, isItem, isThenable, type Run, WAIT } from './run';

/** What a step gives for an item that is left out. */
export const SKIP = Symbol('skip');

type Step<To> = To | typeof SKIP | typeof END;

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

/** Replaces each item with what `step` gives for it, leaves it out, or ends. With `awaits`, a promise is settled. */
export class StepStage<From, To> extends Stage<From, To> {
  private index = 0;
  private pending: PromiseLike<unknown> | undefined;
  private settled: unknown = SKIP;

  constructor(
    source: Run<From>,
    private readonly step: (item: From, index: number) => Step<To> | PromiseLike<Step<To>>,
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

/** Ends after `left` items, without asking for one more. */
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
