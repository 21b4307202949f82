import type { EntityMetadata } from 'typeorm';
import type { Connection } from './connection';
import { SqlTable, type TableFacts } from './table';

/** How a named lock is taken. */
export interface LockOptions {
  /** It keeps out only those who want the lock for themselves. A database that cannot share a lock takes none. */
  readonly isShared?: boolean;
  /** The transaction holds no other lock yet, so waiting cannot deadlock. */
  readonly isFirst?: boolean;
}

/**
 * What differs between databases in their connections and transactions. What differs in their statements is in the
 * `SqlTable` that a dialect opens. A dialect leaves out what its database does not need or cannot do.
 */
export interface SqlDialect {
  /** `SAVEPOINT`, `ROLLBACK TO` and `RELEASE` work. Otherwise TypeORM nests its transactions. */
  readonly hasSavepoints: boolean;
  /** One query may hold several statements, which saves round trips. */
  readonly joinsStatements?: boolean;
  /** A server runs the statements, so this process is free meanwhile. */
  readonly isRemote: boolean;
  /** The default size of a batch where nothing can observe where a batch ends. */
  readonly plainBatchSize?: number;

  /** Reads what the catalog says about an entity's table. */
  openTable(metadata: EntityMetadata): Promise<SqlTable>;
  /** Throws a `SchemaError` for a table that cannot be written safely. */
  checkWritable?(metadata: EntityMetadata): Promise<void>;

  /** Sets the connection up for an import, and gives the function that sets it back. */
  configure?(): Promise<() => Promise<unknown>>;
  /** Makes the next transaction read what others commit while it runs. */
  readCommitted?(): Promise<void>;

  /** Waits for a named lock, and returns whether it came. */
  lock?(key: bigint, options: LockOptions): Promise<boolean>;
  /** Frees a lock that does not end with its transaction. */
  unlock?(key: bigint): Promise<unknown>;

  /** The statement with which another connection cancels what this one is running, until its transaction ends. */
  cancelSql?(): Promise<string>;
  /** Closes the connection, so that the server rolls back and the pool does not hand it out again. */
  destroy?(): Promise<void>;
}

/** What is assumed of a table whose catalog cannot be read. */
export const NO_FACTS: TableFacts = {
  takesStatements: false,
  hasTriggers: false,
  ignoresDuplicates: false,
  provesDuplicates: false,
  hasPolicies: false,
};

/** For a driver that the specs do not run on. */
export function genericDialect(connection: Connection): SqlDialect {
  return {
    hasSavepoints: false,
    isRemote: true,
    openTable: (metadata) => Promise.resolve(new SqlTable(connection, metadata, NO_FACTS)),
  };
}
