import type { ObjectLiteral, Repository } from 'typeorm';
import { ConformistError } from '../errors';
import { isLockConflict } from '../typeorm/database/refusals';
import type { Session } from '../typeorm/database/session';
import { mappingOf } from '../typeorm/entity/mapping-of';
import type { ImportOptions } from '../typeorm/import-options';
import { importWithBookkeeping } from '../typeorm/import-rows';
import type { ImportSummary } from '../typeorm/import-summary';
import { Ledger, PartTaken } from './ledger';
import type { ImportPart } from './ledger-table';
import { FileLocales, openPart } from './open-part';
import { PartFile } from './part-file';
import type { PartJob } from './part-job';
import type { ImportStorage } from './stored-file';

const MAX_TRIES = 20;
const MAX_REMEMBERED = 100;

/** Imports the parts of one kind of import. */
export class PartImporter {
  private readonly locales = new FileLocales();
  private readonly turns: TableTurns;

  constructor(
    private readonly repository: Repository<ObjectLiteral>,
    private readonly storage: ImportStorage | undefined,
    private readonly options: ImportOptions,
  ) {
    this.turns = new TableTurns(repository);
  }

  /** Writes a part unless it is committed already, and gives its counts. */
  async run(job: PartJob): Promise<ImportSummary | ImportPart> {
    const ledger = new Ledger(this.repository.manager, job);
    const committed = await ledger.findCommitted();
    if (committed) return committed;
    try {
      return await this.write(job, ledger);
    } catch (error) {
      const other = error instanceof PartTaken ? await ledger.findCommitted() : undefined;
      if (other) return other;
      // Any attempt may be the last, after which the job may be removed. The database may be what has failed.
      const noting = ledger.noteFailure(error);
      await (isPermanent(error) ? noting : noting.catch(() => {}));
      throw error;
    }
  }

  private async write(job: PartJob, ledger: Ledger): Promise<ImportSummary> {
    const merged = { ...this.options, ...job.options.rows };
    const { plan } = mappingOf('importProcessor', this.repository, merged);
    const part = await openPart(job, await PartFile.open(job, this.storage), plan, merged, this.locales);
    return this.turns.run(job.importId, (lock) =>
      importWithBookkeeping(this.repository, part.rows(), part.options, {
        open: (session) => lock(session).then(() => ledger.claim(session.manager)),
        close: ({ manager }, summary) =>
          ledger.close(manager, { ...summary, warnings: [...part.warnings, ...summary.warnings] }),
      }),
    );
  }
}

/** Whether another attempt would fail alike. A storage that cannot be read now may be back by then. */
export function isPermanent(error: unknown): error is ConformistError {
  return error instanceof ConformistError && error.code !== 'io';
}

/** Writes a part. `lock` must be the first thing that its transaction does. */
type Write<Result> = (lock: (session: Session) => Promise<unknown>) => Promise<Result>;

/**
 * Gets parts through that hold the same keys.
 *
 * Design: a part keeps its row locks until it commits, and its keys come in the file's order, so such parts deadlock
 * however often they start side by side. Parts run side by side until that happens. The loser then starts again at
 * once, under a lock that one part has at a time, and so do the later parts of that import in this process.
 */
class TableTurns {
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
