import type { EntityMetadata } from 'typeorm';
import type { Session } from '../database/session';
import { tableNameOf } from '../database/table-name';
import type { PendingRow } from '../pending-row';
import { arrayLiteral } from './array-literal';
import type { GivenColumn, RowsClause } from './given-columns';

interface StoredColumn {
  name: string;
  /** Without a length, since a cast to `varchar(5)` would cut text that an insert refuses. */
  type: string;
  /** The SQL of the default, where that is all that can fill the column. */
  fallback: string | null;
}

/** The columns whose type can be an element of an array parameter. */
const STORED_COLUMNS = `SELECT attname AS name, format_type(atttypid, -1) AS type,
    CASE WHEN attgenerated = '' THEN pg_get_expr(adbin, adrelid) END AS fallback
  FROM pg_attribute JOIN pg_type ON pg_type.oid = atttypid
    LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
  WHERE attrelid = to_regclass($1) AND attnum > 0 AND typarray <> 0 AND typdelim = ',' AND typcategory NOT IN ('A', 'C')`;

const storedColumns = new WeakMap<Session, Map<string, StoredColumn>>();

/**
 * Rows as one array parameter for each column, so that PostgreSQL parses a short statement whatever their
 * number. `undefined` where only a `VALUES` list can give these rows.
 */
export async function unnestRows(
  session: Session,
  metadata: EntityMetadata,
  columns: readonly GivenColumn[],
  rows: readonly PendingRow[],
): Promise<RowsClause | undefined> {
  const stored = await storedColumnsOf(session, metadata);
  const [selected, arrays, parameters]: [string[], string[], unknown[]] = [[], [], []];
  for (const { column, position } of columns) {
    const { type, fallback } = stored.get(column.databaseName) ?? {};
    const values = rows.map((row) => row.values[position]);
    if (!type || values.some((value) => typeof value === 'function' || Array.isArray(value)))
      return undefined;
    // In an array, a value that asks for the default looks like NULL.
    const needsDefault = values.includes(undefined);
    if (needsDefault && (!fallback || values.includes(null))) return undefined;
    const number = parameters.push(arrayLiteral(values));
    arrays.push(`$${number}::${type}[]`);
    selected.push(needsDefault ? `COALESCE(c${number}, ${fallback})` : `c${number}`);
  }
  const names = parameters.map((_, index) => `c${index + 1}`);
  const sql = `SELECT ${selected.join(', ')} FROM unnest(${arrays.join(', ')}) AS given (${names.join(', ')})`;
  return { sql, parameters };
}

async function storedColumnsOf(
  session: Session,
  metadata: EntityMetadata,
): Promise<Map<string, StoredColumn>> {
  if (!storedColumns.has(session)) {
    const found = await session.query<StoredColumn>(STORED_COLUMNS, [tableNameOf(metadata)]);
    storedColumns.set(session, new Map(found.map((column) => [column.name, column])));
  }
  return storedColumns.get(session)!;
}
