import type { ObjectLiteral, Repository } from 'typeorm';
import type { ImportOptions } from './import-options';
import { runImport } from './run-import';
import type { ImportSummary } from './import-summary';

/**
 * Streams rows into a table in batches, and traces every bad row to its line. By default the table ends up
 * whole or untouched. An error that stops the import keeps its class and gains the fields of `ImportFailure`.
 *
 * @example
 * const summary = await importRows(repository, readRows('fcc.txt'), { schema: fcc, upsertBy: ['callsign'] });
 * // { read, written, skipped, rejected, errors }
 */
export function importRows<Entity extends ObjectLiteral, Item extends object = Entity>(
  repository: Repository<Entity>,
  rows: Iterable<unknown> | AsyncIterable<unknown>,
  options: ImportOptions<Item> = {},
): Promise<ImportSummary> {
  return runImport(repository, rows, options);
}
