import type { Connection } from '../connection';
import type { SqlDialect } from '../dialect';
import { PostgresTable } from './table';

/** PostgreSQL, through pg. */
export function postgresDialect(connection: Connection): SqlDialect {
  return {
    hasSavepoints: true,
    joinsStatements: true,
    isRemote: true,
    // Each `COPY` costs four round trips, in which neither side works.
    plainBatchSize: 4000,
    openTable: (metadata) => PostgresTable.open(connection, metadata),

    async lock(key, { isShared }) {
      await connection.query(`SELECT pg_advisory_xact_lock${isShared ? '_shared' : ''}($1)`, [String(key)]);
      return true;
    },

    async cancelSql() {
      // Behind a pooler, the id that the client was given is not the server's.
      const [{ id }] = await connection.query<{ id: number }>('SELECT pg_backend_pid() AS id');
      return `SELECT pg_cancel_backend(${Number(id)})`;
    },

    async destroy() {
      const client = (await connection.runner.connect()) as { end(): Promise<void> };
      await client.end();
    },
  };
}
