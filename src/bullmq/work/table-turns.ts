import type { ObjectLiteral, Repository } from 'typeorm';
import { isLockConflict } from '../../typeorm/database/refusals';
import type { Session } from '../../typeorm/database/session';

const MAX_TRIES = 20;
const MAX_REMEMBERED = 100;

/** Writes a part. `lock` must be the first thing that its transaction does. */
type Write<Result> = (lock: (session: Session) => Promise<unknown>) => Promise<Result>;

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

  /** If the lock does not come in time, the part tries without it. */
  async run<Result>(importId: string, write: Write<Result>): Promise<Result> {
    const { contended } = this;
    const name = `parts ${this.repository.metadata.tablePath}`;
    for (let tries = 1; ; tries++) {
      const isShared = !contended.has(importId);
      try {
        return await write((session) => session.lock(name, { isShared, isFirst: true }));
      } catch (error) {
        if (tries === MAX_TRIES || !isLockConflict(error)) throw error;
        const [oldest] = contended.add(importId);
        if (contended.size > MAX_REMEMBERED) contended.delete(oldest);
      }
    }
  }
}
