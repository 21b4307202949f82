import { UnrecoverableError } from 'bullmq';
import type { ObjectLiteral, Repository } from 'typeorm';
import { checkOptions } from '../check-options';
import { SchemaError } from '../errors';
import { shown } from '../printable';
import { mappingOf } from '../typeorm/entity/mapping-of';
import type { ImportOptions } from '../typeorm/import-options';
import type { ImportSummary } from '../typeorm/import-summary';
import { checkPartable } from './enqueue-options';
import { ImportPart } from './ledger-table';
import { isPermanent, PartImporter } from './part-importer';
import { partJobOf } from './part-job';
import { type ImportStorage, STORAGE_RULE } from './stored-file';

/** A part is one transaction, and parts would overwrite each other's rejects. */
const NOT_FOR_PARTS = ['transaction', 'dryRun', 'rejects'] as const;

/** One kind of import that a worker can do: a repository and options of `importRows`. `maxErrors` is for each part. */
export interface ImportDefinition<Item extends object = ObjectLiteral> extends Omit<
  ImportOptions<Item>,
  (typeof NOT_FOR_PARTS)[number]
> {
  repository: Repository<ObjectLiteral>;
  /** Where to read a file that was enqueued with a `storage`. */
  storage?: ImportStorage;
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
  const importers = new Map(
    Object.entries(imports).map(([name, definition]) => [
      name,
      importerOf(`importProcessor, import ${shown(name)}`, definition),
    ]),
  );

  return async ({ data }) => {
    try {
      const job = partJobOf(data);
      const importer = importers.get(job.import);
      if (!importer) {
        const known = [...importers.keys()].map(shown).join(', ');
        throw new SchemaError(
          `importProcessor: there is no import ${shown(job.import)}; this worker has ${known}`,
        );
      }
      const { read, written, skipped, rejected } = await importer.run(job);
      return { read, written, skipped, rejected };
    } catch (cause) {
      throw isPermanent(cause) ? Object.assign(new UnrecoverableError(cause.message), { cause }) : cause;
    }
  };
}

function importerOf(owner: string, definition: ImportDefinition | undefined): PartImporter {
  const { repository, storage, ...options } = definition ?? ({} as ImportDefinition);
  checkOptions(owner, { storage }, { storage: STORAGE_RULE });
  const refused = NOT_FOR_PARTS.find((name) => (options as ImportOptions)[name] !== undefined);
  if (refused)
    throw new SchemaError(`${owner}: option "${refused}" does not apply to the parts of a queued import`);
  if (repository?.manager?.connection.isInitialized === false) {
    throw new SchemaError(`${owner}: initialize the data source first`);
  }
  checkPartable(owner, options);
  mappingOf(owner, repository, options);
  if (!repository.manager.connection.hasMetadata(ImportPart)) {
    throw new SchemaError(`${owner}: add ImportPart to the entities of the repository's data source`);
  }
  return new PartImporter(repository, storage, options);
}
