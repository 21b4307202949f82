import type { EntityMetadata } from 'typeorm';
import type { Family } from '../database/family';
import type { TableColumn } from '../entity/table-column';
import type { UpsertKey } from '../entity/upsert-key';

/** What turns an insert into an upsert. As under `save`, the version and the update date move only with a change. */
export function conflictClause(
  family: Family,
  metadata: EntityMetadata,
  key: UpsertKey,
  updates: readonly TableColumn[],
): string {
  const { connection, tableName, versionColumn, updateDateColumn } = metadata;
  const { driver } = connection;
  const name = (column: TableColumn): string => driver.escape(column.databaseName);
  const stored = (column: TableColumn): string => `${driver.escape(tableName)}.${name(column)}`;
  const stamps = new Map<TableColumn, string>();
  if (versionColumn) stamps.set(versionColumn, `${stored(versionColumn)} + 1`);
  if (updateDateColumn)
    stamps.set(updateDateColumn, driver.normalizeDefault(updateDateColumn) ?? 'CURRENT_TIMESTAMP');
  for (const column of updates) stamps.delete(column);
  if (updates.length === 0) stamps.clear();

  if (family === 'mysql') {
    const incoming = (column: TableColumn): string => `VALUES(${name(column)})`;
    // MySQL updates on a clash in any unique key. A subquery of two rows turns the wrong one into an error.
    const isSameKey = key.columns.map((column) => `${stored(column)} = ${incoming(column)}`).join(' AND ');
    const [first] = key.columns;
    const isUnchanged = updates
      .map((column) => `CAST(${stored(column)} AS BINARY) <=> CAST(${incoming(column)} AS BINARY)`)
      .join(' AND ');
    // Each assignment sees those before it, so the values come last.
    return ` ON DUPLICATE KEY UPDATE ${[
      `${name(first)} = IF(${isSameKey}, ${stored(first)}, (SELECT ${stored(first)} UNION ALL SELECT ${stored(first)}))`,
      ...[...stamps].map(
        ([column, sql]) => `${name(column)} = IF(${isUnchanged}, ${stored(column)}, ${sql})`,
      ),
      ...updates.map((column) => `${name(column)} = ${incoming(column)}`),
    ].join(', ')}`;
  }

  const target = ` ON CONFLICT (${key.columns.map(name).join(', ')})${key.where ? ` WHERE ${key.where}` : ''}`;
  if (updates.length === 0) return `${target} DO NOTHING`;
  const assignments = [
    ...updates.map((column) => `${name(column)} = excluded.${name(column)}`),
    ...[...stamps].map(([column, sql]) => `${name(column)} = ${sql}`),
  ];
  // As text, since some of PostgreSQL's types, such as json, have no equality.
  const changes = updates.map((column) =>
    family === 'postgres'
      ? `${stored(column)}::text IS DISTINCT FROM excluded.${name(column)}::text`
      : `${stored(column)} IS NOT excluded.${name(column)} COLLATE BINARY`,
  );
  return `${target} DO UPDATE SET ${assignments.join(', ')}${stamps.size > 0 ? ` WHERE ${changes.join(' OR ')}` : ''}`;
}
