import { AsyncLocalStorage } from 'node:async_hooks';
import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { EntityManager, EntityMetadata, QueryRunner } from 'typeorm';
import { Connection } from './connection';
import { genericDialect, type LockOptions, type SqlDialect } from './dialect';
import { mysqlDialect } from './mysql/dialect';
import { postgresDialect } from './postgres/dialect';
import { isDeadlock } from './refusals';
import { sqliteDialect } from './sqlite/dialect';
import type { SqlTable } from './table';

/** The imports that wait for one connection. */
interface Turns {
  last: Promise<unknown>;
}

/** A connection that an import lends to the caller's code, until that code has returned. */
interface Loan extends Turns {
  readonly runner: QueryRunner;
  readonly outer: Loan | undefined;
  isOpen: boolean;
}

/** A transaction or a savepoint. */
interface OpenTransaction {
  commit(): Promise<unknown>;
  rollBack(): Promise<unknown>;
}

const DIALECTS: Partial<Record<string, (connection: Connection) => SqlDialect>> = {
  postgres: postgresDialect,
  mysql: mysqlDialect,
  mariadb: mysqlDialect,
  sqljs: sqliteDialect,
  sqlite: sqliteDialect,
  'better-sqlite3': sqliteDialect,
};

/** How long an aborted import may take to stop by itself before its statement is cancelled. */
const CANCEL_AFTER_MS = 200;

const turnsOfRunners = new WeakMap<QueryRunner, Turns>();
const loans = new AsyncLocalStorage<Loan>();
let sessionCount = 0;

/**
 * Runs work on the manager's connection, or on one from the pool, which it gives back.
 *
 * Imports that share a connection take turns, or the rollback of one would undo rows of the other. On SQLite, all of
 * them share one. `signal` ends the wait for a turn or for the pool.
 */
export function withSession<Result>(
  manager: EntityManager,
  work: (session: Session) => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  const runner = manager.queryRunner ?? manager.connection.createQueryRunner();
  let loan = loans.getStore();
  while (loan && !(loan.isOpen && loan.runner === runner)) loan = loan.outer;
  const turns = loan ?? turnsOfRunners.get(runner) ?? { last: Promise.resolve() };
  if (!loan) turnsOfRunners.set(runner, turns);

  return new Promise((resolve, reject) => {
    const stopWaiting = (): void => reject(signal?.reason as Error);
    if (signal?.aborted) stopWaiting();
    signal?.addEventListener('abort', stopWaiting);
    turns.last = turns.last
      .then(() => runner.connect())
      .finally(() => signal?.removeEventListener('abort', stopWaiting))
      .then(() => {
        signal?.throwIfAborted();
        return new Session(new Connection(runner)).run(work);
      })
      .finally(() => (manager.queryRunner || loan ? undefined : runner.release()))
      .then(resolve, reject);
  });
}

/** One turn on a connection: its transactions, savepoints and locks. */
export class Session {
  readonly dialect: SqlDialect;
  readonly manager: EntityManager;
  /** Distinguishes its savepoints from those of an import that runs inside this one. */
  private readonly id = ++sessionCount;
  private depth = 0;
  private readonly tables = new Map<EntityMetadata, SqlTable>();
  private readonly locks = new Set<bigint>();
  private readonly undos: (() => void)[] = [];

  constructor(readonly connection: Connection) {
    this.manager = connection.manager;
    this.dialect = (DIALECTS[connection.runner.connection.options.type] ?? genericDialect)(connection);
  }

  get isInTransaction(): boolean {
    return this.connection.runner.isTransactionActive;
  }

  /** Runs work on the connection as the dialect needs it, and leaves the connection as it was. */
  async run<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    const restore = await this.dialect.configure?.();
    try {
      return await work(this);
    } finally {
      await restore?.().catch(() => this.destroy());
    }
  }

  /** An entity's table. */
  async table(metadata: EntityMetadata): Promise<SqlTable> {
    const table = this.tables.get(metadata) ?? (await this.dialect.openTable(metadata));
    this.tables.set(metadata, table);
    return table;
  }

  /** Runs work in a transaction or, inside the caller's, in a savepoint. It is undone if it throws, or is not kept. */
  async transaction(work: () => Promise<void>, isKept = true): Promise<void> {
    const isOwn = !this.isInTransaction;
    let scope: OpenTransaction | undefined;
    try {
      scope = await this.begin();
      await work();
      await (isKept ? scope.commit() : scope.rollBack());
    } catch (error) {
      const isUndone = scope ? await succeeds(scope.rollBack()) : !isOwn;
      // A deadlock on MySQL has rolled everything back, savepoints too. Otherwise half the work may still be there,
      // and whoever used the connection next would commit it.
      if (!isUndone && this.isInTransaction && (isOwn || !isDeadlock(error))) await this.destroy();
      throw error;
    } finally {
      this.undos.length = 0;
      for (const key of this.locks) await this.dialect.unlock?.(key).catch(() => this.destroy());
      this.locks.clear();
    }
  }

  /** Runs work in a savepoint. If the work throws, its error is given back once the work is surely undone. */
  async attempt<Result>(work: () => Promise<Result>): Promise<{ result: Result } | { error: unknown }> {
    const scope = await this.begin();
    let result: Result;
    try {
      result = await work();
    } catch (error) {
      // A lost connection or a deadlock has ended the transaction already, and is the error to throw.
      if (await succeeds(scope.rollBack())) return { error };
      throw error;
    }
    await scope.commit();
    return { result };
  }

  /** Runs work in a savepoint, only to see what it gives, and undoes it. */
  async rehearse<Result>(work: () => Promise<Result>): Promise<Result> {
    const scope = await this.begin();
    const result = await work().catch(async (error: unknown) => {
      await succeeds(scope.rollBack());
      throw error;
    });
    await scope.rollBack();
    return result;
  }

  /** Has `undo` run if what has just been written is rolled back. */
  onRollback(undo: () => void): void {
    this.undos.push(undo);
  }

  /**
   * Takes a named lock until the end of `transaction`, and returns whether it came in time. It must be called outside
   * any attempt, since rolling back to a savepoint would free the lock.
   */
  async lock(name: string, options: LockOptions = {}): Promise<boolean> {
    const key = createHash('sha256').update(`conformist ${name}`).digest().readBigInt64BE();
    if (this.locks.has(key) || !this.dialect.lock) return true;
    const isTaken = await this.dialect.lock(key, options);
    if (isTaken) this.locks.add(key);
    return isTaken;
  }

  /** Runs the caller's code, in which another import on this connection need not wait for this one to end. */
  async lend<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    const { runner } = this.connection;
    const loan: Loan = { runner, outer: loans.getStore(), isOpen: true, last: Promise.resolve() };
    try {
      return await loans.run(loan, work);
    } finally {
      loan.isOpen = false;
      await loan.last;
    }
  }

  /** Runs work inside a transaction. Once `signal` is aborted, another connection cancels any statement that waits. */
  async cancellable(signal: AbortSignal | undefined, work: () => Promise<void>): Promise<void> {
    const sql = signal && (await this.dialect.cancelSql?.());
    if (!signal || !sql) return work();
    let isRunning = true;
    let cancelling: Promise<unknown> | undefined;
    const cancel = async (): Promise<void> => {
      await sleep(CANCEL_AFTER_MS, undefined, { ref: false });
      if (!isRunning) return;
      const other = this.manager.connection.createQueryRunner();
      try {
        await other.connect();
        // The pool may have made this wait until the connection serves someone else.
        if (isRunning) await (cancelling = other.query(sql));
      } finally {
        await other.release();
      }
      return cancel();
    };
    // If no other connection can be had, the import ends when its statement does.
    const onAbort = (): void => void cancel().catch(() => {});
    signal.addEventListener('abort', onAbort);
    try {
      signal.throwIfAborted();
      await work();
    } catch (error) {
      throw cancelling ? signal.reason : error;
    } finally {
      isRunning = false;
      signal.removeEventListener('abort', onAbort);
      if (cancelling) await succeeds(cancelling);
    }
  }

  private async destroy(): Promise<void> {
    if (this.dialect.destroy && !this.connection.runner.isReleased) await succeeds(this.dialect.destroy());
  }

  private async begin(): Promise<OpenTransaction> {
    const undoCount = this.undos.length;
    const scope = await (this.isInTransaction && this.dialect.hasSavepoints
      ? this.savepoint()
      : this.startTransaction());
    return {
      commit: () => scope.commit(),
      rollBack: () => {
        for (const undo of this.undos.splice(undoCount).reverse()) undo();
        return scope.rollBack();
      },
    };
  }

  private async startTransaction(): Promise<OpenTransaction> {
    const { runner } = this.connection;
    await runner.startTransaction();
    const { transactionDepth } = runner as { transactionDepth?: number };
    return {
      commit: () => runner.commitTransaction(),
      rollBack: () => {
        // Early 0.3 counts a commit that failed as done, and after the rollback could never begin again.
        if (runner.isTransactionActive) Object.assign(runner, { transactionDepth });
        return runner.rollbackTransaction();
      },
    };
  }

  /** TypeORM would notify subscribers of each savepoint as of a transaction, and keep those that it rolled back to. */
  private async savepoint(): Promise<OpenTransaction> {
    const { connection, depth } = this;
    const savepoint = `SAVEPOINT conformist_${this.id}_${depth}`;
    await connection.query(savepoint);
    this.depth++;
    const end = async (...statements: string[]): Promise<void> => {
      this.depth = depth;
      for (const sql of this.dialect.joinsStatements ? [statements.join('; ')] : statements)
        await connection.query(sql);
    };
    const release = `RELEASE ${savepoint}`;
    return { commit: () => end(release), rollBack: () => end(`ROLLBACK TO ${savepoint}`, release) };
  }
}

function succeeds(work: Promise<unknown>): Promise<boolean> {
  return work.then(
    () => true,
    () => false,
  );
}
