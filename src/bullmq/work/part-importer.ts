import type { ObjectLiteral, Repository } from 'typeorm';
import { ConformistError } from '../../errors';
import { mappingOf } from '../../typeorm/entity/mapping-of';
import type { ImportOptions } from '../../typeorm/import-options';
import { importWithBookkeeping } from '../../typeorm/import-rows';
import type { ImportSummary } from '../../typeorm/import-summary';
import type { ImportPart } from '../import-part';
import { FileLocales, openPart } from '../open-part';
import { PartFile } from '../part-file';
import type { PartJob } from '../part-job';
import type { ImportStorage } from '../stored-file';
import { Ledger, PartTaken } from './ledger';
import { TableTurns } from './table-turns';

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
