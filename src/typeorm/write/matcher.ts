import { groupBy } from '../../group-by';
import { isServerFailure, type RowRefusal } from '../database/refusals';
import type { Assignment, SqlTable, StoredMatch, Update } from '../database/table';
import { columnNameOf, columnValueOf, type TableColumn, unionOf } from '../entity/columns';
import { identityOf, type KeyValues, type UniqueKey } from '../entity/keys';
import { AttemptFailed, type FileRow, type ReadyRow, writeApart } from '../rows';
import type { RowValues } from './row-values';
import type { Target } from './strategy';

/** A row with the values by which it finds its stored row. */
export type KeyedRow = ReadyRow & Assignment;

/** A row, and how it compares with its stored row. */
export interface MatchedRow extends StoredMatch, Update {
  readonly row: ReadyRow;
  /** The key that finds the stored row as it is now. */
  readonly key: UniqueKey;
  /** Is the same for two rows that have found the same stored row. */
  readonly identity: string | undefined;
}

/** Finds the stored row that a row of an upsert is to update. */
export class Matcher {
  /** What an upsert must know of each stored row. */
  private readonly selected: readonly TableColumn[];
  /** For each column of the key, its place in a row's values and what a blank there becomes. */
  private readonly keyParts: readonly { column: TableColumn; position: number; blank: unknown }[];
  /** Under `restore`, the key of the deleted rows that a partial index leaves out. */
  private readonly deletedKey: UniqueKey | undefined;
  /** What failed attempts have taught about rows: that their key is stored, and how the database spells it. */
  private readonly storedKeys = new WeakMap<FileRow, KeyValues>();
  private readonly probed = new WeakSet<FileRow>();
  private readonly forbidden = new WeakMap<FileRow, RowRefusal>();

  constructor(
    private readonly target: Target,
    private readonly key: UniqueKey,
    private readonly values: RowValues,
  ) {
    const { table, strategy, options } = target;
    const { deleteDateColumn: deleteDate, discriminatorColumn } = table.metadata;
    const loadsEntities = strategy.runsListeners || strategy.insertBy === 'save';
    this.selected = unionOf([
      strategy.keyColumns,
      strategy.uniqueColumns,
      [deleteDate, discriminatorColumn].filter((column) => column !== undefined),
      table.columns.filter((column) => loadsEntities && column.isVirtual && column.relationMetadata),
    ]);
    this.keyParts = key.columns.map((column) => ({
      column,
      position: table.positionOf(column),
      blank: table.constantDefault(column),
    }));
    const leavesOutDeleted = options.restore && deleteDate && isInCondition(key, deleteDate);
    this.deletedKey = leavesOutDeleted
      ? { ...key, where: `${columnNameOf(deleteDate)} IS NOT NULL` }
      : undefined;
  }

  /** The row's key, as far as it is known. */
  keyOf({ source, entity, values }: ReadyRow): KeyValues {
    const { table, strategy } = this.target;
    return (
      this.storedKeys.get(source) ??
      this.keyParts.map(({ column, position, blank }) => {
        const value = strategy.runsListeners
          ? table.toDriver(column, columnValueOf(column, entity))
          : values[position];
        return value === undefined ? blank : value;
      })
    );
  }

  /** Finds and locks the stored row of each row that has one. */
  async match(rows: readonly KeyedRow[]): Promise<(MatchedRow | undefined)[]> {
    for (const { source } of rows) {
      const refusal = this.forbidden.get(source);
      if (refusal) throw new AttemptFailed(refusal, source);
    }
    const found = await this.search(this.key, rows);
    if (this.deletedKey) {
      const others = rows.filter((row) => !found.has(row));
      for (const [row, match] of await this.search(this.deletedKey, others)) found.set(row, match);
    }
    if (this.key.where) for (const { row } of await this.outsideIndex([...found.values()])) found.delete(row);
    return rows.map((row) => found.get(row));
  }

  /**
   * Returns whether it has learnt more about rows that were refused as duplicates when they were inserted. Another
   * import may just have added a key, or the database may make the key of more than the file gives.
   */
  async lookAgain(rows: readonly KeyedRow[], isAlone: boolean): Promise<boolean> {
    const unknown = rows.filter(({ source }) => !this.storedKeys.has(source));
    if (await this.learn(new Map(unknown.map((row) => [row, row.key])))) return true;

    const { table } = this.target;
    const { hasTriggers, hasPolicies, takesStatements } = table.facts;
    const mayDiffer = ({ key }: KeyedRow): boolean =>
      this.key.columns.some(
        (column, at) => column.asExpression || (key[at] === undefined && !column.isGenerated),
      );
    const doubtful = rows.filter(
      (row) => (isAlone || !this.probed.has(row.source)) && (hasTriggers || hasPolicies || mayDiffer(row)),
    );
    return takesStatements && doubtful.length > 0 && this.probe(doubtful);
  }

  private async search(key: UniqueKey, all: readonly KeyedRow[]): Promise<Map<ReadyRow, MatchedRow>> {
    const { table, strategy } = this.target;
    let rows = all;
    if (strategy.runsListeners || strategy.insertBy === 'save') {
      // The values of a new row are not final until its listeners have run, and a lock needs the right to update.
      const stored = await table.find(
        key,
        all.map((row) => row.key),
        [],
      );
      rows = all.filter(({ source }, at) => stored[at].length > 0 || this.storedKeys.has(source));
    }
    const found = new Map<ReadyRow, MatchedRow>();
    if (rows.length === 0) return found;
    const assignments = rows.map((row) => this.assignmentOf(row));
    (await table.compare(key, assignments, this.selected)).forEach((matches, at) => {
      const row = rows[at];
      if (matches.length === 0) return;
      // The index that the entity declares may be partial or missing in the table.
      if (matches.length > 1)
        throw new AttemptFailed(
          { fault: { kind: 'key-matches-several', params: {} }, columns: key.columns },
          row.source,
        );
      const [{ stored, differing }] = matches;
      const identity = identityOf(table.primaryKeyOf(stored));
      found.set(row, { row, key, identity, stored, differing, assignment: assignments[at] });
    });
    return found;
  }

  /** The row with a value for each column that it gives. A blank that asks for the default gets its constant. */
  private assignmentOf(row: KeyedRow): Assignment {
    const { table, strategy } = this.target;
    const { entity, key, given } = row;
    if (
      !strategy.runsListeners &&
      given.every((column) => row.values[table.positionOf(column)] !== undefined)
    )
      return row;
    const values = [...row.values];
    for (const column of given) {
      const position = table.positionOf(column);
      if (strategy.runsListeners) values[position] = table.toDriver(column, columnValueOf(column, entity));
      if (values[position] === undefined)
        values[position] = column.isNullable ? null : (table.constantDefault(column) ?? null);
    }
    return { entity, key, given, values };
  }

  /** The rows whose values fail the condition of the partial index, and so match no row in the index. */
  private async outsideIndex(found: readonly MatchedRow[]): Promise<MatchedRow[]> {
    const { session, table } = this.target;
    const { key } = this;
    const deciding = table.columns.filter((column) => isInCondition(key, column));
    const mayLeave = found.filter(({ differing }) =>
      differing.some((column) => deciding.some((each) => each === column || each.asExpression)),
    );
    if (mayLeave.length === 0) return [];
    checkDistinct(mayLeave);
    // Only the database can evaluate the condition.
    const stillFound = await session.rehearse(async () => {
      await updateFound(table, mayLeave);
      return table.find(
        key,
        mayLeave.map(({ assignment }) => assignment.key),
        [],
      );
    });
    return mayLeave.filter((_, at) => stillFound[at].length === 0);
  }

  /** Asks the database, in a savepoint that is undone, which key each row would get. */
  private async probe(rows: readonly KeyedRow[]): Promise<boolean> {
    const { session, table } = this.target;
    const keys = new Map<KeyedRow, KeyValues>();
    let [last] = rows;
    try {
      await session.rehearse(async () => {
        for (last of rows) {
          this.probed.add(last.source);
          const values = this.values.encode(last.entity);
          const key =
            Array.isArray(values) && (await table.probeKey?.(this.key, { entity: last.entity, values }));
          if (key && identityOf(key) !== identityOf(last.key)) keys.set(last, key);
        }
      });
    } catch (error) {
      // Most failures only mean that the database cannot answer, as where the index is not the declared one.
      if (isServerFailure(error)) throw error;
      const refusal = table.refusalOf(error, last.entity);
      if (refusal?.fault.kind === 'policy') {
        this.forbidden.set(last.source, { ...refusal, columns: this.key.columns });
        return true;
      }
    }
    return this.learn(keys);
  }

  /** Notes those of the keys that a stored row has, and returns whether there are any. */
  private async learn(keys: ReadonlyMap<KeyedRow, KeyValues>): Promise<boolean> {
    const stored = await this.target.table.find(this.key, [...keys.values()], [], 'current');
    const known = [...keys].filter((_, at) => stored[at].length > 0);
    for (const [{ source }, key] of known) this.storedKeys.set(source, key);
    return known.length > 0;
  }
}

/** Writes to the stored rows that were found, and gives how many it wrote. */
export async function updateFound(table: SqlTable, found: readonly MatchedRow[]): Promise<number> {
  let count = 0;
  for (const [key, some] of byFindingKey(found)) count += await table.update(key, some);
  return count;
}

/** Two keys that only the database finds equal must not be written together. */
export function checkDistinct(found: readonly MatchedRow[]): void {
  if (new Set(found.map(({ identity }) => identity)).size < found.length) throw writeApart();
}

/** The rows by the key that found them. */
export function byFindingKey(found: readonly MatchedRow[]): Map<UniqueKey, MatchedRow[]> {
  return groupBy(found, ({ key }) => key);
}

function isInCondition({ where = '' }: UniqueKey, { databaseName }: TableColumn): boolean {
  return where.toLowerCase().includes(databaseName.toLowerCase());
}
