import type { ObjectLiteral } from 'typeorm';
import { KEYS_AT_ONCE, Parameters, piecesOf } from '../database/parameters';
import { hydrated, selectionOf } from '../database/read-column';
import { columnNameOf, tableNameOf } from '../database/table-name';
import type { EntityMapping } from '../entity/entity-mapping';
import { byKey, identityOf } from '../entity/key-identity';
import type { Lookup } from '../entity/lookups';
import { setColumnValue } from '../entity/related-value';
import type { TableColumn } from '../entity/table-column';
import type { Target } from '../write/target';

const LOCKS = { postgres: ' FOR NO KEY UPDATE', mysql: ' FOR UPDATE', sqlite: '', other: '' };

/** A row as the driver reads it: its columns by position, and then the name behind each to-one lookup. */
export type StoredRow = unknown[];

/** Reads and locks the stored row of each key that has one. The database matches them, under its own collation. */
export async function findStored(
  { session, mapping }: Target,
  rows: readonly { key: readonly unknown[] }[],
): Promise<(StoredRow | undefined)[]> {
  const { metadata, upsertKey, lookups } = mapping;
  const { driver } = metadata.connection;
  const { columns, where } = upsertKey!;
  const alias = driver.escape(metadata.tableName);
  const owner = `${alias}.`;
  const selected = [
    ...mapping.columns.map((column) => (isLoaded(mapping, column) ? selectionOf(owner, column) : 'NULL')),
    ...lookups.map((lookup) => (lookup.isToMany ? 'NULL' : nameSelection(owner, lookup))),
  ].map((sql, index) => `${sql} AS ${driver.escape(`c${index}`)}`);
  const wanted = rows
    .map(({ key }, index) => ({ key, index }))
    .filter(({ key }) => identityOf(key) !== undefined)
    .sort(byKey);

  const stored = new Array<StoredRow | undefined>(rows.length).fill(undefined);
  for (const piece of piecesOf(wanted, Math.ceil(KEYS_AT_ONCE / columns.length))) {
    const keys = piece.map(({ key }) => key);
    const parameters = new Parameters(session);
    const sql = `SELECT ${parameters.position(owner, columns, keys)} AS ${driver.escape('place')}, ${selected.join(', ')}
      FROM ${tableNameOf(metadata)} ${alias} WHERE ${parameters.among(owner, columns, keys)}${where ? ` AND (${where})` : ''}
      ORDER BY 1${LOCKS[session.family]}`;
    for (const row of await session.query<Record<string, unknown>>(sql, parameters.values))
      stored[piece[Number(row.place)].index] = selected.map((_, index) => row[`c${index}`]);
  }
  return stored;
}

/** As in `findOne`, a hidden column stays hidden, unless the import needs it. */
function isLoaded(mapping: EntityMapping, column: TableColumn): boolean {
  const isKey = mapping.keyColumns.includes(column) || mapping.upsertKey!.columns.includes(column);
  return column.isSelect || isKey || mapping.fieldOf(column) !== undefined;
}

function nameSelection(owner: string, { relation, by }: Lookup): string {
  const joins = relation.joinColumns.map(
    (column) =>
      `conformist_related.${columnNameOf(column.referencedColumn!)} = ${owner}${columnNameOf(column)}`,
  );
  return `(SELECT ${selectionOf('conformist_related.', by)}
    FROM ${tableNameOf(relation.inverseEntityMetadata)} conformist_related WHERE ${joins.join(' AND ')})`;
}

/** A stored row as an entity, whose related objects hold only their keys. */
export function entityOf(mapping: EntityMapping, stored: StoredRow): ObjectLiteral {
  const { metadata, columns } = mapping;
  const kind = metadata.discriminatorColumn && stored[mapping.positionOf(metadata.discriminatorColumn)];
  const own = metadata.childEntityMetadatas.find((child) => child.discriminatorValue === kind) ?? metadata;
  const entity = own.create(undefined, { fromDeserializer: true }) as ObjectLiteral;
  columns.forEach((column, position) => {
    if (!isLoaded(mapping, column)) return;
    const raw = stored[position];
    // Drivers parse JSON, and two entities must not share the result.
    const isShared = typeof raw === 'object' && String(column.type).startsWith('json');
    const value = hydrated(column, isShared ? structuredClone(raw) : raw);
    setColumnValue(column, entity, value);
  });
  return entity;
}
