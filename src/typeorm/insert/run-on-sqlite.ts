import { failedQuery, isWatched } from '../database/logged-query';
import type { Session } from '../database/session';
import type { RowsClause } from './given-columns';

/** What sql.js and better-sqlite3 have in common. Only the first frees statements, and counts on the database. */
interface Database {
  prepare(sql: string): { run(parameters: unknown[]): { changes: number }; free?(): void };
  getRowsModified?(): number;
}

/** SQLite takes longer to compile a statement than to run it, so a short one that is used again wins. */
export const SQLITE_ROWS = 40;

/**
 * Runs statements, compiles a text once for as long as it repeats, and gives how many rows they wrote. TypeORM
 * gets them only if a subscriber wants to hear of queries, or to tell why one does not compile.
 */
export async function runOnSqlite(session: Session, statements: readonly RowsClause[]): Promise<number> {
  const { driver, logger } = session.runner.connection;
  const database = (driver as unknown as { databaseConnection: Database }).databaseConnection;
  const compile = (sql: string): ReturnType<Database['prepare']> | undefined => {
    try {
      return isWatched(session) ? undefined : database.prepare(sql);
    } catch {
      return undefined;
    }
  };

  let compiled: { sql: string; statement: ReturnType<typeof compile> } | undefined;
  let count = 0;
  try {
    for (const { sql, parameters } of statements) {
      if (compiled?.sql !== sql) {
        compiled?.statement?.free?.();
        compiled = { sql, statement: compile(sql) };
      }
      if (!compiled.statement) {
        count += await session.change(sql, parameters);
        continue;
      }
      logger.logQuery(sql, parameters, session.runner);
      try {
        const result = compiled.statement.run(parameters);
        count += database.getRowsModified?.() ?? result.changes;
      } catch (cause) {
        throw failedQuery(session, sql, parameters, cause);
      }
    }
  } finally {
    compiled?.statement?.free?.();
  }
  return count;
}
