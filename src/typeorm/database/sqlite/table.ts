import type { EntityMetadata, ObjectLiteral } from 'typeorm';
import { isDate } from '../../../type-guards';
import {
  columnNameOf,
  isIntegerColumn,
  isTextColumn,
  storedColumnsOf,
  type TableColumn,
  typeNameOf,
} from '../../entity/columns';
import type { KeyValues, UniqueKey } from '../../entity/keys';
import type { Connection } from '../connection';
import { type GivenList, type Join, JoiningTable, listedRows, scalarFault } from '../joining-table';
import { driverErrorOf, type Violation } from '../refusals';
import type { Inserted, InsertOptions, NewRow, Statement, TableFacts, ValueCheck } from '../table';

const TESTED_DRIVERS = ['sqljs', 'better-sqlite3'];
const WHOLE_TEXT = /^[+-]?\d+$/;
const INT64_LIMIT = 2n ** 63n;

/** A table of SQLite. A comparison gives a parameter the affinity of the column, as storing does, so nothing is cast. */
export class SqliteTable extends JoiningTable {
  override readonly maxParameters = 32_766;

  private constructor(
    connection: Connection,
    metadata: EntityMetadata,
    facts: TableFacts,
    /** The SQL of every trigger in the database. */
    private readonly triggers: readonly string[],
  ) {
    super(connection, metadata, facts);
  }

  /** Reads the catalog. */
  static async open(connection: Connection, metadata: EntityMetadata): Promise<SqliteTable> {
    const triggers = await connection.query<{ sql: string; isOwn: number }>(
      "SELECT sql, tbl_name = ? COLLATE NOCASE AS isOwn FROM sqlite_master WHERE type = 'trigger'",
      [metadata.tableName],
    );
    const facts = {
      // TypeORM wraps jsonb in a function of the database.
      takesStatements:
        TESTED_DRIVERS.includes(metadata.connection.options.type) &&
        !storedColumnsOf(metadata).some(({ type }) => type === 'jsonb'),
      hasTriggers: triggers.some(({ isOwn }) => isOwn),
      ignoresDuplicates: true,
      provesDuplicates: true,
      hasPolicies: false,
    };
    return new SqliteTable(
      connection,
      metadata,
      facts,
      triggers.map(({ sql }) => sql),
    );
  }

  /** As TypeORM does to parameters. It spells numbers out, so a large one in text gains no `.0`. */
  override converterOf(column: TableColumn): (value: unknown) => unknown {
    const convert = super.converterOf(column);
    const isText = isTextColumn(column);
    return (given) => {
      const value = convert(given);
      if (typeof value === 'number' || typeof value === 'boolean')
        return isText ? String(Number(value)) : Number(value);
      const isValidDate = typeof value === 'object' && isDate(value) && !Number.isNaN(value.getTime());
      return isValidDate ? value.toISOString().replace('T', ' ').replace('Z', '') : value;
    };
  }

  override checkerOf(column: TableColumn): ValueCheck {
    const check = super.checkerOf(column);
    const isInteger = isIntegerColumn(column);
    return (value) => {
      const fault = check(value) ?? scalarFault(value);
      if (fault) return fault;
      if (typeof value === 'string' && value.includes('\0')) return { kind: 'unstorable-nul', params: {} };
      return isInteger && isBeyondInt64(value) ? { kind: 'unstorable-integer', params: {} } : undefined;
    };
  }

  override constantDefault(column: TableColumn): unknown {
    const value = super.constantDefault(column);
    return typeof value === 'boolean' ? Number(value) : value;
  }

  /** SQLite stores any number in any column. */
  override scaleOf(): undefined {
    return undefined;
  }

  override pagingSql(column: TableColumn): { sorted: string; exact: string } {
    const sorted = this.qualified(column);
    return { sorted, exact: this.selection(column, sorted) };
  }

  override selection(column: TableColumn, sql: string): string {
    if (column.type === 'jsonb') return `json(${sql})`;
    const isExact = `${sql} BETWEEN ${Number.MIN_SAFE_INTEGER} AND ${Number.MAX_SAFE_INTEGER}`;
    return `CASE WHEN typeof(${sql}) = 'integer' AND NOT ${isExact} THEN CAST(${sql} AS TEXT) ELSE ${sql} END`;
  }

  override async insert(rows: readonly NewRow[], options: InsertOptions = {}): Promise<Inserted> {
    const { count } = await super.insert(rows, options);
    const sql = `SELECT CAST(last_insert_rowid() - ${rows.length - 1} AS TEXT) AS first, 1 AS step`;
    return { count, keys: await this.consecutiveKeys(rows, options.returning ?? [], sql) };
  }

  override async saveEntities(entities: ObjectLiteral[]): Promise<number> {
    const { counter } = this;
    if (!this.mayDropRows || !counter) return super.saveEntities(entities);
    // TypeORM gives an entity that a trigger drops the id of the last row that was inserted.
    const blank = new Set(entities.filter((entity) => counter.getEntityValue(entity) === undefined));
    const sql = `SELECT max(${columnNameOf(counter)}) AS highest FROM ${this.name}`;
    const [{ highest }] = await this.connection.query<{ highest: number }>(sql);
    await this.connection.manager.save(this.metadata.target, entities);
    return this.countStored(
      entities.filter((each) => !blank.has(each) || counter.getEntityValue(each) > highest),
    );
  }

  override probeKey(key: UniqueKey, row: NewRow): Promise<KeyValues | undefined> {
    return this.probeByUpsert(key, row);
  }

  /** SQLite cannot be made to check its deferred references now, but it can list the broken ones. */
  override async watchDeferred(): Promise<() => Promise<boolean>> {
    const { foreignKeys, tableName } = this.metadata;
    const countBroken = async (): Promise<number> => {
      if (!foreignKeys.some((key) => key.deferrable)) return 0;
      const sql = 'SELECT count(*) AS broken FROM pragma_foreign_key_check(?)';
      return (await this.connection.query<{ broken: number }>(sql, [tableName]))[0].broken;
    };
    const before = await countBroken();
    return async () => (await countBroken()) <= before;
  }

  /** SQLite takes longer to compile a statement than to run it, so a short one that the driver keeps wins. */
  protected override get valuesPerInsert(): number {
    return 400;
  }

  /** sql.js gives nothing but the text that a trigger raised. */
  protected override violationOf(error: unknown): Violation | undefined {
    const text = driverErrorOf(error).message?.replace(/^SQLITE_CONSTRAINT: /, '');
    const isRaised = text && this.triggers.some((sql) => sql.includes(`'${text.replaceAll("'", "''")}'`));
    return super.violationOf(error) ?? (isRaised ? 'trigger' : undefined);
  }

  /** TypeORM applies the entity's default, and not the table's. */
  protected override insertedColumns(rows: readonly NewRow[]): TableColumn[] {
    const given = super.insertedColumns(rows);
    return this.columns.filter(
      (column) => given.includes(column) || (column.isInsert && column.default !== undefined),
    );
  }

  protected override async runInsert(entities: ObjectLiteral[], reloads: boolean): Promise<number> {
    const count = await super.runInsert(entities, reloads);
    if (!this.mayDropRows) return count;
    return (await this.connection.query<{ count: number }>('SELECT changes() AS count'))[0].count;
  }

  protected knows(): boolean {
    return this.facts.takesStatements;
  }

  protected givenTable(lists: readonly GivenList[]): Statement {
    const { rows, parameters } = listedRows(lists);
    return { sql: `(VALUES (${rows.join('),(')})) AS given`, parameters };
  }

  protected findsSql(column: TableColumn, given: string): string {
    return `${this.qualified(column)} = +${given}`;
  }

  protected isSameSql(column: TableColumn, given: string): string {
    return `${this.qualified(column)} IS +${given} COLLATE BINARY`;
  }

  /** Times are text here, with any number of decimal places. */
  protected isSameMomentSql(column: TableColumn, given: string): string | undefined {
    const length = { datetime: 23, time: 12 }[typeNameOf(column)];
    return length
      ? `julianday(substr(${this.qualified(column)}, 1, ${length})) = julianday(${given})`
      : undefined;
  }

  protected selectSql(selections: string, { given, table, condition }: Join): string {
    return `SELECT ${selections} FROM ${given} CROSS JOIN ${table} WHERE ${condition}`;
  }
}

function isBeyondInt64(value: unknown): boolean {
  if (typeof value !== 'bigint' && !(typeof value === 'string' && WHOLE_TEXT.test(value))) return false;
  return BigInt(value) >= INT64_LIMIT || BigInt(value) < -INT64_LIMIT;
}
