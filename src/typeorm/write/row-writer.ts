import type { Relation } from '../entity/columns';
import { looseIdentityOf } from '../entity/keys';
import { type Links, updateOf } from '../lookup/links';
import type { NameResolver } from '../lookup/name-resolver';
import { type AcceptedRow, AttemptFailed, type FileRow, type ReadyRow, writeApart } from '../rows';

import { Inserter } from './inserter';
import type { RowValues } from './row-values';
import type { Target } from './strategy';
import { Upserter } from './upserter';

/** All that one attempt writes for some rows: the related rows that they lack, the rows, their links and their children. */
export class RowWriter {
  readonly inserter: Inserter;
  readonly upserter: Upserter | undefined;

  constructor(
    private readonly target: Target,
    private readonly values: RowValues,
    private readonly resolvers: readonly NameResolver[],
    private readonly links: readonly Links[],
    private readonly writeChildren?: (parents: readonly AcceptedRow[]) => Promise<AcceptedRow[]>,
  ) {
    const { upsertKey } = target.strategy;
    this.inserter = new Inserter(target, links);
    this.upserter = upsertKey && new Upserter(target, upsertKey, values, this.inserter, links);
  }

  /** Gives what became of each row. If it throws, it is undone and may be called again with some of them. */
  async write(ready: readonly ReadyRow[]): Promise<AcceptedRow[]> {
    const { target } = this;
    const { rows, unlinked } = await this.createRelated(ready);
    for (const links of this.links) links.checkIndependent(rows);
    const written = await (this.upserter ? this.upserter.write(rows) : this.inserter.add(rows));
    for (const [index, resolver] of this.resolvers.entries()) {
      await resolver.checkNotCreated(written);
      if (unlinked[index].size === 0) continue;
      const open = written.filter(
        ({ row, outcome }) => outcome !== 'skipped' && unlinked[index].has(row.source),
      );
      this.checkNoLaterUpdate(open, written);
      await resolver.closeCycles(open);
      const links = this.links.find(({ lookup }) => lookup === resolver.lookup);
      await (links ? links.add(open) : setForeignKeys(target, resolver.lookup.relation, open));
    }
    return this.writeChildren?.(written) ?? written;
  }

  /** The first step of `write`. For each lookup, the `unlinked` rows are in a cycle, and lack that relation for now. */
  async createRelated(
    ready: readonly ReadyRow[],
  ): Promise<{ rows: readonly ReadyRow[]; unlinked: Set<FileRow>[] }> {
    const late = ready.filter(({ lateNames }) => lateNames.length > 0);
    const unlinked: Set<FileRow>[] = [];
    for (const resolver of this.resolvers) unlinked.push(await resolver.resolveLate(late));
    if (late.length === 0 || this.target.strategy.runsListeners) return { rows: ready, unlinked };
    const rows = ready.map((row) => {
      if (row.lateNames.length === 0) return row;
      const values = this.values.encode(row.entity);
      if (!Array.isArray(values)) throw new AttemptFailed(values, row.source);
      return { ...row, values };
    });
    return { rows, unlinked };
  }

  /** Closing a cycle must not overwrite what a later row with the same key has said. */
  private checkNoLaterUpdate(open: readonly AcceptedRow[], written: readonly AcceptedRow[]): void {
    const { upserter } = this;
    if (!upserter) return;
    const keyOf = ({ row }: AcceptedRow): string | undefined => looseIdentityOf(upserter.keyOf(row));
    const keys = new Set(open.filter(({ outcome }) => outcome === 'inserted').map(keyOf));
    const isUpdate = ({ outcome }: AcceptedRow): boolean => outcome === 'updated' || outcome === 'unchanged';
    if (written.some((each) => isUpdate(each) && keys.has(keyOf(each)))) throw writeApart();
  }
}

/** Stores a to-one relation of rows that were just inserted without it. It is part of their insert, so no version moves. */
async function setForeignKeys(
  { table }: Target,
  { joinColumns }: Relation,
  rows: readonly AcceptedRow[],
): Promise<void> {
  const columns = table.metadata.primaryColumns;
  const updates = rows.map(({ row, stored = {} }) => {
    return updateOf(table, table.primaryKeyOf(stored), joinColumns, table.keyOf(joinColumns, row.entity));
  });
  await table.update({ columns }, updates, true);
}
