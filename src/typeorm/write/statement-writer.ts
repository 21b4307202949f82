import type { Session } from '../database/session';
import { tableNameOf } from '../database/table-name';
import type { EntityMapping } from '../entity/entity-mapping';
import { insertedColumnsOf } from '../entity/table-column';
import type { PendingRow } from '../pending-row';
import { conflictClause } from './conflict-clause';
import { givenColumns, type RowsClause } from './given-columns';
import { runOnSqljs, SQLJS_ROWS } from './run-on-sqljs';
import { unnestRows } from './unnest-rows';
import { upsertRounds } from './upsert-rounds';
import { valueRows } from './value-rows';
import type { Writer } from './writer';

/** The fast path: one parameterised statement for many rows, built from TypeORM's metadata. */
export class StatementWriter implements Writer {
  readonly maxRows = Infinity;

  constructor(
    private readonly session: Session,
    private readonly mapping: EntityMapping,
  ) {}

  async write(rows: readonly PendingRow[]): Promise<void> {
    const { metadata, upsertKey } = this.mapping;
    if (!upsertKey) return this.insert(rows, '');
    const columns = insertedColumnsOf(metadata);
    const positions = upsertKey.columns.map((column) => columns.indexOf(column));
    // The others take the rows of a statement one after the other, so a key may stand twice in it.
    const keyOf =
      this.session.family === 'postgres'
        ? (row: PendingRow) => positions.map((at) => row.values[at])
        : undefined;
    for (const round of upsertRounds(rows, keyOf)) {
      await this.insert(round, conflictClause(this.session.family, metadata, upsertKey, round[0].updates));
    }
  }

  private async insert(rows: readonly PendingRow[], conflict: string): Promise<void> {
    const { session } = this;
    const { family } = session;
    const { metadata } = this.mapping;
    const columns = givenColumns(metadata, family, rows);
    const names = columns.map(({ column }) => metadata.connection.driver.escape(column.databaseName));
    const head = `INSERT INTO ${tableNameOf(metadata)} (${names.join(', ')}) `;
    const whole = ({ sql, parameters }: RowsClause): RowsClause => ({
      sql: head + sql + conflict,
      parameters,
    });

    if (family === 'sqlite') {
      const statements = Array.from({ length: Math.ceil(rows.length / SQLJS_ROWS) }, (_, index) =>
        whole(valueRows(family, columns, rows.slice(index * SQLJS_ROWS, (index + 1) * SQLJS_ROWS))),
      );
      return runOnSqljs(session, statements);
    }
    const arrays = family === 'postgres' ? await unnestRows(session, metadata, columns, rows) : undefined;
    const { sql, parameters } = whole(arrays ?? valueRows(family, columns, rows));
    await session.query(sql, parameters);
  }
}
