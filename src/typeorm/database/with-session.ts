import { AsyncLocalStorage } from 'node:async_hooks';
import type { EntityManager, QueryRunner } from 'typeorm';
import { Session } from './session';

const lastTurns = new WeakMap<QueryRunner, Promise<unknown>>();
const ownWork = new AsyncLocalStorage<QueryRunner>();

/**
 * Runs work on the manager's connection, or on one from the pool, which it gives back.
 *
 * Imports that share a connection take turns, or the rollback of one would undo rows of the other.
 * On SQLite, all of them share one.
 */
export async function withSession<Result>(
  manager: EntityManager,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const runner = manager.queryRunner ?? manager.connection.createQueryRunner();
  const run = (): Promise<Result> => inStrictMode(new Session(runner), work);
  if (ownWork.getStore() === runner) return run();
  const turn = (lastTurns.get(runner) ?? Promise.resolve())
    .then(run)
    .finally(() => (manager.queryRunner ? undefined : runner.release()));
  lastTurns.set(
    runner,
    turn.catch(() => {}),
  );
  return turn;
}

/** Runs a caller's function, in which another import on this connection must not wait for its turn. */
export function asOwnWork(session: Session, work: () => unknown): unknown {
  return ownWork.run(session.runner, work);
}

/** Outside strict mode, MySQL cuts long text and zeroes bad dates. Its driver also needs backslash escapes. */
async function inStrictMode<Result>(
  session: Session,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  if (session.family !== 'mysql') return work(session);
  const [{ mode }] = await session.query<{ mode: string }>('SELECT @@SESSION.sql_mode AS mode');
  const kept = mode.split(',').filter((flag) => flag !== '' && flag !== 'NO_BACKSLASH_ESCAPES');
  await session.query('SET SESSION sql_mode = ?', [[...kept, 'STRICT_ALL_TABLES'].join(',')]);
  try {
    return await work(session);
  } finally {
    // It fails only on a connection that is lost, and so will not be used again.
    await session.query('SET SESSION sql_mode = ?', [mode]).catch(() => {});
  }
}
