import { SchemaError } from '../errors';
import { isAsyncIterable, iterableRun } from './iterable-run';
import { END, isItem, isThenable, type Run } from './run';
import { Stage } from './stages';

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
