import { UnrecoverableError } from 'bullmq';
import type { ObjectLiteral, Repository } from 'typeorm';
import { ConformistError, SchemaError } from '../errors';
import { shown } from '../printable';
import type { ImportOptions } from '../typeorm/import-options';
import { importWithBookkeeping } from '../typeorm/import-rows';
import type { ImportSummary } from '../typeorm/import-summary';
import { mappingOf } from '../typeorm/mapping-of';
import { ImportPart } from './import-part';
import { type PartJob, partJobOf } from './part-job';
import { Ledger, PartTaken } from './work/ledger';
import { openPart } from './work/open-part';

/** A part is one transaction, and parts would overwrite each other's rejects. */
const NOT_FOR_PARTS = ['transaction', 'dryRun', 'rejects'] as const;

/** One kind of import that a worker can do: a repository and options of `importRows`. `maxErrors` is for each part. */
export interface ImportDefinition<Item extends object = ObjectLiteral> extends Omit<
  ImportOptions<Item>,
  (typeof NOT_FOR_PARTS)[number]
> {
  repository: Repository<ObjectLiteral>;
}

/** What became of the rows of a part. It is the result of its job. */
export type PartCounts = Pick<ImportSummary, 'read' | 'written' | 'skipped' | 'rejected'>;

/**
 * Makes the processor for the jobs of `enqueueImport`. Bad data fails a job for good; anything else, such as a lost
 * connection, is left to BullMQ's retries.
 *
 * @example
 * new Worker('imports', importProcessor({ fcc: { repository, schema: fcc } }), { connection });
 */
export function importProcessor(
  imports: Readonly<Record<string, ImportDefinition>>,
): (job: { data: unknown }) => Promise<PartCounts> {
  if (typeof imports !== 'object' || imports === null) {
    throw new SchemaError(`importProcessor: expected an object of imports by name, got ${shown(imports)}`);
  }
  const definitions = new Map(Object.entries(imports));
  for (const [name, definition] of definitions)
    checkDefinition(`importProcessor, import ${shown(name)}`, definition);

  return async ({ data }) => {
    try {
      const job = partJobOf(data);
      const definition = definitions.get(job.import);
      if (!definition) {
        const known = [...definitions.keys()].map(shown).join(', ');
        throw new SchemaError(
          `importProcessor: there is no import ${shown(job.import)}; this worker has ${known}`,
        );
      }
      const { read, written, skipped, rejected } = await processPart(job, definition);
      return { read, written, skipped, rejected };
    } catch (cause) {
      throw isPermanent(cause) ? Object.assign(new UnrecoverableError(cause.message), { cause }) : cause;
    }
  };
}

async function processPart(job: PartJob, { repository, ...own }: ImportDefinition): Promise<PartCounts> {
  const ledger = new Ledger(repository.manager, job);
  const committed = await ledger.findCommitted();
  if (committed) return committed;
  try {
    const merged = { ...own, ...job.options.rows };
    const { rows, options } = await openPart(
      job,
      mappingOf('importProcessor', repository, merged).plan,
      merged,
    );
    return await importWithBookkeeping(repository, rows, options, ledger);
  } catch (error) {
    if (isPermanent(error)) await ledger.noteFailure(error);
    const other = error instanceof PartTaken ? await ledger.findCommitted() : undefined;
    if (other) return other;
    throw error;
  }
}

function checkDefinition(owner: string, definition: ImportDefinition | undefined): void {
  const { repository, ...options } = definition ?? {};
  const refused = NOT_FOR_PARTS.find((name) => (options as ImportOptions)[name] !== undefined);
  if (refused)
    throw new SchemaError(`${owner}: option "${refused}" does not apply to the parts of a queued import`);
  if (repository?.manager?.connection.isInitialized === false) {
    throw new SchemaError(`${owner}: initialize the data source first`);
  }
  mappingOf(owner, repository!, options);
  if (!repository!.manager.connection.hasMetadata(ImportPart)) {
    throw new SchemaError(`${owner}: add ImportPart to the entities of the repository's data source`);
  }
}

/** Shared storage that cannot be read now may be back for the next attempt. */
function isPermanent(error: unknown): error is ConformistError {
  return error instanceof ConformistError && error.code !== 'io';
}
