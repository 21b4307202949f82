import { groupBy } from '../../group-by';
import { isDate, isUint8Array } from '../../type-guards';
import { columnNameOf, declaredDefaultOf, type TableColumn, unionOf } from '../entity/columns';
import { keyOrderOf, type KeyValues, type UniqueKey } from '../entity/keys';
import { piecesOf } from './connection';
import {
  type Assignment,
  type NewRow,
  SqlTable,
  type Statement,
  type StoredMatch,
  type StoredRow,
  type Update,
  type ValueCheck,
} from './table';

/** One column of the rows that a statement is given. Without `column`, it holds small whole numbers of our own. */
export interface GivenList {
  readonly column?: TableColumn;
  readonly values: readonly unknown[];
}

/** The parts of a statement that joins given rows to stored ones. */
export interface Join {
  /** The given rows, under the alias `given`, with the columns `column1`, `column2` and so on. */
  readonly given: string;
  /** The table, with its alias. */
  readonly table: string;
  readonly condition: string;
}

/** Gathers the lists that a statement is given. */
class GivenLists {
  readonly lists: GivenList[] = [];

  /** Gives the SQL for the list's values. */
  add(values: readonly unknown[], column?: TableColumn): string {
    return `given.column${this.lists.push({ values, column })}`;
  }
}

/**
 * A table of a tested database, which compares many rows in one statement and updates them in another. Both join the
 * given rows to the stored ones, so the database's own rules say which keys and values are the same. Values that are
 * SQL, and types that a dialect does not know, take TypeORM's way.
 */
export abstract class JoiningTable extends SqlTable {
  override async compare(
    key: UniqueKey,
    assignments: readonly Assignment[],
    selected: readonly TableColumn[],
  ): Promise<StoredMatch[][]> {
    const columns = unionOf(assignments.map(({ given }) => given));
    const known = columns.filter((column) => this.knows(column));
    if (!this.canJoin(key, assignments, known)) return super.compare(key, assignments, selected);
    const matches = await this.compareByJoin(key, assignments, known, selected);
    if (known.length === columns.length) return matches;

    // The database is the better judge of every column that it can be asked about.
    const unknown = assignments.map((each) => ({
      ...each,
      given: each.given.filter((column) => !known.includes(column)),
    }));
    const others = await super.compare(key, unknown, []);
    return matches.map((rows, at) =>
      rows.map(({ stored, differing }) => ({
        stored,
        differing: [...differing, ...(others[at][0]?.differing ?? unknown[at].given)],
      })),
    );
  }

  override async update(
    key: UniqueKey,
    updates: readonly Update[],
    completesInsert = false,
  ): Promise<number> {
    // Rows that give the same columns share a statement.
    const groups = groupBy(updates, ({ assignment }) => assignment.given);
    let count = 0;
    for (const [given, group] of groups) {
      const size = Math.floor(this.maxParameters / (given.length + key.columns.length));
      for (const piece of piecesOf(group, size)) count += await this.updateAlike(key, piece, completesInsert);
    }
    return count;
  }

  /** Whether the statements can compare and write the column. */
  protected abstract knows(column: TableColumn): boolean;

  /** The lists as a table named `given`. */
  protected abstract givenTable(lists: readonly GivenList[]): Statement;

  /** Whether a given key finds a stored one, under the column's collation. */
  protected abstract findsSql(column: TableColumn, given: string): string;

  /** Whether storing a given value would leave the column exactly as it is. */
  protected abstract isSameSql(column: TableColumn, given: string): string;

  /** For a column that can hold microseconds, which no record has: whether it has the given time to the millisecond. */
  protected abstract isSameMomentSql(column: TableColumn, given: string): string | undefined;

  /** Selects from the join, and locks the stored rows in the order of `place`, which is that of the given rows. */
  protected abstract selectSql(selections: string, join: Join): string;

  /** A given value, as the column would store it. */
  protected valueSql(_column: TableColumn, given: string): string {
    return given;
  }

  protected concatSql(texts: readonly string[]): string {
    return texts.join(' || ');
  }

  protected updateSql(changes: ReadonlyMap<TableColumn, string>, { given, table, condition }: Join): string {
    const settings = [...changes].map(([column, sql]) => `${columnNameOf(column)} = ${sql}`);
    return `UPDATE ${table} SET ${settings.join(', ')} FROM ${given} WHERE ${condition}`;
  }

  /** `probeKey` by `ON CONFLICT`, whose update changes nothing. */
  protected async probeByUpsert({ columns, where }: UniqueKey, row: NewRow): Promise<KeyValues | undefined> {
    const inserted = this.insertedColumns([row]);
    const { sql, parameters } = this.valuesClause(inserted, [row]);
    const [stored] = await this.connection.query<StoredRow>(
      `INSERT ${sql} ON CONFLICT (${columns.map(columnNameOf).join(', ')})${where ? ` WHERE ${where}` : ''}
        DO UPDATE SET ${columnNameOf(inserted[0])} = ${this.qualified(inserted[0])}
        RETURNING ${this.selectionsOf(columns).join(', ')}`,
      parameters,
    );
    return stored && columns.map((column) => this.valueIn(stored, column));
  }

  /** The keys of rows that were just inserted and got consecutive ids. `sql` gives the `first` id and the `step`. */
  protected async consecutiveKeys(
    rows: readonly NewRow[],
    columns: readonly TableColumn[],
    sql: string,
  ): Promise<StoredRow[]> {
    if (columns.length === 0) return [];
    const { counter } = this;
    const isCounted = counter && (rows[0].values[this.positionOf(counter)] ?? null) === null;
    const [ids] = isCounted ? await this.connection.query<{ first: string; step: number }>(sql) : [];
    return rows.map(({ values }, index) =>
      this.storedRow(columns, (column) =>
        ids && column === counter
          ? String(BigInt(ids.first) + BigInt(index * ids.step))
          : values[this.positionOf(column)],
      ),
    );
  }

  private async compareByJoin(
    key: UniqueKey,
    assignments: readonly Assignment[],
    columns: readonly TableColumn[],
    selected: readonly TableColumn[],
  ): Promise<StoredMatch[][]> {
    const matches = assignments.map((): StoredMatch[] => []);
    const order = keyOrderOf(assignments.map((assignment) => assignment.key));
    if (order.length === 0) return matches;
    const sorted = order.map((index) => assignments[index]);
    const lists = new GivenLists();
    const flags = columns.map((column) => {
      const given = lists.add(this.valuesOf(sorted, column), column);
      const isSame = `(${this.isSameSql(column, given)}) OR ${this.isSameMomentSql(column, given) ?? '1 = 0'}`;
      return `CASE WHEN ${isSame} THEN '0' ELSE '1' END`;
    });
    const selections = [
      `${lists.add([...order.keys()])} AS place`,
      `${this.concatSql(["''", ...flags])} AS flags`,
      ...this.selectionsOf(selected),
    ];
    const { join, parameters } = this.join(key, lists, sorted);
    this.connection.expectWait();
    const found = await this.connection.query<StoredRow & { place: number; flags: string }>(
      this.selectSql(selections.join(', '), join),
      parameters,
    );

    // Most rows differ in the same columns as the row before, and then share the list.
    let last: { flags: string; given: unknown; differing: TableColumn[] } | undefined;
    for (const stored of found) {
      const { flags, place } = stored;
      const { given } = sorted[place];
      if (last?.flags !== flags || last.given !== given)
        last = { flags, given, differing: given.filter((column) => flags[columns.indexOf(column)] === '1') };
      matches[order[place]].push({ stored, differing: last.differing });
    }
    return matches;
  }

  private async updateAlike(
    key: UniqueKey,
    updates: readonly Update[],
    completesInsert: boolean,
  ): Promise<number> {
    const assignments = updates.map(({ assignment }) => assignment);
    const givenStamps = this.stampColumns.filter((column) => assignments[0].given.includes(column));
    const columns = unionOf([givenStamps, ...updates.map(({ differing }) => differing)]);
    if (!this.canJoin(key, assignments, columns)) return super.update(key, updates, completesInsert);

    const changes = new Map<TableColumn, string>();
    for (const column of this.stampColumns) {
      const stored = this.qualified(column);
      const moved = column.isVersion
        ? `${stored} + 1`
        : column.default
          ? declaredDefaultOf(column)
          : 'CURRENT_TIMESTAMP';
      changes.set(column, completesInsert ? stored : moved);
    }
    const lists = new GivenLists();
    for (const column of columns) {
      const given = lists.add(this.valuesOf(assignments, column), column);
      // A row that shares the statement keeps its microseconds.
      const kept = this.isSameMomentSql(column, given);
      const value = this.valueSql(column, given);
      changes.set(
        column,
        kept ? `CASE WHEN ${kept} THEN ${this.qualified(column)} ELSE ${value} END` : value,
      );
    }
    const { join, parameters } = this.join(key, lists, assignments);
    const count = await this.connection.change(this.updateSql(changes, join), parameters);
    return this.mayDropRows ? count : updates.length;
  }

  private join(
    { columns, where }: UniqueKey,
    lists: GivenLists,
    assignments: readonly Assignment[],
  ): { join: Join; parameters: unknown[] } {
    const conditions = columns.map((column, at) => {
      const values = assignments.map(({ key }) => key[at]);
      return this.findsSql(column, lists.add(values, column));
    });
    if (where) conditions.push(`(${where})`);
    const { sql, parameters } = this.givenTable(lists.lists);
    const table = `${this.name} AS ${this.alias}`;
    return { join: { given: sql, table, condition: conditions.join(' AND ') }, parameters };
  }

  /** NULL is the filler where a row does not give the column. */
  private valuesOf(assignments: readonly Assignment[], column: TableColumn): unknown[] {
    const position = this.positionOf(column);
    const common = assignments[0].given.includes(column) ? assignments[0].given : undefined;
    return assignments.map(({ values, given }) =>
      given === common || given.includes(column) ? values[position] : null,
    );
  }

  private canJoin(
    key: UniqueKey,
    assignments: readonly Assignment[],
    columns: readonly TableColumn[],
  ): boolean {
    return (
      [...key.columns, ...columns].every((column) => this.knows(column)) &&
      !assignments.some(({ values }) => values.some((value) => typeof value === 'function'))
    );
  }
}

/** Each given row as its `?` placeholders, and their parameters. Our own numbers are spelt out, to save parameters. */
export function listedRows(lists: readonly GivenList[]): { rows: string[][]; parameters: unknown[] } {
  const parameters: unknown[] = [];
  const rows = lists[0].values.map((_, row) =>
    lists.map(({ column, values }) => {
      if (!column) return `${values[row] as number}`;
      parameters.push(values[row] ?? null);
      return '?';
    }),
  );
  return { rows, parameters };
}

/** What MySQL and SQLite, which have no arrays and no NaN, cannot store in any column. */
export function scalarFault(value: unknown): ReturnType<ValueCheck> {
  if (typeof value === 'number' && !Number.isFinite(value))
    return { kind: 'unstorable-number', params: { number: String(value) } };
  const isScalar = typeof value !== 'object' || isDate(value) || isUint8Array(value);
  return isScalar ? undefined : { kind: 'unstorable-object', params: {} };
}
