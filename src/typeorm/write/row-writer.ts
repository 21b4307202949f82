import { setStoredValues } from '../entity/stored-values';
import { NewRows } from '../insert/new-rows';
import { Links } from '../lookup/links';
import type { NameResolver } from '../lookup/name-resolver';
import type { PendingRow } from '../pending-row';
import { Upserter } from '../upsert/upserter';
import type { Target } from './target';

/** All that one attempt writes for some rows: the related rows that they lack, the rows, and their links. */
export class RowWriter {
  readonly newRows: NewRows;
  readonly upserter: Upserter | undefined;

  constructor(
    private readonly target: Target,
    private readonly resolvers: readonly NameResolver[],
  ) {
    const { lookups, upsertKey } = target.mapping;
    const links = lookups.filter(({ isToMany }) => isToMany).map((lookup) => new Links(target, lookup));
    this.newRows = new NewRows(target, links);
    this.upserter = upsertKey && new Upserter(target, this.newRows, links);
  }

  /** Sets the outcome of each row. If it throws, it is undone and may be called again with some of them. */
  async write(rows: readonly PendingRow[]): Promise<void> {
    const { mapping } = this.target;
    for (const resolver of this.resolvers) {
      const completed = await resolver.create(rows);
      if (completed.length > 0 && !mapping.hooks.hasOthers) setStoredValues(mapping, completed);
    }
    await (this.upserter ? this.upserter.write(rows) : this.newRows.add(rows));
  }
}
