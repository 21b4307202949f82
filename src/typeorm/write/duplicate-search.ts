import { violationOf } from '../database/refusals';
import type { StoredRow } from '../database/table';
import type { TableColumn } from '../entity/columns';
import { identityOf, type KeyValues, looseIdentityOf, type UniqueKey } from '../entity/keys';
import { type ReadyRow, writeApart, type AcceptedRow } from '../rows';
import type { MatchedRow } from './matcher';
import type { RowWriter } from './row-writer';
import type { Target } from './strategy';

/** The rows that would conflict in a unique key if all were written one by one. It may miss some. */
interface Conflicts {
  /** New rows that have the value of a stored row. */
  readonly stored: ReadyRow[];
  /** New rows that have the value of an earlier new row. */
  readonly repeats: ReadyRow[];
  /** For each key, the updates that would take the value of another stored row. */
  readonly updates: Map<UniqueKey, ReadyRow[]>;
}

/**
 * Skips many duplicates at once, where an insert cannot pass over them by itself or does not say which they were.
 *
 * Design: a search predicts the conflicts, and the database proves them in a savepoint that is rolled back. So a
 * duplicate that is also bad in another way is still a bad row, and a key that only the entity declares loses no row.
 * Whatever is not predicted or not proved fails the attempt, and is traced like any bad row.
 */
export class DuplicateSearch {
  /** The keys in which a row can be a duplicate. */
  private readonly keys: readonly UniqueKey[];

  constructor(
    private readonly target: Target,
    private readonly writer: RowWriter,
  ) {
    const { upsertKey } = target.strategy;
    this.keys = target.mapping.uniqueKeys.filter(
      ({ columns, where }) =>
        !upsertKey || !(where || columns.every((each) => upsertKey.columns.includes(each))),
    );
  }

  /** As that of `RowWriter`. A row that is skipped has no result. */
  async write(rows: readonly ReadyRow[]): Promise<AcceptedRow[]> {
    const { stored, repeats, updates } = await this.predict(rows);
    // With a trigger, any row that is written may change what a later one conflicts with.
    if (this.target.table.facts.hasTriggers && stored.length < rows.length) return this.writer.write(rows);

    await this.proveInserts(stored);
    for (const [key, some] of updates) await this.proveUpdates(key, some);
    const skipped = new Set([stored, repeats, ...updates.values()].flat());
    const others = rows.filter((row) => !skipped.has(row));
    const written = others.length > 0 ? await this.writer.write(others) : [];
    await this.proveInserts(repeats);
    return written;
  }

  /** Takes a few queries for each key. */
  private async predict(rows: readonly ReadyRow[]): Promise<Conflicts> {
    const { table, strategy } = this.target;
    const found = (await this.writer.upserter?.match(rows)) ?? [];
    const matches = new Map(rows.map((row, at) => [row, found[at]]));
    const open = new Set(this.withoutSharedKeys(rows, matches));
    const conflicts: Conflicts = { stored: [], repeats: [], updates: new Map() };

    for (const key of this.keys) {
      const changeable = key.columns.filter((column) => strategy.uniqueColumns.includes(column));
      const valueOf = (stored: StoredRow): string | undefined =>
        identityOf(changeable.map((column) => table.valueIn(stored, column)));
      const moves = (match: MatchedRow | undefined): match is MatchedRow =>
        changeable.some((column) => match?.differing.includes(column));
      // Whether a value that a row gives up is free for another depends on their order.
      const freed = new Set(found.filter(moves).map(({ stored }) => valueOf(stored)));
      const takers = [...open].filter((row) => {
        const match = matches.get(row);
        const isGiven = (column: TableColumn): boolean =>
          row.given.includes(column) || !!strategy.upsertKey?.columns.includes(column);
        // An update is proved without these columns, which a check may tie to others.
        return !match || (moves(match) && key.columns.every(isGiven) && table.metadata.checks.length === 0);
      });

      const wanted = takers.map((row) => this.valuesIn(key, row));
      const distinct = new Map(wanted.map((values) => [identityOf(values), values]));
      const stored = await table.find(key, [...distinct.values()], table.selectionsOf(changeable));
      const owners = new Map([...distinct.keys()].map((identity, at) => [identity, stored[at].at(0)]));
      const blocked = takers.filter((_, at) => {
        const owner = owners.get(identityOf(wanted[at]));
        return owner && !freed.has(valueOf(owner));
      });
      for (const row of blocked) open.delete(row);
      conflicts.stored.push(...blocked.filter((row) => !matches.get(row)));
      const updates = blocked.filter((row) => matches.get(row));
      if (updates.length > 0) conflicts.updates.set(key, updates);
    }

    const whole = this.keys.filter(({ where }) => !where);
    const taken = whole.map(() => new Set<string | undefined>());
    for (const row of open) {
      if (matches.get(row)) continue;
      const identities = whole.map((key) => identityOf(this.valuesIn(key, row)));
      if (identities.some((identity, at) => identity !== undefined && taken[at].has(identity)))
        conflicts.repeats.push(row);
      else identities.forEach((identity, at) => taken[at].add(identity));
    }
    return conflicts;
  }

  /** What a row of an upsert does cannot be predicted if another may have its key. */
  private withoutSharedKeys(
    rows: readonly ReadyRow[],
    matches: ReadonlyMap<ReadyRow, MatchedRow | undefined>,
  ): readonly ReadyRow[] {
    const { upserter } = this.writer;
    if (!upserter) return rows;
    const identities = rows.map((row) => looseIdentityOf(upserter.keyOf(row)));
    const stored = rows.map((row) => matches.get(row)?.identity);
    const [sharedKeys, sharedRows] = [identities, stored].map(repeatedIn);
    return rows.filter((_, at) => !sharedKeys.has(identities[at]) && !sharedRows.has(stored[at]));
  }

  /** A value that only the write will settle is `undefined`, and so equals no other. */
  private valuesIn({ columns }: UniqueKey, { values, lateNames }: ReadyRow): KeyValues {
    return columns.map((column) => {
      const value = values[this.target.table.positionOf(column)];
      return typeof value === 'function' || (column.relationMetadata && lateNames.length > 0)
        ? undefined
        : value;
    });
  }

  private async proveInserts(ready: readonly ReadyRow[]): Promise<void> {
    if (ready.length === 0) return;
    const { session, table } = this.target;
    await session.rehearse(async () => {
      const { rows } = await this.writer.createRelated(ready);
      if (!(await table.areDuplicates(rows))) throw writeApart();
    });
  }

  /** No statement passes over an update that conflicts. So one row shows the key, and all show their other values. */
  private async proveUpdates({ columns }: UniqueKey, rows: readonly ReadyRow[]): Promise<void> {
    const { session } = this.target;
    const error = await session
      .rehearse(() => this.writer.write([rows[0]]))
      .then(writeApart, (thrown: unknown) => thrown);
    if (violationOf(error) !== 'unique') throw error;
    const others = new Map(
      rows.map(({ given }) => [given, given.filter((column) => !columns.includes(column))]),
    );
    await session.rehearse(() =>
      this.writer.write(rows.map((row) => ({ ...row, given: others.get(row.given) ?? [] }))),
    );
  }
}

function repeatedIn(identities: readonly (string | undefined)[]): Set<string | undefined> {
  const seen = new Set<string | undefined>();
  return new Set(identities.filter((each) => each !== undefined && seen.size === seen.add(each).size));
}
