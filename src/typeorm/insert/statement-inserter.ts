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

/** The fast path: one statement for many rows, built from TypeORM's metadata. */
export class StatementInserter implements Inserter {
  readonly maxRows = Infinity;
  private readonly text: PostgresText;
  private readonly copyData: CopyData;
  private readonly conflict: string;
  /** By its first row, a batch that was encoded ahead. */
  private readonly encoded = new WeakMap<PendingRow, { count: number; data: Buffer | undefined }>();

  constructor(private readonly target: Target) {
    const { session, mapping, facts, options } = target;
    this.text = new PostgresText(session.runner.connection);
    this.copyData = new CopyData(this.text);
    // Otherwise each clash is traced like a bad row, which also undoes the related rows that were created for it.
    const skipsInPlace =
      options.onDuplicate === 'skip' &&
      facts.takesDoNothing &&
      !mapping.upsertKey &&
      !mapping.lookups.some(({ create }) => create);
    this.conflict = skipsInPlace ? ' ON CONFLICT DO NOTHING' : '';
  }

  prepare(rows: readonly PendingRow[]): void {
    const { session, mapping } = this.target;
    const data = this.copyDataOf(givenColumns(mapping.metadata, session.family, rows), rows);
    this.encoded.set(rows[0], { count: rows.length, data });
  }

  async insert(rows: readonly PendingRow[], wantsKeys: boolean): Promise<number> {
    const { session, mapping } = this.target;
    const { family } = session;
    const columns = givenColumns(mapping.metadata, family, rows);
    const table = `${tableNameOf(mapping.metadata)} (${columns.map(({ column }) => columnNameOf(column)).join(', ')})`;
    const whole = ({ sql, parameters }: RowsClause): RowsClause => ({
      sql: `INSERT INTO ${table} ${sql}${this.conflict}`,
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

    const data = wantsKeys ? undefined : this.copyDataOf(columns, rows);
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
      !this.conflict &&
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
