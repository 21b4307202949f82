import type { Connection } from '../connection';
import type { SqlDialect } from '../dialect';
import { SqliteTable } from './table';

/** SQLite, through sql.js, better-sqlite3 or sqlite3. It has one connection and one writer, so it needs no locks. */
export function sqliteDialect(connection: Connection): SqlDialect {
  return {
    hasSavepoints: true,
    isRemote: false,
    openTable: (metadata) => SqliteTable.open(connection, metadata),
  };
}
