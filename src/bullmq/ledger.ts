import { type EntityManager, IsNull, Not } from 'typeorm';
import { messageOf } from '../printable';
import { violationOf } from '../typeorm/database/refusals';
import { withSession } from '../typeorm/database/session';
import type { ImportFailure, ImportSummary } from '../typeorm/import-summary';
import { isSameCut, takenId } from './import-note';
import {
  type ImportPart,
  ledgerQuery,
  ledgerRows,
  MAX_FAILURE_LENGTH,
  rejectedRowsOf,
  warningRows,
} from './ledger-table';
import type { PartJob } from './part-job';

/** Thrown when another delivery of the part got to the ledger first. */
export class PartTaken extends Error {}

/**
 * Makes one part happen exactly once.
 *
 * Design: the part's row goes in first, in the transaction of its data. A second delivery waits at the primary key
 * until the first has ended, and then either is refused or takes over. A killed worker leaves neither row nor data.
 */
export class Ledger {
  private readonly key: Pick<ImportPart, 'importId' | 'part'>;

  constructor(
    private readonly manager: EntityManager,
    private readonly job: PartJob,
  ) {
    this.key = { importId: job.importId, part: job.part };
  }

  /** The part's row, if it has been committed. Throws if the id is that of another import. */
  findCommitted(): Promise<ImportPart | undefined> {
    const { importId, cut } = this.job;

    // On SQLite's one connection, only a turn of its own keeps this from seeing a part that is still being written.
    return withSession(this.manager, async ({ manager }) => {
      const cuts = await ledgerQuery(manager)
        .select('ledger.cut', 'cut')
        .distinct()
        .where({ importId })
        .getRawMany<Pick<ImportPart, 'cut'>>();
      if (cuts.some((row) => !isSameCut(row.cut, cut))) throw takenId(importId);
      return (await ledgerRows(manager, { ...this.key, failure: IsNull() }))[0];
    });
  }

  /** Inserts the part's row, in place of that of an earlier failure. */
  async claim(manager: EntityManager, row: Partial<ImportPart> = {}): Promise<void> {
    const failed = { ...this.key, failure: Not(IsNull()) };
    // In MySQL, deleting a row that is not there would lock its neighbours out.
    if (await ledgerQuery(manager).where(failed).getExists()) {
      await ledgerQuery(manager).delete().where(failed).execute();
    }
    try {
      await this.insert(manager, [row]);
    } catch (cause) {
      throw violationOf(cause) === 'unique'
        ? new PartTaken('another delivery of the part has ended first', { cause })
        : cause;
    }
  }

  /** Fills in the row that was claimed. */
  async close(manager: EntityManager, summary: ImportSummary): Promise<void> {
    const { read, written, skipped, rejected, errors, warnings } = summary;
    const row = { read, written, skipped, rejected, errors: rejectedRowsOf(errors) as never };
    await ledgerQuery(manager).update().set(row).where(this.key).execute();
    if (warnings.length > 0) await this.insert(manager, warningRows(this.job, warnings));
  }

  /** Notes why the part was rolled back, with its bad rows, unless another delivery has committed it. */
  async noteFailure(error: unknown): Promise<void> {
    const { rejected = 0, rowErrors = [] } = (error ?? {}) as Partial<ImportFailure>;
    const row = {
      failure: messageOf(error).replaceAll('\0', '').slice(0, MAX_FAILURE_LENGTH),
      read: rejected,
      rejected,
      errors: rejectedRowsOf(rowErrors),
    };
    try {
      await withSession(this.manager, (session) =>
        session.transaction(() => this.claim(session.manager, row)),
      );
    } catch (thrown) {
      if (!(thrown instanceof PartTaken)) throw thrown;
    }
  }

  private async insert(manager: EntityManager, rows: Partial<ImportPart>[]): Promise<void> {
    const { parts, cut, range } = this.job;
    const empty = { failure: null, read: 0, written: 0, skipped: 0, rejected: 0, errors: [] };
    const shared = { ...this.key, parts, cut, firstLine: range.firstLine, ...empty, createdAt: new Date() };
    const values = rows.map((row) => ({ ...shared, ...row }) as never);
    await ledgerQuery(manager).insert().values(values).updateEntity(false).execute();
  }
}
