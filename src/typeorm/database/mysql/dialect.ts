import { SchemaError } from '../../../errors';
import type { Connection } from '../connection';
import type { SqlDialect } from '../dialect';
import { MysqlTable } from './table';

const WITHOUT_SAVEPOINTS = `SELECT ENGINE AS engine FROM information_schema.TABLES
  WHERE TABLE_SCHEMA = COALESCE(?, DATABASE()) AND TABLE_NAME = ?
    AND ENGINE IN (SELECT ENGINE FROM information_schema.ENGINES WHERE SAVEPOINTS = 'NO')`;

const MAX_WAIT_SECONDS = 3600;

/** MySQL and MariaDB, through mysql2 or mysql. */
export function mysqlDialect(connection: Connection): SqlDialect {
  return {
    hasSavepoints: true,
    isRemote: true,
    openTable: (metadata) => MysqlTable.open(connection, metadata),

    // In a table that cannot roll back, a retry would double rows, and a dry run would write.
    async checkWritable({ database = null, tableName }) {
      const [found] = await connection.query<{ engine: string }>(WITHOUT_SAVEPOINTS, [database, tableName]);
      if (!found) return;
      throw new SchemaError(
        `importRows: the table ${tableName} is ${found.engine}, which has no transactions; convert it to InnoDB`,
      );
    },

    // Outside strict mode, MySQL cuts long text and zeroes bad dates. Its driver also needs backslash escapes.
    async configure() {
      const [{ mode }] = await connection.query<{ mode: string }>('SELECT @@SESSION.sql_mode AS mode');
      const kept = mode.split(',').filter((flag) => flag !== '' && flag !== 'NO_BACKSLASH_ESCAPES');
      await connection.query('SET SESSION sql_mode = ?', [[...kept, 'STRICT_ALL_TABLES'].join(',')]);
      return () => connection.query('SET SESSION sql_mode = ?', [mode]);
    },

    // By default a locking search for a new key locks the gap around it, and any two upserts would deadlock.
    async readCommitted() {
      const sql = "SELECT 1 FROM DUAL WHERE @@log_bin AND @@binlog_format = 'STATEMENT'";
      const isForbidden = (await connection.query(sql)).length > 0;
      if (!isForbidden) await connection.query('SET TRANSACTION ISOLATION LEVEL READ COMMITTED');
    },

    // MySQL does not notice a deadlock between a named lock and a row's, so only a timeout ends one.
    async lock(key, { isShared, isFirst }) {
      if (isShared) return true;
      const sql = `SELECT GET_LOCK(?, ${isFirst ? MAX_WAIT_SECONDS : '@@innodb_lock_wait_timeout'}) AS taken`;
      const [{ taken }] = await connection.query<{ taken: unknown }>(sql, [`conformist ${key}`]);
      return Number(taken) === 1;
    },

    unlock: (key) => connection.query('SELECT RELEASE_LOCK(?)', [`conformist ${key}`]),

    async cancelSql() {
      const [{ id }] = await connection.query<{ id: unknown }>('SELECT CONNECTION_ID() AS id');
      return `KILL QUERY ${Number(id)}`;
    },

    async destroy() {
      ((await connection.runner.connect()) as { destroy(): void }).destroy();
    },
  };
}
