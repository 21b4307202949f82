import { selectionOf } from '../database/read-column';
import { columnNameOf, tableNameOf } from '../database/table-name';
import { byKey } from '../entity/key-identity';
import type { TableColumn } from '../entity/table-column';
import { defaultSqlOf } from '../insert/given-columns';
import type { Target } from '../write/target';
import { Given } from './given';
import { OrmTable } from './orm-table';
import type { Assignment, Match, StoredTable, Update } from './stored-table';
import type { Join, UpsertDialect } from './upsert-dialect';

/** The fast path: the database compares many rows in one statement, and updates them in another. */
export class StatementTable implements StoredTable {
  private readonly alias: string;
  /** For values that are SQL, and types that the dialect does not know. */
  private readonly fallback: OrmTable;

  constructor(
    private readonly target: Target,
    private readonly dialect: UpsertDialect,
  ) {
    const { connection, tableName } = target.mapping.metadata;
    // The condition of a partial index may name its table.
    this.alias = connection.driver.escape(tableName);
    this.fallback = new OrmTable(target);
  }

  async compare(assignments: readonly Assignment[]): Promise<(Match | undefined)[]> {
    const columns = unionOf(assignments.map(({ updates }) => updates));
    const known = columns.filter((column) => this.dialect.knows(column));
    if (!this.canState(assignments, known)) return this.fallback.compare(assignments);
    const matches = await this.compareKnown(assignments, known);
    if (known.length === columns.length) return matches;

    // The database is the better judge of every column that it can be asked about.
    const loaded = await this.fallback.compare(assignments);
    return matches.map((match, index) => {
      const others = (loaded[index]?.differing ?? assignments[index].updates).filter(
        (column) => !known.includes(column),
      );
      return match && { ...match, differing: [...match.differing, ...others] };
    });
  }

  private async compareKnown(
    assignments: readonly Assignment[],
    columns: readonly TableColumn[],
  ): Promise<(Match | undefined)[]> {
    const { dialect } = this;
    const { session, mapping } = this.target;
    const { deleteDateColumn, discriminatorColumn } = mapping.metadata;
    const order = keyOrderOf(assignments);
    const sorted = order.map((index) => assignments[index]);
    const given = new Given();
    const tests = columns.map((column) => this.isSame(given, sorted, column));
    tests.push(deleteDateColumn ? `${this.stored(deleteDateColumn)} IS NULL` : '1 = 1');
    const selected = [
      `${given.add(order)} AS place`,
      `${dialect.concat(tests.map((test) => `CASE WHEN ${test} THEN '0' ELSE '1' END`))} AS flags`,
      `${this.label} AS label`,
      ...(discriminatorColumn ? [`${this.stored(discriminatorColumn)} AS kind`] : []),
      ...mapping.uniqueColumns.map(
        (column, index) => `${selectionOf(`${this.alias}.`, column)} AS u${index}`,
      ),
    ];
    const { join, parameters } = this.join(given, sorted);
    session.expectLongWait();
    const found = await session.query<{
      place: number;
      flags: string;
      label: string;
      [name: string]: unknown;
    }>(dialect.select(selected.join(', '), join), parameters);

    const matches = new Array<Match | undefined>(assignments.length).fill(undefined);
    let last: { flags: string; updates: unknown; differing: TableColumn[] } | undefined;
    for (const row of found) {
      const { place, flags } = row;
      const { updates } = assignments[place];
      if (last?.flags !== flags || last.updates !== updates)
        last = {
          flags,
          updates,
          differing: updates.filter((column) => flags[columns.indexOf(column)] === '1'),
        };
      matches[place] = {
        differing: last.differing,
        isDeleted: flags.endsWith('1'),
        kind: row.kind,
        identity: row.label,
        uniques: mapping.uniqueColumns.map((_, index) => row[`u${index}`]),
      };
    }
    return matches;
  }

  async update(updates: readonly Update[]): Promise<number> {
    let count = 0;
    for (const group of this.groupsOf(updates)) count += await this.updateAlike(group);
    return count;
  }

  async updateExpected(
    assignments: readonly Assignment[],
    expected: readonly TableColumn[],
  ): Promise<(string | undefined)[]> {
    const { dialect } = this;
    const { session, mapping, facts } = this.target;
    const { metadata, upsertKey } = mapping;
    const [{ updates }] = assignments;
    const positions = expected.map((column) => mapping.positionOf(column));
    const applies =
      session.family === 'postgres' &&
      !upsertKey!.where &&
      upsertKey!.columns.every((column) => facts.columns.get(column.databaseName)?.fitsArray) &&
      expected.every((column) => updates.includes(column)) &&
      !updates.some((column) => column.isVersion || column.isUpdateDate) &&
      assignments.every(
        (each) => each.updates === updates && positions.every((at) => each.values[at] !== undefined),
      ) &&
      this.canState(assignments, updates);
    if (!applies) return [];

    const order = keyOrderOf(assignments);
    const sorted = order.map((index) => assignments[index]);
    const given = new Given();
    const changes = this.stamps();
    const areSame = expected.map((column) => {
      changes.set(column, dialect.value(column, given.add(this.valuesOf(sorted, column), column)));
      return dialect.isSame(column, this.stored(column), changes.get(column)!);
    });
    const tests = [
      `NOT (${areSame.join(' AND ')})`,
      ...updates
        .filter((column) => !expected.includes(column))
        .map((column) => this.isSame(given, sorted, column)),
      ...(metadata.deleteDateColumn ? [`${this.stored(metadata.deleteDateColumn)} IS NULL`] : []),
    ];
    const place = given.add(order);
    // No hash join can test ANY, so the rows are met in the given order. Those that stay are locked on the way.
    const { join, parameters } = this.join(
      given,
      sorted,
      (column, stored, key) => `${stored} = ANY(ARRAY[${dialect.value(column, key)}])`,
    );
    const isHeld = upsertKey!.columns.map(
      (column) => `conformist_held.${columnNameOf(column)} = ${this.stored(column)}`,
    );
    const lock = `SELECT false FROM ${tableNameOf(metadata)} AS conformist_held WHERE ${isHeld.join(' AND ')} LIMIT 1 FOR NO KEY UPDATE`;
    const condition = `${join.condition} AND CASE WHEN ${tests.join(' AND ')} THEN true ELSE (${lock}) END`;
    session.expectLongWait();
    const [found] = await session.query<{ place: number; label: string }[]>(
      `${dialect.update(named(changes), this.alias, { ...join, condition })} RETURNING ${place} AS place, ${this.label} AS label`,
      parameters,
    );
    const identities = new Array<string | undefined>(assignments.length).fill(undefined);
    for (const row of found) identities[row.place] = row.label;
    return identities;
  }

  /** The SQL for the identity of a stored row. */
  private get label(): string {
    const { columns } = this.target.mapping.upsertKey!;
    return this.dialect.concat(columns.map((column) => this.dialect.exactText(this.stored(column))));
  }

  /** The SQL that moves the version and the update date. */
  private stamps(): Map<TableColumn, string> {
    const { versionColumn, updateDateColumn, connection } = this.target.mapping.metadata;
    const changes = new Map<TableColumn, string>();
    if (versionColumn) changes.set(versionColumn, `${this.stored(versionColumn)} + 1`);
    if (updateDateColumn)
      changes.set(
        updateDateColumn,
        connection.driver.normalizeDefault(updateDateColumn) ?? 'CURRENT_TIMESTAMP',
      );
    return changes;
  }

  /** Rows that give the same columns, and ask for the default in the same ones, share a statement. */
  private groupsOf(updates: readonly Update[]): Update[][] {
    const { mapping } = this.target;
    const kinds = new Map<readonly TableColumn[], { positions: number[]; groups: Map<string, Update[]> }>();
    for (const update of updates) {
      const { updates: given, values } = update.assignment;
      if (!kinds.has(given))
        kinds.set(given, { positions: given.map((column) => mapping.positionOf(column)), groups: new Map() });
      const { positions, groups } = kinds.get(given)!;
      let blanks = '';
      for (const position of positions) if (values[position] === undefined) blanks += `${position},`;
      if (!groups.get(blanks)?.push(update)) groups.set(blanks, [update]);
    }
    return [...kinds.values()].flatMap(({ groups }) => [...groups.values()]);
  }

  private async updateAlike(updates: readonly Update[]): Promise<number> {
    const { session, facts } = this.target;
    const assignments = updates.map(({ assignment }) => assignment);
    const [first] = assignments;
    const stamps = first.updates.filter((column) => column.isVersion || column.isUpdateDate);
    const columns = unionOf([stamps, ...updates.map(({ differing }) => differing)]);
    if (!this.canState(assignments, columns)) return this.fallback.update(updates);

    const given = new Given();
    const changes = this.stamps();
    for (const column of columns) {
      const values = this.valuesOf(assignments, column);
      const isBlank = values[0] === undefined;
      changes.set(
        column,
        isBlank
          ? defaultSqlOf(session.family, column)
          : this.dialect.value(column, given.add(values, column)),
      );
    }
    const { join, parameters } = this.join(given, assignments);
    const count = await session.change(this.dialect.update(named(changes), this.alias, join), parameters);
    return facts.hasTriggers && session.family !== 'mysql' ? count : updates.length;
  }

  private isSame(given: Given, assignments: readonly Assignment[], column: TableColumn): string {
    const { dialect } = this;
    const stored = this.stored(column);
    const values = this.valuesOf(assignments, column);
    const isSame = dialect.isSame(column, stored, dialect.value(column, given.add(values, column)));
    if (!values.includes(undefined)) return isSame;
    const asksDefault = given.add(values.map((value) => Number(value === undefined)));
    const isDefault = dialect.isSame(column, stored, dialect.defaultOf(column, stored));
    return `CASE ${asksDefault} WHEN 1 THEN ${isDefault} ELSE ${isSame} END`;
  }

  private join(
    given: Given,
    assignments: readonly Assignment[],
    finds = this.dialect.finds,
  ): { join: Join; parameters: unknown[] } {
    const { metadata, upsertKey } = this.target.mapping;
    const conditions = upsertKey!.columns.map((column, at) => {
      const keys = assignments.map(({ key }) => key[at]);
      return finds(column, this.stored(column), given.add(keys, column));
    });
    if (upsertKey!.where) conditions.push(`(${upsertKey!.where})`);
    const { sql, parameters } = this.dialect.rows(given.lists);
    const table = `${tableNameOf(metadata)} AS ${this.alias}`;
    return { join: { given: sql, table, condition: conditions.join(' AND ') }, parameters };
  }

  /** NULL stands in where a row does not give the column. */
  private valuesOf(assignments: readonly Assignment[], column: TableColumn): unknown[] {
    const position = this.target.mapping.positionOf(column);
    const common = assignments[0].updates.includes(column) ? assignments[0].updates : undefined;
    return assignments.map(({ values, updates }) =>
      updates === common || updates.includes(column) ? values[position] : null,
    );
  }

  private canState(assignments: readonly Assignment[], columns: readonly TableColumn[]): boolean {
    return (
      [...columns, ...this.target.mapping.upsertKey!.columns].every((column) => this.dialect.knows(column)) &&
      !assignments.some(({ values }) => values.some((value) => typeof value === 'function'))
    );
  }

  private stored(column: TableColumn): string {
    return `${this.alias}.${columnNameOf(column)}`;
  }
}

function keyOrderOf(assignments: readonly Assignment[]): number[] {
  return assignments.map((_, index) => index).sort((a, b) => byKey(assignments[a], assignments[b]));
}

function named(changes: Map<TableColumn, string>): [string, string][] {
  return [...changes].map(([column, sql]) => [columnNameOf(column), sql]);
}

function unionOf(lists: readonly (readonly TableColumn[])[]): TableColumn[] {
  return [...new Set([...new Set(lists)].flat())];
}
