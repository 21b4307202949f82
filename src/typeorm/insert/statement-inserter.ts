import { isWatched } from '../database/logged-query';
import { piecesOf } from '../database/parameters';
import { PostgresText } from '../database/postgres-text';
import { columnNameOf, tableNameOf } from '../database/table-name';
import type { PendingRow } from '../pending-row';
import type { Target } from '../write/target';
import { CopyData } from './copy-data';
import { copyRows } from './copy-rows';
import { type GivenColumn, givenColumns, type RowsClause } from './given-columns';
import type { Inserter } from './inserter';
import { runOnSqlite, SQLITE_ROWS } from './run-on-sqlite';
import { unnestRows } from './unnest-rows';
import { valueRows } from './value-rows';

/** For fewer rows, the extra round trip of `COPY` costs more than it saves. */
const FEWEST_COPIED = 100;
const DO_NOTHING = ' ON CONFLICT DO NOTHING';
const MYSQL_DUPLICATE = 1062;

/** The fast path: one statement for many rows, built from TypeORM's metadata. */
export class StatementInserter implements Inserter {
  readonly maxRows = Infinity;
  /** Whether `insert` passes over duplicates. */
  readonly skipsInPlace: boolean;
  private readonly text: PostgresText;
  private readonly copyData: CopyData;
  /** By its first row, a batch that was encoded ahead. */
  private readonly encoded = new WeakMap<PendingRow, { count: number; data: Buffer | undefined }>();

  constructor(private readonly target: Target) {
    const { session, mapping, facts, options } = target;
    this.text = new PostgresText(session.runner.connection);
    this.copyData = new CopyData(this.text);
    // Otherwise a clash must refuse the attempt: an update may free its value, or related rows must be undone.
    this.skipsInPlace =
      options.onDuplicate === 'skip' &&
      facts.takesDoNothing &&
      !mapping.upsertKey &&
      !mapping.lookups.some(({ create }) => create);
  }

  prepare(rows: readonly PendingRow[]): void {
    const { session, mapping } = this.target;
    const data = this.copyDataOf(givenColumns(mapping.metadata, session.family, rows), rows);
    this.encoded.set(rows[0], { count: rows.length, data });
  }

  insert(rows: readonly PendingRow[], wantsKeys: boolean): Promise<number> {
    return this.run(rows, wantsKeys, 'INSERT', this.skipsInPlace ? DO_NOTHING : '');
  }

  /** Whether each row clashes in a unique key, and has no other fault. The caller must undo it. */
  async areDuplicates(rows: readonly PendingRow[]): Promise<boolean> {
    const { session } = this.target;
    if (session.family !== 'mysql') return (await this.run(rows, false, 'INSERT', DO_NOTHING)) === 0;
    // IGNORE makes a warning of every fault. MariaDB, which alone reads the comment, would keep only 64 of them.
    const verb = '/*M! SET STATEMENT max_error_count = 65535 FOR */ INSERT IGNORE';
    if ((await this.run(rows, false, verb, '')) > 0) return false;
    const warnings = await session.query<{ Level: string; Code: number }>('SHOW WARNINGS');
    const faults = warnings.filter(({ Level }) => Level !== 'Note');
    return faults.length === rows.length && faults.every(({ Code }) => Number(Code) === MYSQL_DUPLICATE);
  }

  private async run(
    rows: readonly PendingRow[],
    wantsKeys: boolean,
    verb: string,
    conflict: string,
  ): Promise<number> {
    const { session, mapping } = this.target;
    const { family } = session;
    const columns = givenColumns(mapping.metadata, family, rows);
    const table = `${tableNameOf(mapping.metadata)} (${columns.map(({ column }) => columnNameOf(column)).join(', ')})`;
    const whole = ({ sql, parameters }: RowsClause): RowsClause => ({
      sql: `${verb} INTO ${table} ${sql}${conflict}`,
      parameters,
    });

    if (family !== 'postgres') {
      const pieces = family === 'sqlite' ? piecesOf(rows, SQLITE_ROWS) : [rows];
      const statements = pieces.map((piece) => whole(valueRows(family, columns, piece)));
      const count =
        family === 'sqlite'
          ? await runOnSqlite(session, statements)
          : await session.change(statements[0].sql, statements[0].parameters);
      if (wantsKeys) await this.countKeys(rows);
      return count;
    }

    const data = wantsKeys || conflict ? undefined : this.copyDataOf(columns, rows);
    const copied = data && (await copyRows(session, `COPY ${table} FROM STDIN`, data));
    if (copied !== undefined) return copied;
    const { sql, parameters } = whole(
      unnestRows(this.text, this.target.facts, columns, rows) ?? valueRows(family, columns, rows),
    );
    return wantsKeys ? this.insertForKeys(sql, parameters, rows) : session.change(sql, parameters);
  }

  private copyDataOf(columns: readonly GivenColumn[], rows: readonly PendingRow[]): Buffer | undefined {
    const { session, facts } = this.target;
    const encoded = this.encoded.get(rows[0]);
    this.encoded.delete(rows[0]);
    if (encoded?.count === rows.length) return encoded.data;
    const isCopied =
      facts.takesCopy &&
      rows.length >= FEWEST_COPIED &&
      !this.skipsInPlace &&
      !isWatched(session) &&
      !columns.some(({ column }) => facts.columns.get(column.databaseName)?.isAlwaysGenerated);
    return isCopied ? this.copyData.of(columns, rows) : undefined;
  }

  private async insertForKeys(
    sql: string,
    parameters: unknown[],
    rows: readonly PendingRow[],
  ): Promise<number> {
    const { session, mapping } = this.target;
    const keys = mapping.keyColumns.map(
      (column) => `${columnNameOf(column)} AS "${mapping.positionOf(column)}"`,
    );
    const found = await session.query<object>(`${sql} RETURNING ${keys.join(', ')}`, parameters);
    found.forEach((key, index) => (rows[index].stored = Object.assign([], key)));
    return found.length;
  }

  /** SQLite and MySQL give the rows of an insert consecutive ids. Either all of the rows have an id, or none. */
  private async countKeys(rows: readonly PendingRow[]): Promise<void> {
    const { session, mapping } = this.target;
    for (const row of rows) row.stored = [...row.values];
    const position = mapping.counter && mapping.positionOf(mapping.counter);
    if (position === undefined || (rows[0].values[position] ?? null) !== null) return;
    const [{ first, step }] = await session.query<{ first: string; step: number }>(
      session.family === 'sqlite'
        ? `SELECT CAST(last_insert_rowid() - ${rows.length - 1} AS TEXT) AS first, 1 AS step`
        : 'SELECT CAST(LAST_INSERT_ID() AS CHAR) AS first, @@auto_increment_increment AS step',
    );
    rows.forEach((row, index) => (row.stored[position] = String(BigInt(first) + BigInt(index * step))));
  }
}
