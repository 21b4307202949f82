import { createHash } from 'node:crypto';
import { ConformistError } from '../../errors';
import type { Session } from '../database/session';
import type { Lookup } from '../entity/lookups';

/**
 * Lets one transaction at a time create related rows, so that two imports neither clash nor double one.
 *
 * It is taken at the first missing name and kept until the commit, when others can see what was created. A lock
 * for each name would let imports deadlock, and so would taking those of several tables at different times.
 * SQLite has one writer anyway.
 */
export class CreationLock {
  private readonly keys: bigint[];
  private isHeld = false;

  constructor(
    private readonly session: Session,
    lookups: readonly Lookup[],
  ) {
    const tables = lookups
      .filter(({ create }) => create)
      .map(({ relation }) => relation.inverseEntityMetadata);
    this.keys = [...new Set(tables.map(({ tablePath }) => tablePath))]
      .sort()
      .map((table) => createHash('sha256').update(`conformist create ${table}`).digest().readBigInt64BE());
  }

  /** Must run outside the savepoints of a batch, since rolling back to one would free the lock. */
  async take(): Promise<void> {
    const { session } = this;
    if (this.isHeld) return;
    this.isHeld = true;
    session.afterTransaction(() => this.release());
    for (const key of this.keys) {
      if (session.family === 'postgres')
        await session.query('SELECT pg_advisory_xact_lock($1)', [String(key)]);
      if (session.family !== 'mysql') continue;
      const sql = 'SELECT GET_LOCK(?, @@innodb_lock_wait_timeout) AS taken';
      const [{ taken }] = await session.query<{ taken: unknown }>(sql, [`conformist ${key}`]);
      if (Number(taken) !== 1)
        throw new ConformistError(
          'io',
          'importRows: another import is creating related rows, and took too long',
        );
    }
  }

  private async release(): Promise<void> {
    this.isHeld = false;
    for (const key of this.session.family === 'mysql' ? this.keys : [])
      await this.session.query('SELECT RELEASE_LOCK(?)', [`conformist ${key}`]);
  }
}
