import { createHash } from 'node:crypto';
import type { EntityManager, ObjectLiteral, Repository } from 'typeorm';
import { driverErrorOf } from '../../typeorm/database/breach';
import { familyOf } from '../../typeorm/database/family';
import { asOwnWork, withSession } from '../../typeorm/database/with-session';

const MOST_TRIES = 20;
const MOST_REMEMBERED = 100;
/** PostgreSQL's deadlock and failure to serialize; MySQL's deadlock and timeout of a lock. */
const CONFLICTS: unknown[] = ['40P01', '40001', 1213, 1205];

/** Writes a part through this repository. `lock` must be the first thing that its transaction does. */
type Write<Result> = (
  repository: Repository<ObjectLiteral>,
  lock: (manager: EntityManager) => Promise<void>,
) => Promise<Result>;

/**
 * Gets parts through that hold the same keys.
 *
 * Design: a part keeps its row locks until it commits, and its keys come in the file's order, so such parts deadlock
 * however often they start side by side. Parts run side by side until that happens. The loser then starts again at
 * once, under a lock that one part has at a time, and so do the later parts of that import in this process.
 */
export class TableTurns {
  private readonly contended = new Set<string>();

  constructor(private readonly repository: Repository<ObjectLiteral>) {}

  /**
   * `holdsOtherLock` says that a part may hold a lock to create related rows while it waits for a row. MySQL does not
   * notice a deadlock between those two kinds, so there such parts take turns from the start.
   */
  async run<Result>(importId: string, holdsOtherLock: boolean, write: Write<Result>): Promise<Result> {
    const { contended, repository } = this;
    const isMysql = familyOf(repository.manager.connection) === 'mysql';
    for (let tries = 1; ; tries++) {
      const isAlone = contended.has(importId) || (isMysql && holdsOtherLock);
      try {
        if (isAlone && isMysql) return await this.underNamedLock(write);
        return await write(repository, (manager) => this.lock(manager, isAlone));
      } catch (error) {
        const { code, errno } = driverErrorOf(error) ?? {};
        if (tries === MOST_TRIES || !(CONFLICTS.includes(code) || CONFLICTS.includes(errno))) throw error;
        if (contended.add(importId).size > MOST_REMEMBERED) contended.delete(contended.keys().next().value!);
      }
    }
  }

  private get key(): bigint {
    const { tablePath } = this.repository.metadata;
    return createHash('sha256').update(`conformist parts ${tablePath}`).digest().readBigInt64BE();
  }

  private async lock(manager: EntityManager, isAlone: boolean): Promise<void> {
    if (familyOf(manager.connection) !== 'postgres') return;
    await manager.query(`SELECT pg_advisory_xact_lock${isAlone ? '' : '_shared'}($1)`, [String(this.key)]);
  }

  /** MySQL's lock belongs to the connection, and cannot be shared. If it times out, the part tries without it. */
  private underNamedLock<Result>(write: Write<Result>): Promise<Result> {
    const name = `conformist ${this.key}`;
    return withSession(this.repository.manager, async (session) => {
      await session.query('SELECT GET_LOCK(?, 3600)', [name]);
      try {
        const repository = session.manager.getRepository(this.repository.target);
        return (await asOwnWork(session, () => write(repository, async () => {}))) as Result;
      } finally {
        // It fails only on a connection that is lost, and so holds nothing.
        await session.query('SELECT RELEASE_LOCK(?)', [name]).catch(() => {});
      }
    });
  }
}
