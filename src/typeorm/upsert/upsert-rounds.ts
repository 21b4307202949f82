import { identityOf } from '../entity/key-identity';
import type { PendingRow } from '../pending-row';

/**
 * Deals rows into rounds in which no key stands twice. A later duplicate is in a later round, so it wins.
 * With `keepsOrder`, no row passes another. Keys that only the database finds equal get refused and retried.
 */
export function upsertRounds(rows: readonly PendingRow[], keepsOrder: boolean): PendingRow[][] {
  const rounds: PendingRow[][] = [];
  const lastRounds = new Map<string | undefined, number>();
  for (const row of rows) {
    const key = identityOf(row.key);
    const earliest = key === undefined ? 0 : (lastRounds.get(key) ?? -1) + 1;
    const round = keepsOrder ? Math.max(earliest, rounds.length - 1) : earliest;
    lastRounds.set(key, round);
    (rounds[round] ??= []).push(row);
  }
  return rounds;
}
