import type { ObjectLiteral, Repository } from 'typeorm';
import { checkRows, releaseRows, type Rows } from '../rows/open-rows';
import { BatchLoop } from './batch-loop';
import type { Bookkeeping } from './bookkeeping';
import { withSession } from './database/with-session';
import type { ImportOptions } from './import-options';
import type { ImportSummary } from './import-summary';
import { mappingOf } from './mapping-of';

/**
 * Streams rows into a table in batches, and traces every bad row to its line. By default the table ends up
 * whole or untouched. An error that stops the import keeps its class and gains the fields of `ImportFailure`.
 *
 * @example
 * const summary = await importRows(repository, readRows('fcc.txt'), { schema: fcc, upsertBy: ['callsign'] });
 * // { read, written, inserted, updated, unchanged, skipped, rejected, errors, warnings }
 */
export function importRows<Entity extends ObjectLiteral, Item extends object = Entity>(
  repository: Repository<Entity>,
  rows: Iterable<unknown> | AsyncIterable<unknown>,
  options: ImportOptions<Item> = {},
): Promise<ImportSummary> {
  return importWithBookkeeping(repository, rows, options);
}

/** `importRows`, with room for the ledger of a queued import. */
export async function importWithBookkeeping(
  repository: Repository<ObjectLiteral>,
  rows: Rows,
  options: ImportOptions,
  bookkeeping?: Bookkeeping,
): Promise<ImportSummary> {
  let loop: BatchLoop | undefined;
  try {
    const mapping = mappingOf('importRows', repository, options);
    checkRows('importRows', rows);
    loop = new BatchLoop(mapping, rows, { ...options });
    await withSession(repository.manager, (session) => loop!.write(session, bookkeeping));
    return await loop.finish();
  } catch (error) {
    const failure = loop ? await loop.fail(error) : error;
    releaseRows(rows);
    throw failure;
  }
}
