import type { Session } from '../database/session';
import type { RowsClause } from './given-columns';

interface Statement {
  run(parameters: unknown[]): void;
  free(): void;
}

/** SQLite takes longer to compile a statement than to run it, so a short one that is used again wins. */
export const SQLJS_ROWS = 40;

/**
 * Runs statements on sql.js, and compiles a text once for as long as it repeats. TypeORM would compile each,
 * so it gets them only if a subscriber wants to hear of queries, or to tell why one does not compile.
 */
export async function runOnSqljs(session: Session, statements: readonly RowsClause[]): Promise<void> {
  const { driver, logger, subscribers } = session.runner.connection;
  const database = (driver as unknown as { databaseConnection: { prepare(sql: string): Statement } })
    .databaseConnection;
  const isWatched = subscribers.some(
    (subscriber) => 'beforeQuery' in subscriber || 'afterQuery' in subscriber,
  );
  const compile = (sql: string): Statement | undefined => {
    try {
      return isWatched ? undefined : database.prepare(sql);
    } catch {
      return undefined;
    }
  };

  let compiled: { sql: string; statement: Statement | undefined } | undefined;
  try {
    for (const { sql, parameters } of statements) {
      if (compiled?.sql !== sql) {
        compiled?.statement?.free();
        compiled = { sql, statement: compile(sql) };
      }
      if (!compiled.statement) {
        await session.query(sql, parameters);
        continue;
      }
      logger.logQuery(sql, parameters, session.runner);
      try {
        compiled.statement.run(parameters);
      } catch (cause) {
        const driverError = new Error((cause as Partial<Error>).message ?? String(cause));
        logger.logQueryError(driverError, sql, parameters, session.runner);
        throw Object.assign(new Error(driverError.message, { cause }), { driverError });
      }
    }
  } finally {
    compiled?.statement?.free();
  }
}
