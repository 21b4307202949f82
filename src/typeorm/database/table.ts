import { isDeepStrictEqual } from 'node:util';
import type { EntityMetadata, InsertQueryBuilder, ObjectLiteral } from 'typeorm';
import { withoutTrailingZeros } from '../../convert/numbers/numerals';
import type { DatabaseKinds } from '../../messages/database';
import type { FaultOf } from '../../messages/wording';
import { isDate } from '../../type-guards';
import {
  columnNameOf,
  columnValueOf,
  declaredDefaultOf,
  hydrated,
  isDecimalColumn,
  isIntegerColumn,
  isSpatialColumn,
  literalOf,
  referencedBy,
  setColumnValue,
  storedColumnsOf,
  type TableColumn,
  tableNameOf,
  typeNameOf,
  unionOf,
} from '../entity/columns';
import { compareKeys, keyOrderOf, type KeyValues, type UniqueKey } from '../entity/keys';
import { type Connection, piecesOf, Placeholders } from './connection';
import { type RowRefusal, type Violation, violationOf, violationRefusal } from './refusals';

/** An entity, and what the driver gets for each column of its table. `undefined` asks for the default. */
export interface NewRow {
  readonly entity: ObjectLiteral;
  readonly values: readonly unknown[];
}

/** Values for some columns of the stored row that has a key. */
export interface Assignment extends NewRow {
  readonly key: KeyValues;
  readonly given: readonly TableColumn[];
}

/** Some columns of a stored row, as the driver read them. `SqlTable.valueIn` gives one. */
export type StoredRow = Readonly<Record<string, unknown>>;

/** A stored row that has the key of an assignment. */
export interface StoredMatch {
  readonly stored: StoredRow;
  /** The given columns whose values are not the stored ones. */
  readonly differing: readonly TableColumn[];
}

/** An assignment that is to be written. */
export interface Update {
  readonly assignment: Assignment;
  readonly differing: readonly TableColumn[];
}

/** How to insert rows. */
export interface InsertOptions {
  /** The key columns to give back. Either all rows give their generated id, or none does. */
  readonly returning?: readonly TableColumn[];
  /** Passes over rows that conflict in a unique key. It needs `ignoresDuplicates`. */
  readonly ignoreDuplicates?: boolean;
}

/** How many rows the table took and, if it took all, the keys that were asked for. */
export interface Inserted {
  readonly count: number;
  readonly keys: readonly StoredRow[];
}

/** Objects to a value as it goes to the driver. It never gets a blank. */
export type ValueCheck = (value: unknown) => FaultOf<DatabaseKinds> | undefined;

/** SQL with its parameters. */
export interface Statement {
  readonly sql: string;
  readonly parameters: unknown[];
}

/** What the catalog says about a table, which may differ from what its entity declares. */
export interface TableFacts {
  /** Our own `INSERT` stores what TypeORM's would. */
  readonly takesStatements: boolean;
  /** A trigger or rule may drop or change a row, or depend on the order of rows. */
  readonly hasTriggers: boolean;
  /** An insert can pass over conflicts in unique keys, and over nothing else. */
  readonly ignoresDuplicates: boolean;
  /** `areDuplicates` can answer. */
  readonly provesDuplicates: boolean;
  /** A security policy may hide a stored row. */
  readonly hasPolicies: boolean;
}

/** How many values of keys one statement lists. SQLite allows a condition to be 1,000 deep. */
export const MAX_LISTED_KEYS = 250;

const NUMBER_TYPE = /int|dec|num|float|double|real|money|bool|bit/;

/**
 * A table of any database. It uses TypeORM and standard SQL alone: it compares rows in memory, and updates them one
 * by one. The table of each tested database overrides what it can do faster or must do differently.
 */
export class SqlTable {
  /** A little under the lowest known limit: SQL Server's 2,100. */
  readonly maxParameters: number = 2000;
  /** A plain read sees no row that was committed after the transaction began. */
  readonly readsSnapshot: boolean = false;
  readonly hasPartialIndexes: boolean = true;
  /** In the order of a row's `values`. */
  readonly columns: readonly TableColumn[];
  /** The column that the database counts up. */
  readonly counter: TableColumn | undefined;
  readonly name: string;
  /** The table's bare name, which the condition of a partial index may use. */
  protected readonly alias: string;
  /** The end of a query that locks its rows for an update. */
  protected readonly lockSql: string = '';
  private readonly positions: ReadonlyMap<string, number>;

  constructor(
    protected readonly connection: Connection,
    readonly metadata: EntityMetadata,
    readonly facts: TableFacts,
  ) {
    this.columns = storedColumnsOf(metadata);
    this.counter = this.columns.find((column) => column.isGenerated && column.generationStrategy !== 'uuid');
    this.name = tableNameOf(metadata);
    this.alias = metadata.connection.driver.escape(metadata.tableName);
    // Under inheritance, a parent and its child each describe a column.
    this.positions = new Map(this.columns.map(({ databaseName }, position) => [databaseName, position]));
  }

  // Values

  /** The column's place in a row's `values`. */
  positionOf(column: TableColumn): number {
    return this.positions.get(column.databaseName) ?? -1;
  }

  /** The key of a column in a `StoredRow`. */
  labelOf(column: TableColumn): string {
    return `c${this.positionOf(column)}`;
  }

  valueIn(stored: StoredRow, column: TableColumn): unknown {
    return stored[this.labelOf(column)];
  }

  primaryKeyOf(stored: StoredRow): KeyValues {
    return this.metadata.primaryColumns.map((column) => this.valueIn(stored, column));
  }

  /** The values with which a foreign key of another table refers to a stored row of this one. */
  referenceTo(stored: StoredRow, foreignKey: readonly TableColumn[]): KeyValues {
    return foreignKey.map((column) => this.valueIn(stored, referencedBy(column)));
  }

  /** A stored row that has these values. */
  storedRow(columns: readonly TableColumn[], valueOf: (column: TableColumn) => unknown): StoredRow {
    return Object.fromEntries(columns.map((column) => [this.labelOf(column), valueOf(column)]));
  }

  /** Makes the function from a property's value to what the driver gets. */
  converterOf(column: TableColumn): (value: unknown) => unknown {
    const { driver } = this.metadata.connection;
    return (value): unknown => driver.preparePersistentValue(value, column);
  }

  /** What the driver gets for a property's value. A function is SQL, as in TypeORM; no file gives one. */
  toDriver(column: TableColumn, value: unknown): unknown {
    return value === undefined || typeof value === 'function' ? value : this.converterOf(column)(value);
  }

  /** What the driver gets for some columns of an entity. */
  keyOf(columns: readonly TableColumn[], entity: ObjectLiteral): KeyValues {
    return columns.map((column) => this.toDriver(column, columnValueOf(column, entity)));
  }

  /**
   * Makes the function that objects to a value which the driver or the database would change without a word, or
   * would refuse with an error that blames no row.
   */
  checkerOf(column: TableColumn): ValueCheck {
    // MySQL takes a number for the position of a member.
    const isEnum = (column.type === 'enum' || column.type === 'simple-enum') && !column.isArray;
    const members = isEnum ? column.enum?.map(String) : undefined;
    return (value): ReturnType<ValueCheck> => {
      if (typeof value === 'object')
        return isDate(value) && Number.isNaN(value.getTime())
          ? { kind: 'unstorable-date', params: {} }
          : undefined;
      if (!members || members.includes(`${value as string}`)) return undefined;
      return { kind: 'unstorable-member', params: { members } };
    };
  }

  /** What the driver would get for the column's default: `null` if it has none, `undefined` if that is computed. */
  constantDefault(column: TableColumn): unknown {
    return literalOf(declaredDefaultOf(column));
  }

  /** The decimal places to which the column rounds a number, if it does. */
  scaleOf(column: TableColumn): number | undefined {
    return column.precision && isDecimalColumn(column) ? (column.scale ?? 0) : undefined;
  }

  /** Makes the function that gives the same for texts that the column takes for equal, if it ignores case. */
  folderOf({ type, collation }: TableColumn): ((text: string) => string) | undefined {
    const isCaseless = type === 'citext' || type === 'uuid' || /^nocase$/i.test(collation ?? '');
    return isCaseless ? (text) => text.toLowerCase() : undefined;
  }

  /** The SQL by which rows are sorted into pages, and that for a value that finds its row again. A `Date` lacks microseconds. */
  pagingSql(column: TableColumn): { sorted: string; exact: string } {
    const sorted = this.qualified(column);
    return {
      sorted,
      exact: /time|date/.test(typeNameOf(column)) ? `CONCAT(${sorted}, '')` : this.selection(column, sorted),
    };
  }

  /** The SQL that reads a column as TypeORM would, but loses no digits. `sql` names the column. */
  selection(column: TableColumn, sql: string): string {
    if (!isSpatialColumn(column)) return sql;
    return this.metadata.connection.options.type === 'mssql'
      ? `${sql}.ToString()`
      : `ST_AsGeoJSON(${sql})::json`;
  }

  /** A column in the statements of `find` and `compare`. */
  qualified(column: TableColumn): string {
    return `${this.alias}.${columnNameOf(column)}`;
  }

  /** The list that selects these columns for a `StoredRow`. */
  selectionsOf(columns: readonly TableColumn[]): string[] {
    const { driver } = this.metadata.connection;
    return [...new Map(columns.map((column) => [this.labelOf(column), column]))].map(
      ([label, column]) => `${this.selection(column, this.qualified(column))} AS ${driver.escape(label)}`,
    );
  }

  /** Why the database refused an entity, or `undefined` if no row is to blame for the error. */
  refusalOf(error: unknown, entity: ObjectLiteral): RowRefusal | undefined {
    const violation = this.violationOf(error);
    return violation && violationRefusal(violation, this.metadata, entity, error);
  }

  // Reading

  /**
   * For each key, the stored rows that have it under the database's collation. Of keys that the database finds equal,
   * only the first gets them. A `current` read sees rows that are newer than the transaction.
   */
  async find(
    { columns, where }: UniqueKey,
    keys: readonly KeyValues[],
    selections: readonly string[],
    mode: 'plain' | 'current' | 'locking' = 'plain',
  ): Promise<StoredRow[][]> {
    const names = columns.map((column) => this.qualified(column));
    const place = this.metadata.connection.driver.escape('place');
    const lock = mode === 'locking' || (mode === 'current' && this.readsSnapshot) ? this.lockSql : '';
    const found = keys.map((): StoredRow[] => []);
    for (const piece of piecesOf(keyOrderOf(keys), Math.ceil(MAX_LISTED_KEYS / columns.length))) {
      const wanted = piece.map((index) => keys[index]);
      const slots = new Placeholders(this.connection);
      const sql = `SELECT ${[`${slots.position(names, wanted)} AS ${place}`, ...selections].join(', ')}
        FROM ${this.name} ${this.alias} WHERE ${slots.among(names, wanted)}${where ? ` AND (${where})` : ''}${lock}`;
      for (const row of await this.connection.query<StoredRow>(sql, slots.values))
        found[piece[Number(row.place)]].push(row);
    }
    return found;
  }

  /** Finds the stored rows of each assignment, locks them where the database can, and reads the `selected` columns. */
  async compare(
    key: UniqueKey,
    assignments: readonly Assignment[],
    selected: readonly TableColumn[],
  ): Promise<StoredMatch[][]> {
    const selections = this.selectionsOf([...selected, ...unionOf(assignments.map(({ given }) => given))]);
    const keys = assignments.map((assignment) => assignment.key);
    return (await this.find(key, keys, selections, 'locking')).map((rows, index) => {
      const { given, values } = assignments[index];
      return rows.map((stored) => ({
        stored,
        differing: given.filter(
          (column) =>
            !this.isSameValue(column, this.valueIn(stored, column), values[this.positionOf(column)]),
        ),
      }));
    });
  }

  // Writing

  /** Inserts rows with statements of our own. Only a table that `takesStatements` gives back keys. */
  async insert(rows: readonly NewRow[], { ignoreDuplicates }: InsertOptions = {}): Promise<Inserted> {
    const columns = this.insertedColumns(rows);
    const conflict = ignoreDuplicates ? ' ON CONFLICT DO NOTHING' : '';
    let count = 0;
    for (const piece of piecesOf(rows, Math.max(1, Math.floor(this.valuesPerInsert / columns.length)))) {
      const { sql, parameters } = this.valuesClause(columns, piece);
      count += await this.connection.change(`INSERT ${sql}${conflict}`, parameters);
    }
    return { count, keys: [] };
  }

  /** Inserts entities with TypeORM's insert, which runs no listener here, and gives how many the table took. */
  async insertEntities(entities: ObjectLiteral[], reloads: boolean): Promise<number> {
    const isOneStatement = !reloads || this.metadata.connection.driver.isReturningSqlSupported('insert');
    let count = 0;
    for (const some of isOneStatement ? [entities] : entities.map((entity) => [entity]))
      count += await this.runInsert(some, reloads);
    return count;
  }

  /** Inserts entities with `save`, and gives how many the table took. */
  async saveEntities(entities: ObjectLiteral[]): Promise<number> {
    await this.connection.manager.save(this.metadata.target, entities);
    return this.mayDropRows ? this.countStored(entities) : entities.length;
  }

  /**
   * Writes to the stored rows that have the keys, and gives how many it wrote. It moves their version and update date,
   * unless it only `completesInsert`.
   */
  async update(
    { columns, where }: UniqueKey,
    updates: readonly Update[],
    completesInsert = false,
  ): Promise<number> {
    const conditions = columns.map((column, at) => `${columnNameOf(column)} = :key_${at}`);
    let count = 0;
    for (const { assignment, differing } of updates) {
      const changes: ObjectLiteral = {};
      for (const column of completesInsert ? this.stampColumns : [])
        column.setEntityValue(changes, () => columnNameOf(column));
      for (const column of differing) setColumnValue(column, changes, this.changeOf(column, assignment));
      const { affected } = await this.connection.manager
        .createQueryBuilder()
        .update<ObjectLiteral>(this.metadata.target)
        .set(changes)
        .where([...conditions, ...(where ? [`(${where})`] : [])].join(' AND '))
        .setParameters(Object.fromEntries(assignment.key.map((value, at) => [`key_${at}`, value])))
        .callListeners(false)
        .updateEntity(false)
        .execute();
      if (affected !== 0 || !this.mayDropRows) count++;
    }
    return count;
  }

  /** Deletes the stored rows that have the keys. */
  async delete(columns: readonly TableColumn[], keys: readonly KeyValues[]): Promise<void> {
    for (const piece of piecesOf(keys, Math.ceil(MAX_LISTED_KEYS / columns.length))) {
      const slots = new Placeholders(this.connection);
      const condition = slots.among(columns.map(columnNameOf), piece);
      await this.connection.change(`DELETE FROM ${this.name} WHERE ${condition}`, slots.values);
    }
  }

  /** The version and the update date, which every update moves. */
  get stampColumns(): TableColumn[] {
    return [this.metadata.versionColumn, this.metadata.updateDateColumn].filter(
      (column) => column !== undefined,
    );
  }

  // What only some databases can do

  /** Which of the rows an error of `insert` is about, if the server says so. */
  indexOfRefused?(error: unknown, rows: readonly NewRow[]): number | undefined;

  /** Whether each row conflicts in a unique key, and is otherwise good. The caller must undo it. */
  async areDuplicates(rows: readonly NewRow[]): Promise<boolean> {
    return (await this.insert(rows, { ignoreDuplicates: true })).count === 0;
  }

  /** The key that a row has once defaults, generated columns and triggers have had their say. The caller must undo it. */
  probeKey?(key: UniqueKey, row: NewRow): Promise<KeyValues | undefined>;

  /** Whether rows may be inserted in another order than the file's, with no trace but in the `counter`. */
  hidesInsertOrder?(): boolean;

  /** Draws the next generated ids beforehand, if this user may. */
  drawIds?(count: number): Promise<unknown[] | undefined>;

  /** Makes the next generated id higher than every stored one, where the database does not do that by itself. */
  advanceCounter?(): Promise<void>;

  /** The ids that rows would get after `advanceCounter`, if that would change them. It moves nothing. */
  idsAfterAdvance?(count: number): Promise<unknown[] | undefined>;

  /** Has deferred constraints checked at once: the foreign keys to other tables, and all unique keys or just this one. */
  checkAtOnce?(foreignKeys: boolean, onlyKey: UniqueKey | undefined): Promise<void>;

  /** Gives the function that checks whether the deferred constraints would let the work since then be committed. */
  watchDeferred?(): Promise<() => Promise<boolean>>;

  // For the tables of the dialects

  protected get valuesPerInsert(): number {
    return this.maxParameters;
  }

  /** Whether a write may leave a row out without an error. */
  protected get mayDropRows(): boolean {
    return this.facts.hasTriggers;
  }

  protected violationOf(error: unknown): Violation | undefined {
    return violationOf(error);
  }

  /** The SQL that asks for a column's default. SQLite has no word for it, and an unknown driver may be one of SQLite's. */
  protected defaultSql(column: TableColumn): string {
    return declaredDefaultOf(column);
  }

  /** The columns that an insert of these rows must name. The database fills the rest. */
  protected insertedColumns(rows: readonly NewRow[]): TableColumn[] {
    const all = this.columns.filter((column) => column.isInsert);
    const given = all.filter((column) => {
      const position = this.positionOf(column);
      return rows.some(({ values }) => values[position] !== undefined);
    });
    return given.length > 0 ? given : all.slice(0, 1);
  }

  /** An insert without its verb: `INTO table (columns) VALUES (rows)`. */
  protected valuesClause(columns: readonly TableColumn[], rows: readonly NewRow[]): Statement {
    const slots = new Placeholders(this.connection);
    const positions = columns.map((column) => this.positionOf(column));
    let sql = `INTO ${this.name} (${columns.map(columnNameOf).join(', ')}) VALUES `;
    rows.forEach(({ values }, index) => {
      const tuple = positions.map((position, at) => {
        const value = values[position];
        if (value === undefined) return this.defaultSql(columns[at]);
        return typeof value === 'function' ? (value as () => string)() : slots.add(value);
      });
      sql += `${index === 0 ? '' : ','}(${tuple.join()})`;
    });
    return { sql, parameters: slots.values };
  }

  protected async runInsert(entities: ObjectLiteral[], reloads: boolean): Promise<number> {
    await this.insertBuilder(entities, reloads).execute();
    return entities.length;
  }

  protected insertBuilder(
    entities: ObjectLiteral[],
    reloads: boolean,
    paths: string[] = [],
  ): InsertQueryBuilder<ObjectLiteral> {
    const builder = this.connection.manager.createQueryBuilder().insert();
    return builder
      .into<ObjectLiteral>(this.metadata.target, paths)
      .values(entities)
      .callListeners(false)
      .updateEntity(reloads);
  }

  protected async countStored(entities: ObjectLiteral[]): Promise<number> {
    const ids = entities.flatMap((entity) => this.metadata.getEntityIdMap(entity) ?? []);
    if (ids.length === 0) return 0;
    const builder = this.connection.manager.createQueryBuilder(this.metadata.target, 'saved');
    return builder.withDeleted().whereInIds(ids).getCount();
  }

  /** Whether storing a value would leave a column as it is, as far as that can be known without the database. */
  isSameValue(column: TableColumn, raw: unknown, given: unknown): boolean {
    if (typeof given === 'function') return false;
    if (raw === null || given === null) return raw === given;
    const stored = this.toDriver(column, hydrated(column, raw));
    if (NUMBER_TYPE.test(typeNameOf(column)) && !column.isArray)
      return withoutZeros(stored) === withoutZeros(given);
    if (isDate(stored) && isDate(given)) return stored.getTime() === given.getTime();
    if (typeof stored === 'object' || typeof given === 'object') return isDeepStrictEqual(stored, given);
    return `${stored as string}` === `${given as string}`;
  }

  /** What TypeORM's update takes for a column. It applies the transformer itself. */
  private changeOf(column: TableColumn, { entity, values }: Assignment): unknown {
    const value = columnValueOf(column, entity);
    const isBlank = value === undefined && !column.isVirtual && values[this.positionOf(column)] !== null;
    return isBlank ? () => this.defaultSql(column) : (value ?? null);
  }
}

/** Stored rows in the order of some columns. Drivers give a `bigint` as text. */
export function inKeyOrder(
  table: SqlTable,
  columns: readonly TableColumn[],
  rows: readonly StoredRow[],
): StoredRow[] {
  const keyOf = (row: StoredRow): KeyValues =>
    columns.map((column) => {
      const value = table.valueIn(row, column);
      return typeof value === 'string' && isIntegerColumn(column) ? BigInt(value) : value;
    });
  return rows.toSorted((one, other) => compareKeys(keyOf(one), keyOf(other)));
}

/** A number without the zeros that end its fraction. */
export function withoutZeros(value: unknown): string {
  return withoutTrailingZeros(String(typeof value === 'boolean' ? Number(value) : value));
}
