import type { EntityMapping } from '../entity/entity-mapping';
import type { Session } from './session';
import { tableNameOf } from './table-name';

/** Moves a PostgreSQL sequence past the ids that a file gave, as SQLite and MySQL do by themselves. */
export async function advanceSequence(session: Session, mapping: EntityMapping): Promise<void> {
  if (session.family !== 'postgres') return;
  const { metadata } = mapping;
  const table = tableNameOf(metadata);
  for (const column of metadata.generatedColumns) {
    if (column.generationStrategy === 'uuid' || !mapping.fieldOf(column)) continue;
    await session.query(
      `SELECT setval(counter, highest) FROM (
        SELECT pg_get_serial_sequence($1, $2)::regclass AS counter,
          max(${metadata.connection.driver.escape(column.databaseName)}) AS highest FROM ${table}
      ) AS state WHERE CASE WHEN has_sequence_privilege(counter, 'UPDATE') AND has_sequence_privilege(counter, 'SELECT, USAGE')
        THEN highest > COALESCE(pg_sequence_last_value(counter), 0) END`,
      [table, column.databaseName],
    );
  }
}
