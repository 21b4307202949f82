import { breachOf } from '../database/breach';
import type { UpsertKey } from '../entity/upsert-key';
import { StatementInserter } from '../insert/statement-inserter';
import type { PendingRow } from '../pending-row';
import type { RowWriter } from '../write/row-writer';
import type { Target } from '../write/target';
import { needsEachOutcome, splitRows } from '../write/write-refused';
import { foreseeClashes } from './foresee-clashes';

/**
 * Skips many duplicates at once, where an insert cannot pass over them by itself or does not say which they were.
 *
 * Design: a search foresees the clashes, and the database proves them in a savepoint that is rolled back. So a
 * duplicate with another fault is still a bad row, and a key that only the entity declares loses no row. Whatever is
 * not foreseen or not proved gets the attempt refused, and is traced like any bad row.
 */
export class DuplicateScreen {
  private constructor(
    private readonly target: Target,
    private readonly writer: RowWriter,
    private readonly inserter: StatementInserter,
  ) {}

  /** `undefined` unless the import has such duplicates to skip, and its rows may be tried twice. */
  static of(target: Target, writer: RowWriter): DuplicateScreen | undefined {
    const { options, facts, session } = target;
    const { inserter } = writer.newRows;
    const applies = options.onDuplicate && (facts.takesDoNothing || session.family === 'mysql');
    if (!applies || !(inserter instanceof StatementInserter)) return undefined;
    return inserter.skipsInPlace && !needsEachOutcome(target)
      ? undefined
      : new DuplicateScreen(target, writer, inserter);
  }

  /** As that of `RowWriter`. */
  async write(rows: readonly PendingRow[]): Promise<void> {
    const { target, writer } = this;
    const matches = (await writer.upserter?.compare(rows)) ?? [];
    const { stored, repeats, updates } = await foreseeClashes(target, rows, matches, (row) =>
      writer.lacksRelated(row),
    );
    // With a trigger, any row that is written may change what a later one clashes with.
    if (target.facts.hasTriggers && stored.length < rows.length) return writer.write(rows);

    await this.proveInserts(stored);
    for (const [key, some] of updates) await this.proveUpdates(key, some);
    const skipped = new Set([stored, repeats, ...updates.values()].flat());
    if (skipped.size < rows.length) await writer.write(rows.filter((row) => !skipped.has(row)));
    await this.proveInserts(repeats);
    for (const row of skipped) row.outcome = 'skipped';
  }

  private async proveInserts(rows: readonly PendingRow[]): Promise<void> {
    if (rows.length === 0) return;
    await this.target.session.atomically(false, async () => {
      await this.writer.createRelated(rows);
      if (!(await this.inserter.areDuplicates(rows))) throw splitRows();
    });
  }

  /** No statement passes over an update that clashes. So one row shows the key, and all show their other values. */
  private async proveUpdates({ columns }: UpsertKey, rows: readonly PendingRow[]): Promise<void> {
    const { session } = this.target;
    try {
      await session.atomically(false, () => this.writer.write([rows[0]]));
      throw splitRows();
    } catch (error) {
      if (breachOf(error) !== 'unique') throw error;
    }
    const updates = rows.map((row) => row.updates);
    const others = new Map(updates.map((all) => [all, all.filter((column) => !columns.includes(column))]));
    for (const row of rows) row.updates = others.get(row.updates)!;
    try {
      await session.atomically(false, () => this.writer.write(rows));
    } finally {
      rows.forEach((row, index) => (row.updates = updates[index]));
    }
  }
}
