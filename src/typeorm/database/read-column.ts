import type { TableColumn } from '../entity/table-column';
import { familyOf } from './family';
import { columnNameOf } from './table-name';

const BEYOND_DOUBLES = /^-?\d{16,}$/;

/** The SQL that reads a column as TypeORM would, but loses no digits. `owner` is an alias with its point. */
export function selectionOf(owner: string, column: TableColumn): string {
  const { connection } = column.entityMetadata;
  const family = familyOf(connection);
  const name = owner + columnNameOf(column);
  if (family === 'sqlite') {
    if (column.type === 'jsonb') return `json(${name})`;
    const isExact = `${name} BETWEEN ${Number.MIN_SAFE_INTEGER} AND ${Number.MAX_SAFE_INTEGER}`;
    return `CASE WHEN typeof(${name}) = 'integer' AND NOT ${isExact} THEN CAST(${name} AS TEXT) ELSE ${name} END`;
  }
  if (!connection.driver.spatialTypes.includes(column.type)) return name;
  if (family === 'mysql') return `ST_AsText(${name})`;
  return connection.options.type === 'mssql' ? `${name}.ToString()` : `ST_AsGeoJSON(${name})::json`;
}

/** The value of a property, from what `selectionOf` read. */
export function hydrated(column: TableColumn, raw: unknown): unknown {
  const isTooLong = column.type === Number && typeof raw === 'string' && BEYOND_DOUBLES.test(raw);
  if (isTooLong && !column.transformer) return raw;
  return column.entityMetadata.connection.driver.prepareHydratedValue(raw, column);
}
