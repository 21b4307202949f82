import type { EntityMetadata } from 'typeorm';
import type { Family } from '../database/family';
import { insertedColumnsOf, type TableColumn } from '../entity/table-column';
import type { PendingRow } from '../pending-row';

/** A column that an insert names. */
export interface GivenColumn {
  readonly column: TableColumn;
  /** Its place in a row's `values`. */
  readonly position: number;
}

/** An insert, or the part of one that gives its rows. */
export interface RowsClause {
  readonly sql: string;
  readonly parameters: unknown[];
}

/** The columns that an insert of these rows must name. The database fills the rest. */
export function givenColumns(
  metadata: EntityMetadata,
  family: Family,
  rows: readonly PendingRow[],
): GivenColumn[] {
  const all = insertedColumnsOf(metadata).map((column, position) => ({ column, position }));
  const given = all.filter(
    ({ column, position }) =>
      // On SQLite, TypeORM applies the entity's default and not the table's.
      (family === 'sqlite' && column.default !== undefined) ||
      rows.some((row) => row.values[position] !== undefined),
  );
  return given.length > 0 ? given : all.slice(0, 1);
}

/** The SQL for a column's default. SQLite has no word for it, and an unknown driver may be one of SQLite's. */
export function defaultSqlOf(family: Family, column: TableColumn): string {
  if (family === 'postgres' || family === 'mysql') return 'DEFAULT';
  return column.entityMetadata.connection.driver.normalizeDefault(column) ?? 'NULL';
}
