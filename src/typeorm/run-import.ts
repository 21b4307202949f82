import type { EntityManager, ObjectLiteral, Repository } from 'typeorm';
import { checkOptions } from '../check-options';
import { planOf } from '../conform/plan';
import { SchemaError } from '../errors';
import { checkDestination, type Destination, pathOf } from '../files/write/destination';
import { shown } from '../printable';
import { checkRows, type Rows } from '../rows/open-rows';
import { resolveSchema } from '../schema/resolve-schema';
import { withSession } from './database/with-session';
import { EntityMapping } from './entity/entity-mapping';
import { IMPORT_RULES, type ImportOptions } from './import-options';
import { ImportRun } from './import-run';
import type { ImportSummary } from './import-summary';

/** Work that shares the one transaction of an import. */
export interface Bookkeeping {
  /** Runs before anything is read. */
  open(manager: EntityManager): Promise<void>;
  /** Runs after the last row, before the commit. */
  close(manager: EntityManager, summary: ImportSummary): Promise<void>;
}

/** Checks all that can be checked without rows or a connection. `owner` starts the messages. */
export function mappingOf(
  owner: string,
  repository: Repository<ObjectLiteral>,
  options: ImportOptions,
): EntityMapping {
  if (!(repository as Partial<typeof repository> | undefined)?.manager || !repository.target) {
    throw new SchemaError(`${owner}: expected a TypeORM repository, got ${shown(repository)}`);
  }
  checkOptions(owner, options, IMPORT_RULES);
  if (options.rejects !== undefined) checkRejects(`${owner}: option "rejects"`, options.rejects);
  const { metadata } = repository;
  if (options.schema === undefined && typeof metadata.target !== 'function') {
    throw new SchemaError(`${owner}: ${metadata.name} has no class to take the columns from; give a schema`);
  }
  const plan = planOf(resolveSchema(owner, options.schema ?? metadata.target), options);
  return new EntityMapping(metadata, plan, options);
}

/** `importRows`, with room for the ledger of a queued import. */
export async function runImport(
  repository: Repository<ObjectLiteral>,
  rows: Rows,
  options: ImportOptions,
  bookkeeping?: Bookkeeping,
): Promise<ImportSummary> {
  const mapping = mappingOf('importRows', repository, options);
  checkRows('importRows', rows);
  const run = new ImportRun(mapping, rows, { ...options });
  try {
    await withSession(repository.manager, (session) => run.write(session, bookkeeping));
    return await run.finish();
  } catch (error) {
    throw await run.fail(error);
  }
}

function checkRejects(owner: string, rejects: Destination): void {
  checkDestination(owner, rejects);
  if (/\.(?:xls[xmb]?|ods|gz)$/i.test(pathOf(rejects) ?? '')) {
    throw new SchemaError(`${owner}: bad rows are written as CSV, so end the path in .csv`);
  }
}
