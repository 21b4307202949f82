import { checkOptions } from '../check-options';
import { CONFORM_RULES, type ConformOptions } from '../plan/conform-options';
import type { Plan } from '../plan/plan';
import { planOf } from '../plan/plan-of';
import { checkRows, releaseRows, type Rows } from '../rows/open-rows';
import type { SchemaLike, Uninferred } from '../schema/record-types';
import { resolveSchema } from '../schema/resolve-schema';
import { AsyncSequence } from '../sequence/async-sequence';
import { isAsyncIterable } from '../sequence/iterables';
import type { OpenRun } from '../sequence/run';
import { Sequence } from '../sequence/sequence';
import { ConformRun } from './conform-run';

/**
 * Lazily turns rows into records of a decorated class or a schema. A row is an array or array-like, a `Row`, an
 * object keyed by header, or a single value. Sync rows give a `Sequence`, async rows an `AsyncSequence`.
 *
 * @example
 * for await (const batch of conform(Transmitter, readRows('transmitters.csv')).batch(500)) {
 *   await repository.save(batch);
 * }
 */
export function conform<Item extends object, Context = unknown>(
  schema: SchemaLike<Item>,
  rows: Iterable<unknown>,
  options?: ConformOptions<Uninferred<Item>, Context>,
): Sequence<Item>;
export function conform<Item extends object, Context = unknown>(
  schema: SchemaLike<Item>,
  rows: AsyncIterable<unknown>,
  options?: ConformOptions<Uninferred<Item>, Context>,
): AsyncSequence<Item>;
export function conform<Item extends object, Context = unknown>(
  schema: SchemaLike<Item>,
  rows: Iterable<unknown> | AsyncIterable<unknown>,
  options?: ConformOptions<Uninferred<Item>, Context>,
): Sequence<Item> | AsyncSequence<Item>;
export function conform<Item extends object>(
  schema: SchemaLike<Item>,
  rows: Rows,
  options: ConformOptions = {},
): Sequence<Item> | AsyncSequence<Item> {
  const fixed = { ...options };
  let plan: Plan;
  try {
    const blueprint = resolveSchema('conform', schema);
    checkRows('conform', rows);
    checkOptions('conform', options, CONFORM_RULES);
    plan = planOf(blueprint, fixed);
  } catch (error) {
    releaseRows(rows);
    throw error;
  }
  const open: OpenRun<Item> = (collector) => new ConformRun(plan, rows, fixed, collector);
  return isAsyncIterable(rows) ? new AsyncSequence(open) : new Sequence(open);
}
