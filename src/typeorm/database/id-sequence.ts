import type { EntityMetadata } from 'typeorm';
import type { TableColumn } from '../entity/table-column';
import type { Session } from './session';
import { columnNameOf, tableNameOf } from './table-name';

const SEQUENCE = `SELECT seqrelid::regclass::text AS name, has_sequence_privilege(seqrelid, 'SELECT') AS "isReadable"
  FROM pg_sequence WHERE seqrelid = pg_get_serial_sequence($1, $2)::regclass AND seqincrement > 0
    AND has_sequence_privilege(seqrelid, 'UPDATE') AND has_sequence_privilege(seqrelid, 'SELECT, USAGE')`;

/** Moves a PostgreSQL sequence past the ids that a file gave, as SQLite and MySQL do by themselves. */
export class IdSequence {
  private found: { name: string; isReadable: boolean }[] | undefined;

  constructor(
    private readonly session: Session,
    private readonly metadata: EntityMetadata,
    private readonly column: TableColumn,
  ) {}

  /** Makes the next id higher than every stored one. The sequence never moves back. */
  async advance(): Promise<void> {
    const { session, column } = this;
    if (session.family !== 'postgres') return;
    const table = tableNameOf(this.metadata);
    const [sequence] = (this.found ??= await session.query(SEQUENCE, [table, column.databaseName]));
    if (!sequence) return;
    const used = sequence.isReadable
      ? `(SELECT last_value::numeric - (NOT is_called)::int FROM ${sequence.name})`
      : 'COALESCE(pg_sequence_last_value(seqrelid), nextval(seqrelid))';
    // The lock keeps two imports from setting it at once. Rolling back frees the lock, and leaves the sequence.
    await session.atomically(false, async () => {
      await session.query("SELECT pg_advisory_xact_lock(hashtext('conformist sequence'), hashtext($1))", [
        sequence.name,
      ]);
      await session.query(
        `SELECT setval(seqrelid, highest) FROM pg_sequence,
          (SELECT max(${columnNameOf(column)}) AS highest FROM ${table}) AS state
        WHERE CASE WHEN seqrelid = $1::regclass AND highest <= seqmax THEN highest > ${used} END`,
        [sequence.name],
      );
    });
  }
}
