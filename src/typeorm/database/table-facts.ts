import type { EntityMetadata } from 'typeorm';
import type { Session } from './session';
import { tableNameOf } from './table-name';

/** A column as the database has it, which may differ from what the entity declares. */
export interface ColumnFacts {
  readonly name: string;
  /** Without a length, since a cast to `varchar(5)` would cut text that an insert refuses. */
  readonly type: string;
  /** With its length or precision. */
  readonly fullType: string;
  /** PostgreSQL: the type's category, whether an array parameter can hold it, and the SQL of the default. */
  readonly category?: string;
  readonly fitsArray?: boolean;
  readonly fallback?: string | null;
  /** PostgreSQL: an insert may not give it a value. */
  readonly isAlwaysGenerated?: boolean;
  /** PostgreSQL: the sequence that fills it, if this user may draw from it. */
  readonly sequence?: string | null;
  /** MySQL's. */
  readonly charset?: string | null;
  readonly collation?: string | null;
}

/** What the catalog says about a table. All of it is empty for a table that is missing. */
export interface TableFacts {
  readonly columns: ReadonlyMap<string, ColumnFacts>;
  /** A trigger or rule may drop a row, or depend on the order of rows. */
  readonly hasTriggers: boolean;
  /** `COPY` does to it just what `INSERT` does. */
  readonly takesCopy: boolean;
  /** `ON CONFLICT DO NOTHING` passes over clashes in unique keys, and over nothing else. */
  readonly takesDoNothing: boolean;
}

const POSTGRES_COLUMNS = `SELECT attname AS name, format_type(atttypid, -1) AS type,
    format_type(atttypid, atttypmod) AS "fullType", typcategory::text AS category,
    typarray <> 0 AND typdelim = ',' AND typcategory NOT IN ('A', 'C') AS "fitsArray",
    CASE WHEN attgenerated = '' THEN pg_get_expr(adbin, adrelid) END AS fallback,
    attidentity = 'a' OR attgenerated <> '' AS "isAlwaysGenerated",
    (SELECT name FROM pg_get_serial_sequence($1, attname) AS name
      WHERE has_sequence_privilege(name, 'USAGE, UPDATE')) AS sequence
  FROM pg_attribute JOIN pg_type ON pg_type.oid = atttypid
    LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
  WHERE attrelid = to_regclass($1) AND attnum > 0 AND NOT attisdropped`;

const POSTGRES_TABLE = `SELECT relkind IN ('r', 'p') AND NOT relhasrules AND NOT relrowsecurity AS "takesCopy",
    relhasrules OR EXISTS (SELECT FROM pg_trigger WHERE NOT tgisinternal
      AND (tgrelid = pg_class.oid OR relkind = 'p')) AS "hasTriggers",
    relkind IN ('r', 'p') AND NOT relhasrules AND NOT relrowsecurity AND NOT EXISTS (SELECT FROM pg_index
      WHERE indrelid = pg_class.oid AND (indisexclusion OR NOT indimmediate)) AS "takesDoNothing"
  FROM pg_class WHERE oid = to_regclass($1)`;

const MYSQL_COLUMNS = `SELECT COLUMN_NAME AS name, DATA_TYPE AS type, COLUMN_TYPE AS fullType,
    CHARACTER_SET_NAME AS charset, COLLATION_NAME AS \`collation\`
  FROM information_schema.COLUMNS WHERE TABLE_SCHEMA = COALESCE(?, DATABASE()) AND TABLE_NAME = ?`;

const MYSQL_TRIGGERS = `SELECT 1 FROM information_schema.TRIGGERS
  WHERE EVENT_OBJECT_SCHEMA = COALESCE(?, DATABASE()) AND EVENT_OBJECT_TABLE = ?`;

const SQLITE_TRIGGERS = "SELECT 1 FROM sqlite_master WHERE type = 'trigger' AND tbl_name = ? COLLATE NOCASE";

const NONE: TableFacts = { columns: new Map(), hasTriggers: false, takesCopy: false, takesDoNothing: false };

/** Reads the catalog. */
export async function tableFactsOf(session: Session, metadata: EntityMetadata): Promise<TableFacts> {
  const columnsFrom = async (sql: string, names: unknown[]): Promise<TableFacts['columns']> =>
    new Map((await session.query<ColumnFacts>(sql, names)).map((column) => [column.name, column]));
  const finds = async (sql: string, names: unknown[]): Promise<boolean> =>
    (await session.query(sql, names)).length > 0;

  if (session.family === 'postgres') {
    const names = [tableNameOf(metadata)];
    const [table] = await session.query<Partial<TableFacts>>(POSTGRES_TABLE, names);
    return { ...NONE, ...table, columns: await columnsFrom(POSTGRES_COLUMNS, names) };
  }
  if (session.family === 'mysql') {
    const names = [metadata.database ?? null, metadata.tableName];
    const hasTriggers = await finds(MYSQL_TRIGGERS, names);
    return { ...NONE, hasTriggers, columns: await columnsFrom(MYSQL_COLUMNS, names) };
  }
  if (session.family === 'other') return NONE;
  return { ...NONE, hasTriggers: await finds(SQLITE_TRIGGERS, [metadata.tableName]), takesDoNothing: true };
}
