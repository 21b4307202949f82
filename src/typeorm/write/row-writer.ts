import { looseIdentityOf } from '../entity/key-identity';
import { setStoredValues } from '../entity/stored-values';
import { NewRows } from '../insert/new-rows';
import { Links } from '../lookup/links';
import type { NameResolver } from '../lookup/name-resolver';
import { setForeignKeys } from '../lookup/set-foreign-keys';
import type { PendingRow } from '../pending-row';
import { Upserter } from '../upsert/upserter';
import type { Target } from './target';
import { splitRows } from './write-refused';

/** All that one attempt writes for some rows: the related rows that they lack, the rows, and their links. */
export class RowWriter {
  readonly newRows: NewRows;
  readonly upserter: Upserter | undefined;
  private readonly links: readonly Links[];

  constructor(
    private readonly target: Target,
    private readonly resolvers: readonly NameResolver[],
  ) {
    const { lookups, upsertKey } = target.mapping;
    const links = lookups.filter(({ isToMany }) => isToMany).map((lookup) => new Links(target, lookup));
    this.links = links;
    this.newRows = new NewRows(target, links);
    this.upserter = upsertKey && new Upserter(target, this.newRows, links);
  }

  /** Sets the outcome of each row. If it throws, it is undone and may be called again with some of them. */
  async write(rows: readonly PendingRow[]): Promise<void> {
    await this.createRelated(rows);
    await (this.upserter ? this.upserter.write(rows) : this.newRows.add(rows));
    if (rows.some((row) => row.isInCircle)) await this.closeCircles(rows);
  }

  /** Whether the row names a related one that only its write makes. */
  lacksRelated(row: PendingRow): boolean {
    return this.resolvers.some((resolver) => resolver.isWaiting(row));
  }

  /** The first step of `write`. */
  async createRelated(rows: readonly PendingRow[]): Promise<void> {
    const { mapping } = this.target;
    for (const resolver of this.resolvers) {
      const completed = await resolver.create(rows);
      if (completed.length > 0 && !mapping.hooks.hasOthers) setStoredValues(mapping, completed);
    }
  }

  private async closeCircles(rows: readonly PendingRow[]): Promise<void> {
    // A later row with the same key must have the last word.
    const keys = new Set(
      rows
        .filter((row) => row.isInCircle && row.outcome === 'inserted')
        .map(({ key }) => looseIdentityOf(key)),
    );
    const isUpdate = ({ outcome }: PendingRow): boolean => outcome === 'updated' || outcome === 'unchanged';
    if (rows.some((row) => isUpdate(row) && keys.has(looseIdentityOf(row.key)))) throw splitRows();

    for (const resolver of this.resolvers) {
      const closed = await resolver.closeCircles();
      const links = this.links.find(({ lookup }) => lookup === resolver.lookup);
      await (links ? links.add(closed) : setForeignKeys(this.target, resolver.lookup.relation, closed));
    }
  }
}
