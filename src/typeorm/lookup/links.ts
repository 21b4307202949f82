import type { ObjectLiteral } from 'typeorm';
import { KEYS_AT_ONCE, Parameters, piecesOf } from '../database/parameters';
import { hydrated, selectionOf } from '../database/read-column';
import { columnNameOf, tableNameOf } from '../database/table-name';
import { identityOf } from '../entity/key-identity';
import { type LinkTable, linkTableOf } from '../entity/link-table';
import type { Lookup } from '../entity/lookups';
import { storedValueOf } from '../entity/stored-values';
import type { PendingRow } from '../pending-row';
import type { Target } from '../write/target';

type Key = readonly unknown[];

/** How the links of one row differ from the stored ones. */
export interface LinkChange {
  /** Each is the key of the row, followed by that of a related row. */
  readonly added: readonly Key[];
  readonly removed: readonly Key[];
  /** The names of the related rows. */
  readonly from: readonly unknown[];
  readonly to: readonly unknown[];
}

/** Reads and writes the links of a to-many relation, for rows whose `stored` is set. */
export class Links {
  private readonly table: LinkTable;

  constructor(
    private readonly target: Target,
    readonly lookup: Lookup,
  ) {
    this.table = linkTableOf(lookup.relation);
  }

  /** Links rows that are new. */
  add(rows: readonly PendingRow[]): Promise<void> {
    return this.link(rows.flatMap((row) => this.changeOf(row, new Map())?.added ?? []));
  }

  /** The change of each row whose links are not the stored ones. */
  async compare(rows: readonly PendingRow[]): Promise<Map<PendingRow, LinkChange>> {
    const given = rows.filter((row) => this.lookup.relation.getEntityValue(row.record) !== undefined);
    const changes = new Map<PendingRow, LinkChange>();
    for (const piece of piecesOf(given, this.sizeOfPiece)) {
      const stored = await this.read(piece.map((row) => this.keyOf(row)));
      piece.forEach((row, index) => {
        const change = this.changeOf(row, stored[index]);
        if (change) changes.set(row, change);
      });
    }
    return changes;
  }

  async replace(changes: readonly LinkChange[]): Promise<void> {
    const { session } = this.target;
    const { metadata, own, related, isJunction } = this.table;
    const table = tableNameOf(metadata);
    const start = isJunction
      ? `DELETE FROM ${table}`
      : `UPDATE ${table} SET ${own.map(({ column }) => `${columnNameOf(column)} = NULL`).join(', ')}`;
    const columns = [...own, ...related].map(({ column }) => column);
    const removed = changes.flatMap((change) => change.removed);
    for (const piece of piecesOf(removed, this.sizeOfPiece)) {
      const parameters = new Parameters(session);
      await session.query(`${start} WHERE ${parameters.among('', columns, piece)}`, parameters.values);
    }
    await this.link(changes.flatMap(({ added }) => added));
  }

  private get sizeOfPiece(): number {
    return Math.ceil((2 * KEYS_AT_ONCE) / (this.table.own.length + this.table.related.length));
  }

  private keyOf({ stored }: PendingRow): Key {
    return this.table.own.map(({ referenced }) => stored[this.target.mapping.positionOf(referenced)]);
  }

  private changeOf(
    row: PendingRow,
    stored: Map<unknown, { key: Key; name: unknown }>,
  ): LinkChange | undefined {
    const { relation, by } = this.lookup;
    const wanted: typeof stored = new Map();
    for (const entity of (relation.getEntityValue(row.record) ?? []) as ObjectLiteral[]) {
      const key = this.table.related.map(({ referenced }) =>
        storedValueOf(referenced, referenced.getEntityValue(entity)),
      );
      wanted.set(identityOf(key), { key, name: by.getEntityValue(entity) });
    }
    const own = this.keyOf(row);
    const onlyIn = (one: typeof stored, other: typeof stored): Key[] =>
      [...one].filter(([identity]) => !other.has(identity)).map(([, { key }]) => [...own, ...key]);
    const [added, removed] = [onlyIn(wanted, stored), onlyIn(stored, wanted)];
    const [from, to] = [stored, wanted].map((links) => [...links.values()].map(({ name }) => name));
    return added.length + removed.length > 0 ? { added, removed, from, to } : undefined;
  }

  private async read(keys: readonly Key[]): Promise<Map<unknown, { key: Key; name: unknown }>[]> {
    const { session } = this.target;
    const { by, relation } = this.lookup;
    const { metadata, own, related } = this.table;
    const { driver } = metadata.connection;
    const parameters = new Parameters(session);
    const owners = own.map(({ column }) => column);
    const selected = [
      parameters.position('links.', owners, keys),
      selectionOf('related.', by),
      ...related.map(({ referenced }) => selectionOf('related.', referenced)),
    ].map((sql, index) => `${sql} AS ${driver.escape(`c${index}`)}`);
    const joins = related.map(
      ({ column, referenced }) => `links.${columnNameOf(column)} = related.${columnNameOf(referenced)}`,
    );
    const rows = await session.query<Record<string, unknown>>(
      `SELECT ${selected.join(', ')} FROM ${tableNameOf(metadata)} links
        JOIN ${tableNameOf(relation.inverseEntityMetadata)} related ON ${joins.join(' AND ')}
      WHERE ${parameters.among('links.', owners, keys)} ORDER BY 3${session.family === 'mysql' ? ' LOCK IN SHARE MODE' : ''}`,
      parameters.values,
    );
    const links = keys.map(() => new Map<unknown, { key: Key; name: unknown }>());
    for (const row of rows) {
      const key = related.map(({ referenced }, at) =>
        storedValueOf(referenced, hydrated(referenced, row[`c${at + 2}`])),
      );
      links[Number(row.c0)].set(identityOf(key), { key, name: hydrated(by, row.c1) });
    }
    return links;
  }

  private async link(links: readonly Key[]): Promise<void> {
    const { session } = this.target;
    const { metadata, own, related, isJunction } = this.table;
    const table = tableNameOf(metadata);
    for (const piece of piecesOf(links, this.sizeOfPiece)) {
      const parameters = new Parameters(session);
      if (isJunction) {
        const names = [...own, ...related].map(({ column }) => columnNameOf(column));
        const tuples = piece.map((link) => link.map((value) => parameters.add(value)).join());
        await session.query(
          `INSERT INTO ${table} (${names.join(', ')}) VALUES (${tuples.join('),(')})`,
          parameters.values,
        );
        continue;
      }
      // A related row has one owner, so the last row that names it wins.
      const keys = piece.reverse().map((link) => link.slice(own.length));
      const columns = related.map(({ column }) => column);
      const changes = own.map(({ column }, at) =>
        parameters.assignment(
          column,
          piece.map((link) => link[at]),
          columns,
          keys,
        ),
      );
      await session.query(
        `UPDATE ${table} SET ${changes.join(', ')} WHERE ${parameters.among('', columns, keys)}`,
        parameters.values,
      );
    }
  }
}
