import type { Session } from './session';

/**
 * Makes MySQL's next transaction read what is committed, as PostgreSQL's does. By default a locking search for a
 * new key would lock the gap around it, and any two upserts would deadlock. Logging by statement forbids this.
 */
export async function readCommitted(session: Session): Promise<void> {
  if (session.family !== 'mysql' || session.runner.isTransactionActive) return;
  const sql = "SELECT 1 FROM DUAL WHERE @@log_bin AND @@binlog_format = 'STATEMENT'";
  if ((await session.query(sql)).length === 0)
    await session.query('SET TRANSACTION ISOLATION LEVEL READ COMMITTED');
}
