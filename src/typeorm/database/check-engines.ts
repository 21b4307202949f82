import type { EntityMetadata } from 'typeorm';
import { SchemaError } from '../../errors';
import type { Session } from './session';

const WITHOUT_SAVEPOINTS = `SELECT ENGINE AS engine FROM information_schema.TABLES
  WHERE TABLE_SCHEMA = COALESCE(?, DATABASE()) AND TABLE_NAME = ?
    AND ENGINE IN (SELECT ENGINE FROM information_schema.ENGINES WHERE SAVEPOINTS = 'NO')`;

/** Refuses MySQL tables that cannot roll back. A retry would double their rows, and a dry run would write. */
export async function checkEngines(session: Session, tables: Iterable<EntityMetadata>): Promise<void> {
  for (const { database, tableName } of session.family === 'mysql' ? tables : []) {
    const [found] = await session.query<{ engine: string }>(WITHOUT_SAVEPOINTS, [
      database ?? null,
      tableName,
    ]);
    if (!found) continue;
    throw new SchemaError(
      `importRows: the table ${tableName} is ${found.engine}, which has no transactions; convert it to InnoDB`,
    );
  }
}
