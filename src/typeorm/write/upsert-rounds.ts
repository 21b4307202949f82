import { inspect } from 'node:util';
import type { PendingRow } from '../pending-row';

/**
 * Deals rows into rounds that can each be one upsert: all rows of a round overwrite the same columns, and, if
 * `keyOf` is given, no key stands twice in it. A later duplicate is in a later round, so it wins.
 */
export function upsertRounds(
  rows: readonly PendingRow[],
  keyOf?: (row: PendingRow) => unknown[],
): PendingRow[][] {
  const rounds: PendingRow[][] = [];
  const lastRounds = new Map<unknown, number>();
  let firstOpen = 0;
  for (const row of rows) {
    if (rounds.length > 0 && rounds[firstOpen][0].updates !== row.updates) firstOpen = rounds.length;
    const key = keyOf && identityOf(keyOf(row));
    const round = key === undefined ? firstOpen : Math.max(firstOpen, (lastRounds.get(key) ?? -1) + 1);
    lastRounds.set(key, round);
    (rounds[round] ??= []).push(row);
  }
  return rounds;
}

/** `undefined` for a key with a blank, which equals no other. Keys that only the database finds equal get refused and retried. */
function identityOf(values: unknown[]): unknown {
  if (values.some((value) => value === null || value === undefined)) return undefined;
  if (values.length === 1 && typeof values[0] !== 'object') return values[0];
  return values
    .map((value) => (typeof value === 'object' ? inspect(value) : `${value as string}`))
    .join('\0');
}
