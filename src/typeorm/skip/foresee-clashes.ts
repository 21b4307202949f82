import { identityOf, looseIdentityOf } from '../entity/key-identity';
import type { TableColumn } from '../entity/table-column';
import { uniqueKeysOf, type UpsertKey } from '../entity/upsert-key';
import type { PendingRow } from '../pending-row';
import type { Match } from '../upsert/stored-table';
import type { Target } from '../write/target';
import { findHolders } from './find-holders';

/** The rows that would clash in a unique key if all were written one by one. It may miss some. */
export interface Clashes {
  /** New rows that have the value of a stored one. */
  readonly stored: PendingRow[];
  /** New rows that have the value of an earlier new one. */
  readonly repeats: PendingRow[];
  /** For each key, the updates that would take the value of another stored row. */
  readonly updates: Map<UpsertKey, PendingRow[]>;
}

/** Takes a few queries for each key that the entity declares. `matches` are those of an upsert, if it is one. */
export async function foreseeClashes(
  target: Target,
  rows: readonly PendingRow[],
  matches: readonly (Match | undefined)[],
  lacksRelated: (row: PendingRow) => boolean,
): Promise<Clashes> {
  const { mapping, session } = target;
  const { metadata, upsertKey, uniqueColumns } = mapping;
  const isInUpsertKey = (column: TableColumn): boolean => upsertKey?.columns.includes(column) ?? false;
  const keys = uniqueKeysOf(metadata).filter(
    ({ columns, where }) => !upsertKey || !(where || columns.every(isInUpsertKey)),
  );
  const valuesOf = (row: PendingRow, { columns }: UpsertKey): unknown[] =>
    columns.map((column) => {
      const value = row.values[mapping.positionOf(column)];
      if (typeof value === 'function' || (column.relationMetadata && lacksRelated(row))) return undefined;
      // MySQL compares text with a number as a number.
      return session.family === 'mysql' && typeof value === 'number' ? String(value) : value;
    });
  const matchOf = new Map(rows.map((row, index) => [row, matches[index]]));
  const open = new Set(upsertKey ? withoutTwins(rows, matchOf) : rows);
  const clashes: Clashes = { stored: [], repeats: [], updates: new Map() };

  for (const key of keys) {
    const changeable = key.columns.filter((column) => uniqueColumns.includes(column));
    const leaves = (match: Match | undefined): match is Match =>
      changeable.some((column) => match?.differing.includes(column));
    // Whether a value that a row gives up is free for another depends on their order.
    const freed = new Set(
      matches
        .filter(leaves)
        .map(({ uniques }) => identityOf(changeable.map((column) => uniques[uniqueColumns.indexOf(column)]))),
    );
    const takers = [...open].filter((row) => {
      const match = matchOf.get(row);
      const isGiven = (column: TableColumn): boolean => row.updates.includes(column) || isInUpsertKey(column);
      // An update is proved without these columns, which a check may tie to others.
      return !match || (leaves(match) && key.columns.every(isGiven) && metadata.checks.length === 0);
    });
    const wanted = takers.map((row) => valuesOf(row, key));
    const holders = await findHolders(target, key, wanted, changeable);
    takers.forEach((row, index) => {
      const holder = holders.get(identityOf(wanted[index]));
      if (!holder || freed.has(identityOf(holder))) return;
      open.delete(row);
      if (!matchOf.get(row)) clashes.stored.push(row);
      else if (!clashes.updates.get(key)?.push(row)) clashes.updates.set(key, [row]);
    });
  }

  const whole = keys.filter(({ where }) => !where);
  const taken = whole.map(() => new Set<string | undefined>());
  for (const row of open) {
    if (matchOf.get(row)) continue;
    const identities = whole.map((key) => identityOf(valuesOf(row, key)));
    if (identities.some((identity, at) => identity !== undefined && taken[at].has(identity)))
      clashes.repeats.push(row);
    else identities.forEach((identity, at) => taken[at].add(identity));
  }
  return clashes;
}

/** What a row of an upsert does cannot be foreseen if another may have its key. */
function withoutTwins(
  rows: readonly PendingRow[],
  matchOf: Map<PendingRow, Match | undefined>,
): PendingRow[] {
  const identities = rows.map((row) => matchOf.get(row)?.identity ?? looseIdentityOf(row.key));
  const counts = new Map<string | undefined, number>();
  for (const identity of identities) counts.set(identity, (counts.get(identity) ?? 0) + 1);
  return rows.filter((_, index) => identities[index] === undefined || counts.get(identities[index]) === 1);
}
