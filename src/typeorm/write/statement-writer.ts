import type { Session } from '../database/session';
import { tableNameOf } from '../database/table-name';
import { isInfrastructural, thrownFault } from '../database/thrown-fault';
import type { EntityMapping } from '../entity/entity-mapping';
import { setStoredValues } from '../entity/stored-values';
import { insertedColumnsOf } from '../entity/table-column';
import { isSound, type PendingRow } from '../pending-row';
import { conflictClause } from './conflict-clause';
import { givenColumns } from './given-columns';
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

  async prepare(rows: readonly PendingRow[]): Promise<void> {
    const { metadata, hooks } = this.mapping;
    for (const row of hooks.hasBeforeInsert ? rows : []) {
      try {
        await this.session.runner.broadcaster.broadcast('BeforeInsert', metadata, row.record);
      } catch (cause) {
        if (isInfrastructural(cause)) throw cause;
        row.fault = thrownFault('a listener', cause);
      }
    }
    setStoredValues(this.mapping, rows.filter(isSound));
  }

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
    const { metadata } = this.mapping;
    const columns = givenColumns(metadata, session.family, rows);
    const { sql, parameters } =
      (session.family === 'postgres' && (await unnestRows(session, metadata, columns, rows))) ||
      valueRows(session.family, columns, rows);
    const names = columns.map(({ column }) => metadata.connection.driver.escape(column.databaseName));
    await session.query(
      `INSERT INTO ${tableNameOf(metadata)} (${names.join(', ')}) ${sql}${conflict}`,
      parameters,
    );
  }
}
