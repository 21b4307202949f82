import type { EntityMetadata, ObjectLiteral } from 'typeorm';
import {
  columnNameOf,
  isSpatialColumn,
  literalOf,
  storedColumnsOf,
  type TableColumn,
  tableNameOf,
} from '../../entity/columns';
import { fingerprintOf, type KeyValues, type UniqueKey } from '../../entity/keys';
import type { Connection } from '../connection';
import { type GivenList, type Join, JoiningTable } from '../joining-table';
import { driverErrorOf } from '../refusals';
import type { Inserted, InsertOptions, NewRow, Statement, StoredRow, TableFacts } from '../table';
import { CopyChunk, copyRows, PostgresText } from './text';

/** A column as the catalog has it. For a domain, the type is the one beneath it, which takes NULL. */
interface PostgresColumn {
  readonly name: string;
  /** Without a length, since a cast to `varchar(5)` would cut text that an insert refuses. */
  readonly type: string;
  /** With its length or precision. */
  readonly fullType: string;
  /** Whether an array parameter can hold it. */
  readonly fitsArray: boolean;
  readonly defaultSql: string;
  /** An insert may not give it a value. */
  readonly isAlwaysGenerated: boolean;
  /** The sequence that fills it, if this user may draw from it. */
  readonly sequence: string | null;
}

const COLUMNS = `WITH RECURSIVE typed AS (
    SELECT attnum, atttypid AS type, atttypmod AS modifier, NULL::text COLLATE "C" AS inherited FROM pg_attribute
      WHERE attrelid = to_regclass($1) AND attnum > 0 AND NOT attisdropped
    UNION ALL SELECT attnum, typbasetype, typtypmod, COALESCE(inherited, pg_get_expr(typdefaultbin, 0))
      FROM typed JOIN pg_type ON oid = type WHERE typtype = 'd')
  SELECT attname AS name, format_type(type, -1) AS type, format_type(type, modifier) AS "fullType",
    typarray <> 0 AND typdelim = ',' AND typcategory NOT IN ('A', 'C') AS "fitsArray",
    CASE WHEN attidentity <> '' THEN 'nextval()' WHEN attgenerated <> '' THEN 'GENERATED'
      ELSE COALESCE(pg_get_expr(adbin, adrelid), inherited, 'NULL') END AS "defaultSql",
    attidentity = 'a' OR attgenerated <> '' AS "isAlwaysGenerated",
    (SELECT name FROM pg_get_serial_sequence($1, attname) AS name
      WHERE has_sequence_privilege(name, 'USAGE, UPDATE')) AS sequence
  FROM typed JOIN pg_type ON pg_type.oid = type AND typtype <> 'd'
    JOIN pg_attribute ON attrelid = to_regclass($1) AND pg_attribute.attnum = typed.attnum
    LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = typed.attnum`;

const TABLE = `SELECT relkind IN ('r', 'p') AND NOT relhasrules AS "isPlain", relrowsecurity AS "hasPolicies",
    relhasrules OR EXISTS (SELECT FROM pg_trigger WHERE NOT tgisinternal
      AND (tgrelid = pg_class.oid OR relkind = 'p')) AS "hasTriggers",
    EXISTS (SELECT FROM pg_index WHERE indrelid = pg_class.oid AND (indisexclusion OR NOT indimmediate))
      AS "hasOddKeys"
  FROM pg_class WHERE oid = to_regclass($1)`;

const DEFERRED_CONSTRAINTS = `SELECT format('%s.%I', connamespace::regnamespace, conname) AS name FROM pg_constraint
  WHERE conrelid = to_regclass($1) AND condeferred AND confrelid <> conrelid AND (contype::text = ANY($2)
    OR contype IN ('p', 'u')
      AND conkey <@ ARRAY(SELECT attnum FROM pg_attribute WHERE attrelid = conrelid AND attname = ANY($3)))`;

const MOVABLE_SEQUENCE = `SELECT seqrelid::regclass::text AS name,
    has_sequence_privilege(seqrelid, 'SELECT') AS "isReadable"
  FROM pg_sequence WHERE seqrelid = pg_get_serial_sequence($1, $2)::regclass AND seqincrement > 0
    AND has_sequence_privilege(seqrelid, 'UPDATE') AND has_sequence_privilege(seqrelid, 'SELECT, USAGE')`;

/** For fewer rows, the extra round trip of `COPY` costs more than it saves, and a bad row is soon found by halving. */
const MIN_COPIED_ROWS = 8;
const COPY_CHUNK_LENGTH = 32_768;
/** Types whose values the driver passes on as they are. */
const UNCONVERTED: unknown[] = [
  String,
  'varchar',
  'text',
  'int',
  'integer',
  'float',
  'double precision',
  'real',
];
/** A cast to these rounds as storing does. To others it would cut text that storing refuses. */
const ROUNDED = /^(?:numeric|time|interval)/;
/** Others are compared as text: some have no equality, and that of `citext`, `interval` or `box` is too wide. */
const EXACTLY_EQUAL =
  /^(?:smallint|integer|bigint|numeric|real|double precision|boolean|date|timestamp|uuid|jsonb|bytea)\b/;
/** Computed defaults whose values do not depend on the order of the rows. */
const ORDERLESS_DEFAULT =
  /^(?:GENERATED|CURRENT_\w+|LOCALTIME\w*|now\(\)|(?:\w+\.)?(?:gen_random_uuid|uuid_generate_v4)\(\))/;

/** A table of PostgreSQL. New rows go in by `COPY`, and given rows travel as one array for each column. */
export class PostgresTable extends JoiningTable {
  override readonly maxParameters = 65_535;
  protected override readonly lockSql = ' FOR NO KEY UPDATE';
  private readonly text = new PostgresText(this.metadata.connection);
  private immediateConstraints: string[] | undefined;

  private constructor(
    connection: Connection,
    metadata: EntityMetadata,
    facts: TableFacts,
    private readonly catalog: ReadonlyMap<string, PostgresColumn>,
    /** `COPY` does to the table just what `INSERT` does. */
    private readonly takesCopy: boolean,
  ) {
    super(connection, metadata, facts);
  }

  /** Reads the catalog. A missing table has no facts, and the first write says that it is missing. */
  static async open(connection: Connection, metadata: EntityMetadata): Promise<PostgresTable> {
    const name = [tableNameOf(metadata)];
    const [table] = await connection.query<Partial<Record<string, boolean>>>(TABLE, name);
    const { isPlain = false, hasPolicies = false, hasTriggers = false, hasOddKeys = false } = table ?? {};
    const columns = await connection.query<PostgresColumn>(COLUMNS, name);
    const takesStatements = !storedColumnsOf(metadata).some(isSpatialColumn);
    const ignoresDuplicates = isPlain && !hasPolicies && !hasOddKeys;
    // The client of pg-native has no socket to write to.
    const hasSocket = 'connection' in ((await connection.runner.connect()) as object);
    return new PostgresTable(
      connection,
      metadata,
      { takesStatements, hasTriggers, hasPolicies, ignoresDuplicates, provesDuplicates: ignoresDuplicates },
      new Map(columns.map((column) => [column.name, column])),
      isPlain && !hasPolicies && hasSocket,
    );
  }

  override converterOf(column: TableColumn): (value: unknown) => unknown {
    return !column.transformer && UNCONVERTED.includes(column.type)
      ? (value) => value
      : super.converterOf(column);
  }

  override constantDefault(column: TableColumn): unknown {
    const known = this.catalog.get(column.databaseName);
    return known ? literalOf(known.defaultSql) : super.constantDefault(column);
  }

  override async insert(rows: readonly NewRow[], options: InsertOptions = {}): Promise<Inserted> {
    const { returning = [], ignoreDuplicates } = options;
    const columns = this.insertedColumns(rows);
    if (returning.length === 0 && !ignoreDuplicates && this.canCopy(columns, rows)) {
      const sql = `COPY ${this.name} (${columns.map(columnNameOf).join(', ')}) FROM STDIN`;
      return { count: await copyRows(this.connection, sql, this.copyChunks(columns, rows)), keys: [] };
    }
    if (returning.length === 0) return super.insert(rows, options);
    const { sql, parameters } = this.valuesClause(columns, rows);
    const conflict = ignoreDuplicates ? ' ON CONFLICT DO NOTHING' : '';
    const selections = this.selectionsOf(returning).join(', ');
    const keys = await this.connection.query<StoredRow>(
      `INSERT ${sql}${conflict} RETURNING ${selections}`,
      parameters,
    );
    return { count: keys.length, keys };
  }

  override indexOfRefused(error: unknown, rows: readonly NewRow[]): number | undefined {
    const { where = '', detail = '', code } = driverErrorOf(error);
    const line = /^COPY [^,]+, line (\d+)/.exec(where)?.[1];
    if (line !== undefined) return Number(line) - 1;
    // A foreign key is checked after the last row, and the server then names its value.
    const [, name, missing] =
      (code === '23503' && /^Key \("?([^",]+)"?\)=\((.*)\) is not present/s.exec(detail)) || [];
    const position = this.columns.findIndex((column) => column.databaseName === name);
    const index =
      position < 0 ? -1 : rows.findIndex(({ values }) => fingerprintOf(values[position]) === missing);
    return index < 0 ? undefined : index;
  }

  override probeKey(key: UniqueKey, row: NewRow): Promise<KeyValues | undefined> {
    return this.probeByUpsert(key, row);
  }

  override hidesInsertOrder(): boolean {
    return [...this.catalog.values()].every(
      ({ name, defaultSql }) =>
        name === this.counter?.databaseName ||
        literalOf(defaultSql) !== undefined ||
        ORDERLESS_DEFAULT.test(defaultSql),
    );
  }

  override async drawIds(count: number): Promise<unknown[] | undefined> {
    const { sequence, isAlwaysGenerated } = this.catalog.get(this.counter?.databaseName ?? '') ?? {};
    if (!sequence || isAlwaysGenerated || !this.counter?.isInsert) return undefined;
    const sql = 'SELECT nextval($1) AS id FROM generate_series(1, $2)';
    return (await this.connection.query<{ id: string }>(sql, [sequence, count])).map(({ id }) => id);
  }

  override async advanceCounter(): Promise<void> {
    const { connection } = this;
    const lag = await this.sequenceLag();
    if (!lag) return;
    // The lock keeps two imports from setting the sequence at once. Rolling back frees it, and leaves the sequence.
    await connection.query('SAVEPOINT conformist_sequence');
    await connection.query("SELECT pg_advisory_xact_lock(hashtext('conformist sequence'), hashtext($1))", [
      lag.name,
    ]);
    await connection.query(`SELECT setval(seqrelid, highest) FROM ${lag.sql}`, [lag.name]);
    await connection.query('ROLLBACK TO conformist_sequence');
    await connection.query('RELEASE conformist_sequence');
  }

  override async idsAfterAdvance(count: number): Promise<unknown[] | undefined> {
    const lag = await this.sequenceLag();
    if (!lag) return undefined;
    const sql = `SELECT (highest::numeric + seqincrement * n)::text AS id FROM generate_series(1, $2) AS n, ${lag.sql} ORDER BY n`;
    const rows = await this.connection.query<{ id: string }>(sql, [lag.name, count]);
    return rows.length > 0 ? rows.map(({ id }) => id) : undefined;
  }

  override async checkAtOnce(foreignKeys: boolean, onlyKey: UniqueKey | undefined): Promise<void> {
    const kinds = [...(foreignKeys ? ['f'] : []), ...(onlyKey ? [] : ['p', 'u', 'x'])];
    const parameters = [this.name, kinds, onlyKey?.columns.map((column) => column.databaseName) ?? []];
    const names = (this.immediateConstraints ??= (
      await this.connection.query<{ name: string }>(DEFERRED_CONSTRAINTS, parameters)
    ).map(({ name }) => name));
    if (names.length > 0) await this.connection.query(`SET CONSTRAINTS ${names.join(', ')} IMMEDIATE`);
  }

  override watchDeferred(): Promise<() => Promise<boolean>> {
    // A broken constraint fails this statement as it would fail the commit.
    return Promise.resolve(() => this.connection.query('SET CONSTRAINTS ALL IMMEDIATE').then(() => true));
  }

  protected override defaultSql(): string {
    return 'DEFAULT';
  }

  protected override async runInsert(entities: ObjectLiteral[], reloads: boolean): Promise<number> {
    const pathsOf = (columns: readonly TableColumn[]): string[] =>
      columns.map((column) => column.propertyPath);
    // Unless it is named, TypeORM drops a generated id that the file gives.
    const builder = this.insertBuilder(
      entities,
      reloads,
      pathsOf(this.columns.filter((each) => each.isInsert)),
    );
    if (this.mayDropRows) builder.returning(pathsOf(this.metadata.primaryColumns));
    const result = await builder.execute();
    return this.mayDropRows ? (result.raw as unknown[]).length : entities.length;
  }

  protected knows(column: TableColumn): boolean {
    return this.catalog.has(column.databaseName) && !isSpatialColumn(column);
  }

  protected givenTable(lists: readonly GivenList[]): Statement {
    // The subquery hides how many rows there are, or the planner would scan the whole table for each batch.
    const arrays = lists.map(({ column }, index) => {
      const { type, fitsArray } = column ? this.catalogOf(column) : { type: 'integer', fitsArray: true };
      return `(SELECT $${index + 1}::${fitsArray ? type : 'text'}[])`;
    });
    const asText = (value: unknown): unknown => (Array.isArray(value) ? this.text.array(value) : value);
    return {
      sql: `unnest(${arrays.join(', ')}) AS given (${lists.map((_, index) => `column${index + 1}`).join(', ')})`,
      parameters: lists.map(({ values }) =>
        this.text.array(values.some(Array.isArray) ? values.map(asText) : values),
      ),
    };
  }

  protected override valueSql(column: TableColumn, given: string): string {
    const { type, fullType } = this.catalogOf(column);
    return `(${given})::${ROUNDED.test(type) ? fullType : type}`;
  }

  protected findsSql(column: TableColumn, given: string): string {
    return `${this.qualified(column)} = ${this.valueSql(column, given)}`;
  }

  protected isSameSql(column: TableColumn, given: string): string {
    const [stored, value] = [this.qualified(column), this.valueSql(column, given)];
    return EXACTLY_EQUAL.test(this.catalogOf(column).type)
      ? `${stored} IS NOT DISTINCT FROM ${value}`
      : `${stored}::text COLLATE "C" IS NOT DISTINCT FROM ${value}::text`;
  }

  protected isSameMomentSql(column: TableColumn, given: string): string | undefined {
    const { type } = this.catalogOf(column);
    if (!/^(?:timestamp with(?:out)?|time without) time zone$/.test(type)) return undefined;
    const cast = type.startsWith('timestamp') ? '' : '::interval';
    return `date_trunc('milliseconds', ${this.qualified(column)}${cast}) = ${this.valueSql(column, given)}${cast}`;
  }

  protected selectSql(selections: string, { given, table, condition }: Join): string {
    return `SELECT ${selections} FROM ${given} JOIN ${table} ON ${condition} ORDER BY 1${this.lockSql} OF ${this.alias}`;
  }

  /** Only for a column that `knows` accepts. */
  private catalogOf(column: TableColumn): PostgresColumn {
    return this.catalog.get(column.databaseName) as PostgresColumn;
  }

  /** The format of `COPY` cannot say SQL, nor ask for a default. */
  private canCopy(columns: readonly TableColumn[], rows: readonly NewRow[]): boolean {
    if (!this.takesCopy || rows.length < MIN_COPIED_ROWS || this.connection.isWatched) return false;
    const positions = columns.map((column) => this.positionOf(column));
    const defaults = columns.map((column) => this.constantDefault(column));
    const isData = (value: unknown, at: number): boolean =>
      value === undefined ? defaults[at] !== undefined : typeof value !== 'function';
    return (
      !columns.some((column) => this.catalog.get(column.databaseName)?.isAlwaysGenerated) &&
      rows.every(({ values }) => positions.every((position, at) => isData(values[position], at)))
    );
  }

  private *copyChunks(columns: readonly TableColumn[], rows: readonly NewRow[]): Generator<Buffer> {
    const positions = columns.map((column) => this.positionOf(column));
    const defaults = columns.map((column) => this.constantDefault(column));
    const chunk = new CopyChunk(this.text);
    for (const { values } of rows) {
      for (let at = 0; at < positions.length; at++) {
        const value = values[positions[at]];
        chunk.add(value === undefined ? defaults[at] : value, at === positions.length - 1);
      }
      if (chunk.length >= COPY_CHUNK_LENGTH) yield chunk.take();
    }
    if (chunk.length > 0) yield chunk.take();
  }

  /**
   * The counter's sequence, if this user may move it. `sql` has a row with the `highest` stored id if the sequence,
   * which is `$1`, has not reached that id. So the sequence never moves back.
   */
  private async sequenceLag(): Promise<{ name: string; sql: string } | undefined> {
    if (!this.counter) return undefined;
    const [sequence] = await this.connection.query<{ name: string; isReadable: boolean }>(MOVABLE_SEQUENCE, [
      this.name,
      this.counter.databaseName,
    ]);
    if (!sequence) return undefined;
    const used = sequence.isReadable
      ? `(SELECT last_value::numeric - (NOT is_called)::int FROM ${sequence.name})`
      : 'COALESCE(pg_sequence_last_value(seqrelid), nextval(seqrelid))';
    const sql = `pg_sequence, (SELECT max(${columnNameOf(this.counter)}) AS highest FROM ${this.name}) AS state
      WHERE CASE WHEN seqrelid = $1::regclass AND highest <= seqmax THEN highest > ${used} END`;
    return { name: sequence.name, sql };
  }
}
