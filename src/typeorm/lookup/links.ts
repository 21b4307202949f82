import type { ObjectLiteral } from 'typeorm';
import { SchemaError } from '../../errors';
import { piecesOf, Placeholders } from '../database/connection';
import { MAX_LISTED_KEYS, type SqlTable, type StoredRow, type Update } from '../database/table';
import { columnNameOf, hydrated, type Relation, setColumnValue, type TableColumn } from '../entity/columns';
import { identityOf, type KeyValues } from '../entity/keys';
import { type LinkTable, linkTableOf, type Lookup, orphanActionOf } from '../entity/lookups';
import { type AcceptedRow, type ReadyRow, writeApart } from '../rows';
import type { TableTarget } from '../write/strategy';

/** The related rows of one row, by the identity of their keys. */
type Members = Map<string | undefined, { key: KeyValues; name: unknown }>;

/** How the links of one row differ from the stored ones. */
export interface LinkChange {
  /** The key of the row, and those of related rows. */
  readonly own: KeyValues;
  readonly added: readonly KeyValues[];
  readonly removed: readonly KeyValues[];
  /** The names of the related rows. */
  readonly from: readonly unknown[];
  readonly to: readonly unknown[];
}

/** Reads and writes the links of a to-many relation. */
export class Links {
  /** For a one-to-many, what becomes of a related row that loses its link. */
  private readonly orphans: Relation['orphanedRowAction'];

  private constructor(
    private readonly target: TableTarget,
    readonly lookup: Lookup,
    private readonly layout: LinkTable,
    private readonly links: SqlTable,
    private readonly related: SqlTable,
  ) {
    this.orphans = orphanActionOf(lookup.relation);
  }

  /** Opens the table that has the links. */
  static async open(target: TableTarget, lookup: Lookup): Promise<Links> {
    const layout = linkTableOf(lookup.relation);
    const links = await target.session.table(layout.metadata);
    return new Links(
      target,
      lookup,
      layout,
      links,
      await target.session.table(lookup.relation.inverseEntityMetadata),
    );
  }

  /** A member of a one-to-many has one owner, so rows that name the same member must be written in their order. */
  checkIndependent(rows: readonly ReadyRow[]): void {
    const named = this.orphans ? rows.flatMap((row) => [...this.membersOf(row).keys()]) : [];
    if (new Set(named).size < named.length) throw writeApart();
  }

  /** Links rows that are new. */
  add(rows: readonly AcceptedRow[]): Promise<void> {
    return this.apply(
      rows.flatMap(({ row, stored }) => (stored && this.changeOf(row, stored, new Map())) ?? []),
    );
  }

  /** The change of each row whose links are not the stored ones. `all` are the rows that are written together. */
  async compare(
    found: readonly { row: ReadyRow; stored: StoredRow }[],
    all: readonly ReadyRow[],
  ): Promise<Map<ReadyRow, LinkChange>> {
    const given = found.filter(
      ({ row }) =>
        this.lookup.relation.getEntityValue(row.entity) !== undefined &&
        !row.source.blanks?.paths.has(this.lookup.path),
    );
    const named = new Set(this.orphans ? all.flatMap((row) => [...this.membersOf(row).keys()]) : []);
    const changes = new Map<ReadyRow, LinkChange>();
    for (const piece of piecesOf(given, Math.ceil(MAX_LISTED_KEYS / this.layout.own.length))) {
      const members = await this.read(piece.map(({ stored }) => this.ownKeyOf(stored)));
      piece.forEach(({ row, stored }, at) => {
        const change = this.changeOf(row, stored, members[at]);
        if (change?.removed.some((key) => named.has(identityOf(key)))) throw writeApart();
        if (change) changes.set(row, change);
      });
    }
    return changes;
  }

  /** The names of the related rows of each stored row. */
  async namesOf(stored: readonly StoredRow[]): Promise<unknown[][]> {
    const names: unknown[][] = [];
    for (const piece of piecesOf(stored, Math.ceil(MAX_LISTED_KEYS / this.layout.own.length)))
      for (const members of await this.read(piece.map((row) => this.ownKeyOf(row))))
        names.push([...members.values()].map(({ name }) => name));
    return names;
  }

  /** Removes and adds links. */
  async apply(changes: readonly LinkChange[]): Promise<void> {
    const { links, orphans } = this;
    const { own, related } = this.layout;
    if (!orphans) {
      const columns = [...own, ...related];
      const pairs = (side: 'added' | 'removed'): KeyValues[] =>
        changes.flatMap((change) => change[side].map((key) => [...change.own, ...key]));
      await links.delete(columns, pairs('removed'));
      const rows = pairs('added').map((pair) => ({ entity: {}, values: valuesOf(links, columns, pair) }));
      if (rows.length > 0) await links.insert(rows);
      return;
    }
    await this.orphan(changes.flatMap(({ removed }) => removed));
    const updates = changes.flatMap((change) =>
      change.added.map((key) => updateOf(links, key, own, change.own)),
    );
    await links.update({ columns: related }, updates);
  }

  private async orphan(keys: readonly KeyValues[]): Promise<void> {
    const { links, orphans } = this;
    const { own, related } = this.layout;
    const { name, deleteDateColumn } = links.metadata;
    if (keys.length === 0) return;
    if (orphans === 'delete') return links.delete(related, keys);
    let columns = own;
    if (orphans === 'soft-delete') {
      if (!deleteDateColumn)
        throw new SchemaError(`${name}: its orphans are soft-deleted, so it needs a @DeleteDateColumn`);
      columns = [deleteDateColumn];
    }
    const values = columns.map(() => (orphans === 'soft-delete' ? () => 'CURRENT_TIMESTAMP' : null));
    await links.update(
      { columns: related },
      keys.map((key) => updateOf(links, key, columns, values)),
    );
  }

  private ownKeyOf(stored: StoredRow): KeyValues {
    return this.target.table.referenceTo(stored, this.layout.own);
  }

  private membersOf({ entity }: ReadyRow): Members {
    const { relation, by } = this.lookup;
    const members: Members = new Map();
    for (const member of (relation.getEntityValue(entity) ?? []) as ObjectLiteral[]) {
      const key = this.related.keyOf(this.layout.relatedKey, member);
      members.set(identityOf(key), { key, name: by.getEntityValue(member) });
    }
    return members;
  }

  private changeOf(row: ReadyRow, stored: StoredRow, before: Members): LinkChange | undefined {
    const after = new Map([...(this.orphans === 'disable' ? before : []), ...this.membersOf(row)]);
    const onlyIn = (one: Members, other: Members): KeyValues[] =>
      [...one].filter(([identity]) => !other.has(identity)).map(([, { key }]) => key);
    const [added, removed] = [onlyIn(after, before), onlyIn(before, after)];
    if (added.length + removed.length === 0) return undefined;
    const [from, to] = [before, after].map((members) => [...members.values()].map(({ name }) => name));
    return { own: this.ownKeyOf(stored), added, removed, from, to };
  }

  private async read(keys: readonly KeyValues[]): Promise<Members[]> {
    const { links, related, layout } = this;
    const { connection } = this.target.session;
    const { by } = this.lookup;
    const { deleteDateColumn, connection: dataSource } = related.metadata;
    const slots = new Placeholders(connection);
    const owners = layout.own.map((column) => `links.${columnNameOf(column)}`);
    const selections = [
      slots.position(owners, keys),
      ...[by, ...layout.relatedKey].map((column) =>
        related.selection(column, `related.${columnNameOf(column)}`),
      ),
    ].map((sql, at) => `${sql} AS ${dataSource.driver.escape(`c${at}`)}`);
    const joins = layout.related.map(
      (column, at) => `links.${columnNameOf(column)} = related.${columnNameOf(layout.relatedKey[at])}`,
    );
    // An orphan that was soft-deleted keeps its link.
    if (this.orphans === 'soft-delete' && deleteDateColumn)
      joins.push(`related.${columnNameOf(deleteDateColumn)} IS NULL`);
    const rows = await connection.query<StoredRow>(
      `SELECT ${selections.join(', ')} FROM ${links.name} links JOIN ${related.name} related ON ${joins.join(' AND ')}
        WHERE ${slots.among(owners, keys)} ORDER BY 3${links.readsSnapshot ? ' LOCK IN SHARE MODE' : ''}`,
      slots.values,
    );
    const members = keys.map((): Members => new Map());
    for (const row of rows) {
      const key = layout.relatedKey.map((column, at) =>
        related.toDriver(column, hydrated(column, row[`c${at + 2}`])),
      );
      members[Number(row.c0)].set(identityOf(key), { key, name: hydrated(by, row.c1) });
    }
    return members;
  }
}

/** The update that gives some columns of a stored row these values, which are as the driver gets them. */
export function updateOf(
  table: SqlTable,
  key: KeyValues,
  columns: readonly TableColumn[],
  given: KeyValues,
): Update {
  const entity = {};
  columns.forEach((column, at) =>
    setColumnValue(column, entity, typeof given[at] === 'function' ? given[at] : hydrated(column, given[at])),
  );
  return {
    assignment: { entity, key, given: columns, values: valuesOf(table, columns, given) },
    differing: columns,
  };
}

function valuesOf(table: SqlTable, columns: readonly TableColumn[], given: KeyValues): unknown[] {
  const values = new Array<unknown>(table.columns.length).fill(undefined);
  columns.forEach((column, at) => (values[table.positionOf(column)] = given[at]));
  return values;
}
