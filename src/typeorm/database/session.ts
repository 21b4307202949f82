import type { EntityManager, QueryRunner } from 'typeorm';
import { type Family, familyOf } from './family';

let sessionCount = 0;

interface Scope {
  commit(): Promise<unknown>;
  rollBack(): Promise<unknown>;
}

/** The one connection of an import. */
export class Session {
  readonly manager: EntityManager;
  readonly family: Family;
  /** Tells its savepoints from those of an import that runs inside this one. */
  private readonly id = ++sessionCount;
  private depth = 0;
  /** Work for the time in which a server runs a large statement. It must not use the connection. */
  onLongWait: (() => void) | undefined;
  /** What to do if the attempt at hand is undone. */
  private undos: (() => void)[] = [];
  private readonly endings: (() => Promise<void>)[] = [];

  constructor(readonly runner: QueryRunner) {
    this.manager = runner.manager;
    this.family = familyOf(runner.connection);
  }

  /** The rows that a statement gives. */
  query<Row>(sql: string, parameters?: unknown[]): Promise<Row[]> {
    return this.runner.query(sql, parameters) as Promise<Row[]>;
  }

  /** Says that a large statement is on its way. SQLite runs in this thread, so nothing would be won there. */
  expectLongWait(): void {
    if (this.onLongWait && this.family !== 'sqlite') setImmediate(() => this.onLongWait?.());
  }

  /** How many rows a statement wrote. */
  async change(sql: string, parameters?: unknown[]): Promise<number> {
    this.expectLongWait();
    return (await this.runner.query(sql, parameters, true)).affected ?? 0;
  }

  /** Has `undo` run if the attempt at hand fails. */
  ifUndone(undo: () => void): void {
    this.undos.unshift(undo);
  }

  /** Has `ending` run once the transaction of the import, or of its batch, has ended. */
  afterTransaction(ending: () => Promise<void>): void {
    this.endings.push(ending);
  }

  /** Runs the endings. One fails only on a connection that is lost, and so holds nothing. */
  async endTransaction(): Promise<void> {
    for (const ending of this.endings.splice(0)) await ending().catch(() => {});
  }

  /** Runs work in a transaction or, inside one, a savepoint. It is undone if it throws, or is not to be kept. */
  async atomically(isKept: boolean, work: () => Promise<void>): Promise<void> {
    const scope = await this.begin();
    try {
      await work();
      if (isKept) await scope.commit();
    } catch (error) {
      // A lost connection or a deadlock has ended the transaction already, and is the error to tell.
      await scope.rollBack().catch(() => this.destroy());
      throw error;
    }
    if (!isKept) await scope.rollBack();
  }

  /** Like `atomically`, but gives back an error that `explain` knows, once the work is surely undone. */
  async attempt<Reason>(
    work: () => Promise<void>,
    explain: (error: unknown) => Promise<Reason | undefined>,
  ): Promise<Reason | undefined> {
    const scope = await this.begin();
    this.undos = [];
    try {
      await work();
    } catch (error) {
      for (const undo of this.undos) undo();
      const isUndone = await scope.rollBack().then(
        () => true,
        () => false,
      );
      const reason = isUndone ? await explain(error) : undefined;
      if (reason === undefined) throw error;
      return reason;
    }
    await scope.commit();
    return undefined;
  }

  /** A connection that may still be in its transaction must not go back to the pool, whose next user would commit. */
  private async destroy(): Promise<void> {
    if (!this.runner.isTransactionActive) return;
    const connection = (await this.runner.connect()) as { end(): Promise<void>; destroy(): void };
    if (this.family === 'postgres') void connection.end();
    if (this.family === 'mysql') connection.destroy();
  }

  private async begin(): Promise<Scope> {
    const { runner } = this;
    if (!runner.isTransactionActive || this.family === 'other') {
      await runner.startTransaction();
      const { transactionDepth } = runner as { transactionDepth?: number };
      return {
        commit: () => runner.commitTransaction(),
        // Early 0.3 counts a commit that failed as done, and after the rollback could never begin again.
        rollBack: () =>
          (runner.isTransactionActive
            ? Object.assign(runner, { transactionDepth })
            : runner
          ).rollbackTransaction(),
      };
    }
    // TypeORM would announce each savepoint to subscribers as a transaction, and keep those it rolled back to.
    const savepoint = `SAVEPOINT conformist_${this.id}_${this.depth++}`;
    await runner.query(savepoint);
    const commit = async (): Promise<void> => {
      await runner.query(`RELEASE ${savepoint}`);
      this.depth--;
    };
    return { commit, rollBack: () => runner.query(`ROLLBACK TO ${savepoint}`).then(commit) };
  }
}
