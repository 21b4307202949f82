import type { EntityMetadata } from 'typeorm';
import { SchemaError } from '../../../errors';
import { shown } from '../../../printable';
import { isUint8Array } from '../../../type-guards';
import {
  columnNameOf,
  isIntegerColumn,
  isSpatialColumn,
  isTextColumn,
  storedColumnsOf,
  type TableColumn,
  typeNameOf,
} from '../../entity/columns';
import type { KeyValues, UniqueKey } from '../../entity/keys';
import type { Connection } from '../connection';
import { NO_FACTS } from '../dialect';
import { type GivenList, type Join, JoiningTable, listedRows, scalarFault } from '../joining-table';
import {
  type Inserted,
  type InsertOptions,
  type NewRow,
  type Statement,
  type StoredRow,
  type TableFacts,
  type ValueCheck,
  withoutZeros,
} from '../table';

/** A column as the catalog has it. */
interface MysqlColumn {
  readonly name: string;
  readonly type: string;
  /** With its length or precision. */
  readonly fullType: string;
  readonly charset: string | null;
  readonly collation: string | null;
}

const COLUMNS = `SELECT COLUMN_NAME AS name, DATA_TYPE AS type, COLUMN_TYPE AS fullType,
    CHARACTER_SET_NAME AS charset, COLLATION_NAME AS \`collation\`
  FROM information_schema.COLUMNS WHERE TABLE_SCHEMA = COALESCE(?, DATABASE()) AND TABLE_NAME = ?`;

const TRIGGERS = `SELECT 1 FROM information_schema.TRIGGERS
  WHERE EVENT_OBJECT_SCHEMA = COALESCE(?, DATABASE()) AND EVENT_OBJECT_TABLE = ?`;

const NUMBER = /^(?:(?:tiny|small|medium|big)?int|decimal|double|float)$/;
const TIME = /^(?:date|datetime|timestamp|time)$/;
const TEXT = /^(?:(?:var)?char|(?:tiny|medium|long)?text|enum|uuid)$/;
const BYTES = /^(?:varbinary|(?:tiny|medium|long)?blob)$/;
/** A cast makes 0 of any other text, without an error. Older drivers would take a `?` for a parameter. */
const NUMERAL = "'^[-+]{0,1}[0-9]*[.]{0,1}[0-9]+(e[-+]{0,1}[0-9]+){0,1}$'";
const DUPLICATE_ENTRY = 1062;

/** A table of MySQL or MariaDB. Given rows travel as text, since a `UNION` would make doubles of long numbers. */
export class MysqlTable extends JoiningTable {
  override readonly maxParameters = 65_535;
  override readonly readsSnapshot = true;
  /** TypeORM makes a whole index of one that is declared with a condition. */
  override readonly hasPartialIndexes = false;
  protected override readonly lockSql = ' FOR UPDATE';

  private constructor(
    connection: Connection,
    metadata: EntityMetadata,
    facts: TableFacts,
    private readonly catalog: ReadonlyMap<string, MysqlColumn>,
  ) {
    super(connection, metadata, facts);
  }

  /** Reads the catalog. */
  static async open(connection: Connection, metadata: EntityMetadata): Promise<MysqlTable> {
    checkNames(metadata);
    const names = [metadata.database ?? null, metadata.tableName];
    const hasTriggers = (await connection.query(TRIGGERS, names)).length > 0;
    const columns = await connection.query<MysqlColumn>(COLUMNS, names);

    const takesStatements = !storedColumnsOf(metadata).some(isSpatialColumn);
    const facts = { ...NO_FACTS, takesStatements, hasTriggers, provesDuplicates: true };
    return new MysqlTable(connection, metadata, facts, new Map(columns.map((each) => [each.name, each])));
  }

  override converterOf(column: TableColumn): (value: unknown) => unknown {
    const convert = super.converterOf(column);
    // The driver would cut off a fraction, and so find or write another number.
    if (column.type === Number && !column.transformer)
      return (value) => (Number(value) % 1 === 0 ? convert(value) : value);
    if (!isTextColumn(column)) return convert;
    // MySQL compares text with a number as a number, so that 0 would find 'abc'.
    return (value) => {
      const converted = convert(value);
      return typeof converted === 'number' && Number.isFinite(converted) ? String(converted) : converted;
    };
  }

  override checkerOf(column: TableColumn): ValueCheck {
    const check = super.checkerOf(column);
    const isInteger = isIntegerColumn(column);
    return (value) => {
      const fault = check(value) ?? scalarFault(value);
      if (fault || !isInteger) return fault;
      return Math.abs(Number(value) % 1) > 0 ? { kind: 'unstorable-fraction', params: {} } : undefined;
    };
  }

  override scaleOf(column: TableColumn): number | undefined {
    const [, places] =
      /^decimal\(\d+,(\d+)/.exec(this.catalog.get(column.databaseName)?.fullType ?? '') ?? [];
    return places === undefined ? undefined : Number(places);
  }

  override folderOf(column: TableColumn): ((text: string) => string) | undefined {
    const collation = this.catalog.get(column.databaseName)?.collation ?? '';
    if (!collation.endsWith('_ci')) return super.folderOf(column);
    const ignoresAccents = /_(?:general|unicode|unicode_520|0900_ai|uca1400_ai)_ci$/.test(collation);
    return (text) =>
      (ignoresAccents ? text.normalize('NFD').replace(/[\u0300-\u036f]/g, '') : text).toLowerCase();
  }

  /** An enum is sorted by the order of its members, and compared as text. */
  override pagingSql(column: TableColumn): { sorted: string; exact: string } {
    const sql = super.pagingSql(column);
    return typeNameOf(column) === 'enum' ? { ...sql, sorted: `CONCAT(${sql.sorted}, '')` } : sql;
  }

  override selection(column: TableColumn, sql: string): string {
    return isSpatialColumn(column) ? `ST_AsText(${sql})` : sql;
  }

  override async insert(rows: readonly NewRow[], { returning = [] }: InsertOptions = {}): Promise<Inserted> {
    const { count } = await super.insert(rows);
    const sql = 'SELECT CAST(LAST_INSERT_ID() AS CHAR) AS first, @@auto_increment_increment AS step';
    return { count, keys: await this.consecutiveKeys(rows, returning, sql) };
  }

  override async areDuplicates(rows: readonly NewRow[]): Promise<boolean> {
    const { sql, parameters } = this.valuesClause(this.insertedColumns(rows), rows);
    // IGNORE makes a warning of every violation. MariaDB, which alone reads the comment, would keep only 64 of them.
    const verb = '/*M! SET STATEMENT max_error_count = 65535 FOR */ INSERT IGNORE';
    if ((await this.connection.change(`${verb} ${sql}`, parameters)) > 0) return false;
    const all = await this.connection.query<{ Level: string; Code: number }>('SHOW WARNINGS');
    const warnings = all.filter(({ Level }) => Level !== 'Note');
    return warnings.length === rows.length && warnings.every(({ Code }) => Number(Code) === DUPLICATE_ENTRY);
  }

  /** MySQL cannot name the key of a conflict, nor return a row. So its update, which changes nothing, sets variables. */
  override async probeKey({ columns }: UniqueKey, row: NewRow): Promise<KeyValues | undefined> {
    const inserted = this.insertedColumns([row]);
    const { sql, parameters } = this.valuesClause(inserted, [row]);
    const variables = columns.map((_, at) => `@conformist_key_${at}`);
    const notes = columns
      .map(columnNameOf)
      .map((name, at) => `(${variables[at]} := IF(${name} = VALUES(${name}), ${name}, NULL)) IS NULL`);
    const kept = columnNameOf(inserted[0]);
    await this.connection.query(`SET ${variables[0]} = NULL`);
    await this.connection.query(
      `INSERT ${sql} ON DUPLICATE KEY UPDATE ${kept} = IF((${notes.join(') + (')}), ${kept}, ${kept})`,
      parameters,
    );
    const [noted] = await this.connection.query<StoredRow>(`SELECT ${variables.join(', ')}`);
    return Object.values(noted);
  }

  override hidesInsertOrder(): boolean {
    return true;
  }

  /** A trigger of MySQL can only fail, and the count of an update leaves out rows that it did not change. */
  protected override get mayDropRows(): boolean {
    return false;
  }

  protected override defaultSql(): string {
    return 'DEFAULT';
  }

  override isSameValue(column: TableColumn, raw: unknown, given: unknown): boolean {
    if (raw === null || given === null || typeof given === 'function') return raw === given;
    if (column.type === 'set') return membersOf(raw) === membersOf(given);
    if (column.type === 'bit' && isUint8Array(raw)) return bitsOf(raw) === bitsOf(given);
    if (column.type === 'binary' && isUint8Array(raw) && (isUint8Array(given) || typeof given === 'string')) {
      const bytes = Buffer.from(given);
      return bytes.length <= raw.length && Buffer.concat([bytes], raw.length).equals(raw);
    }
    return super.isSameValue(column, raw, given);
  }

  protected knows(column: TableColumn): boolean {
    const type = this.catalog.get(column.databaseName)?.type ?? '';
    return type === 'json' || [NUMBER, TIME, TEXT, BYTES].some((kind) => kind.test(type));
  }

  protected givenTable(lists: readonly GivenList[]): Statement {
    const { rows, parameters } = listedRows(lists);
    rows[0] = rows[0].map((slot, index) => `${slot} AS column${index + 1}`);
    const asText = (value: unknown): unknown =>
      typeof value === 'object' ? value : `${(typeof value === 'boolean' ? Number(value) : value) as string}`;
    return {
      sql: `(SELECT ${rows.join(' UNION ALL SELECT ')}) AS given`,
      parameters: parameters.map(asText),
    };
  }

  protected findsSql(column: TableColumn, given: string): string {
    const { type, charset, collation } = this.catalogOf(column);
    const stored = this.qualified(column);
    if (!charset)
      return TEXT.test(type) || BYTES.test(type) ? `${stored} = ${given}` : this.equalsSql(column, given);
    // A character that the column cannot hold would become a question mark.
    const converted = `CONVERT(${given} USING ${charset})`;
    return `${stored} = ${converted} COLLATE ${collation} AND ${bytesSql(converted)} = ${bytesSql(given)}`;
  }

  protected isSameSql(column: TableColumn, given: string): string {
    const { type } = this.catalogOf(column);
    const stored = this.qualified(column);
    if (BYTES.test(type)) return `${stored} <=> CAST(${given} AS BINARY)`;
    if (type === 'uuid') return `${stored} <=> ${given}`;
    if (TEXT.test(type))
      return `${bytesSql(stored)} <=> ${bytesSql(type === 'char' ? `RTRIM(${given})` : given)}`;
    return `IF(${given} IS NULL, ${stored} IS NULL, ${this.equalsSql(column, given)})`;
  }

  protected isSameMomentSql(column: TableColumn, given: string): string | undefined {
    const known = this.catalogOf(column);
    if (!TIME.test(known.type) || !/\([4-6]\)/.test(known.fullType)) return undefined;
    const stored = this.qualified(column);
    return `${stored} - INTERVAL MOD(MICROSECOND(${stored}), 1000) MICROSECOND = ${castSql(known, given)}`;
  }

  protected override concatSql(texts: readonly string[]): string {
    return `CONCAT(${texts.join(', ')})`;
  }

  protected selectSql(selections: string, { given, table, condition }: Join): string {
    return `SELECT ${selections} FROM ${given} STRAIGHT_JOIN ${table} ON ${condition}${this.lockSql}`;
  }

  protected override updateSql(
    changes: ReadonlyMap<TableColumn, string>,
    { given, table, condition }: Join,
  ): string {
    const settings = [...changes].map(([column, sql]) => `${this.qualified(column)} = ${sql}`);
    return `UPDATE ${given} STRAIGHT_JOIN ${table} ON ${condition} SET ${settings.join(', ')}`;
  }

  /** Only for a column that `knows` accepts. */
  private catalogOf(column: TableColumn): MysqlColumn {
    return this.catalog.get(column.databaseName) as MysqlColumn;
  }

  private equalsSql(column: TableColumn, given: string): string {
    const known = this.catalogOf(column);
    const isNumeral = NUMBER.test(known.type) ? ` AND CONVERT(${given} USING utf8mb4) REGEXP ${NUMERAL}` : '';
    return `${this.qualified(column)} = ${castSql(known, given)}${isNumeral}`;
  }
}

/** mysql2 before 3.17, and mysql, replace every `?`, also in a quoted name. A cell would then be read as SQL. */
function checkNames(metadata: EntityMetadata): void {
  const names = [metadata.tablePath, ...metadata.columns.map((column) => column.databaseName)];
  const name = names.find((each) => each.includes('?'));
  const { mysql } = metadata.connection.driver as {
    mysql?: { format(sql: string, values: unknown[]): string };
  };
  if (name === undefined || mysql?.format('`?`', [0]) === '`?`') return;
  throw new SchemaError(
    `importRows: this driver takes the ? in ${shown(name)} for a parameter; use mysql2 3.17 or later`,
  );
}

function bytesSql(text: string): string {
  return `CAST(CONVERT(${text} USING utf8mb4) AS BINARY)`;
}

function castSql({ type, fullType }: MysqlColumn, given: string): string {
  const digits = /(\d+)\)/.exec(fullType)?.[1];
  if (type === 'json' || type === 'date') return `CAST(${given} AS ${type})`;
  if (TIME.test(type)) return `CAST(${given} AS ${type === 'time' ? 'TIME' : 'DATETIME'}(${digits ?? 0}))`;
  if (type === 'float' && !digits) return `CAST(${given} AS FLOAT)`;
  if (type === 'double' && !digits) return `(${given} + 0e0)`;
  return `CAST(${given} AS DECIMAL(65, ${type.endsWith('int') ? 0 : digits}))`;
}

/** MySQL keeps each member of a set once, in the order of the column. */
function membersOf(set: unknown): string {
  return [...new Set(String(set).split(','))].sort().join();
}

/** MySQL takes a number for its bits, and text for its bytes. */
function bitsOf(value: unknown): string {
  if (!isUint8Array(value) && typeof value !== 'string') return withoutZeros(value);
  return String(BigInt(`0x0${Buffer.from(value).toString('hex')}`));
}
