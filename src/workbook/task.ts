import { sourceError } from '../errors';
import type { Cursor } from '../rows/cursor';
import { isThenable } from '../sequence/run';

/** A promise to wait for, which never rejects, or `undefined` where the event loop may have a turn. */
export type Wait = PromiseLike<unknown> | undefined;

/**
 * Work that `readRows` and `parseRows` share: a generator that yields where async code would wait. Over bytes in
 * memory, for a caller that cannot wait, it yields no promise.
 */
export type Task<Result> = Generator<Wait, Result>;

/** A task that also gives cursors, each to be drained before it goes on. */
export type CursorTask<Result = void> = Generator<Cursor | Wait, Result>;

/** A task's `await`. */
export function* awaited<Value>(value: Value | PromiseLike<Value>): Task<Value> {
  if (!isThenable(value)) return value;
  let outcome = undefined as { result: Value } | { error: unknown } | undefined;
  yield value.then(
    (result) => (outcome = { result }),
    (error: unknown) => (outcome = { error }),
  );
  if (!outcome) throw new Error('a task was resumed before its promise had settled');
  if ('error' in outcome) throw outcome.error;
  return outcome.result;
}

/** Whether a step of a task is a cursor. */
export function isCursor(step: Cursor | Wait): step is Cursor {
  return step !== undefined && !isThenable(step);
}

/** Runs a task without waiting. That fails only in a browser, which must download the readers of workbooks. */
export function* cursorsOf(task: CursorTask): Generator<Cursor> {
  for (const step of task) {
    if (isCursor(step)) yield step;
    else if (step) throw sourceError('sync-workbook-in-browser', {});
  }
}
