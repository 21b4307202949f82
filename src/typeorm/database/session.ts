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

  constructor(readonly runner: QueryRunner) {
    this.manager = runner.manager;
    this.family = familyOf(runner.connection);
  }

  /** The rows that a statement gives. */
  query<Row>(sql: string, parameters?: unknown[]): Promise<Row[]> {
    return this.runner.query(sql, parameters) as Promise<Row[]>;
  }

  /** Runs work in a transaction or, inside one, a savepoint. It is undone if it throws, or is not to be kept. */
  async atomically(isKept: boolean, work: () => Promise<void>): Promise<void> {
    const scope = await this.begin();
    try {
      await work();
      if (isKept) await scope.commit();
    } catch (error) {
      // A lost connection or a deadlock has ended the transaction already, and is the error to tell.
      await scope.rollBack().catch(() => {});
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
    try {
      await work();
    } catch (error) {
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
