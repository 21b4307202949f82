import { type EntityManager, IsNull, Not } from 'typeorm';
import { messageOf } from '../../printable';
import { breachOf } from '../../typeorm/database/breach';
import { withSession } from '../../typeorm/database/with-session';
import type { ImportFailure, ImportSummary } from '../../typeorm/import-summary';
import type { Bookkeeping } from '../../typeorm/bookkeeping';
import { ImportPart } from '../import-part';
import { type PartJob, takenId } from '../part-job';
import { rejectedRowsOf } from './rejected-rows';

/** Thrown when another delivery of the part got to the ledger first. */
export class PartTaken extends Error {}

/**
 * Makes one part happen exactly once.
 *
 * Design: the part's row goes in first, in the transaction of its data. A second delivery waits at the primary key
 * until the first has ended, and then either is refused or takes over. A killed worker leaves neither row nor data.
 */
export class Ledger implements Bookkeeping {
  private readonly key: Pick<ImportPart, 'importId' | 'part'>;

  constructor(
    private readonly manager: EntityManager,
    private readonly job: PartJob,
  ) {
    this.key = { importId: job.importId, part: job.part };
  }

  /** The part's row, if it has been committed. Throws if the id is that of another import. */
  findCommitted(): Promise<ImportPart | null> {
    const { importId, cut } = this.job;

    // On SQLite's one connection, only a turn of its own keeps this from seeing a part that is still being written.
    return withSession(this.manager, async ({ manager }) => {
      if (await manager.existsBy(ImportPart, { importId, cut: Not(cut) })) throw takenId(importId);
      return manager.findOneBy(ImportPart, { ...this.key, failure: IsNull() });
    });
  }

  open(manager: EntityManager): Promise<void> {
    return this.claim(manager, {});
  }

  async close(
    manager: EntityManager,
    { read, written, skipped, rejected, errors }: ImportSummary,
  ): Promise<void> {
    const counts = { read, written, skipped, rejected };
    await manager.update(ImportPart, this.key, { ...counts, errors: rejectedRowsOf(errors) as never });
  }

  /** Notes why the part was rolled back, with its bad rows, unless another delivery has committed it. */
  async noteFailure(error: Error & Partial<ImportFailure>): Promise<void> {
    const { rejected = 0, rowErrors = [] } = error;
    const row = {
      failure: messageOf(error).slice(0, 2000),
      read: rejected,
      rejected,
      errors: rejectedRowsOf(rowErrors),
    };
    try {
      await withSession(this.manager, (session) =>
        session.atomically(true, () => this.claim(session.manager, row)),
      );
    } catch (thrown) {
      if (!(thrown instanceof PartTaken)) throw thrown;
    }
  }

  /** Inserts the part's row, in place of that of an earlier failure. */
  private async claim(manager: EntityManager, row: Partial<ImportPart>): Promise<void> {
    const { parts, cut, range } = this.job;
    const failed = { ...this.key, failure: Not(IsNull()) };
    // In MySQL, deleting a row that is not there would lock its neighbours out.
    if (await manager.existsBy(ImportPart, failed)) await manager.delete(ImportPart, failed);
    const empty = {
      failure: null,
      read: 0,
      written: 0,
      skipped: 0,
      rejected: 0,
      errors: [],
      createdAt: new Date(),
    };
    try {
      await manager.insert(ImportPart, {
        ...this.key,
        parts,
        cut,
        firstLine: range.firstLine,
        ...empty,
        ...row,
      } as never);
    } catch (cause) {
      throw breachOf(cause) === 'unique'
        ? new PartTaken('another delivery of the part has ended first', { cause })
        : cause;
    }
  }
}
