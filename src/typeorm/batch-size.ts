import type { EntityMetadata } from 'typeorm';
import { type Family, familyOf } from './database/family';
import type { ImportOptions } from './import-options';

const DEFAULT_BATCH_SIZE = 1000;
/** Each `COPY` costs four round trips, in which neither side works. */
const COPY_BATCH_SIZE = 4000;
/** For other drivers, a little under the lowest known limit: SQL Server's 2,100. */
const PARAMETER_LIMITS: Record<Family, number> = {
  postgres: 65_535,
  mysql: 65_535,
  sqlite: 32_766,
  other: 2000,
};

/** The most records in a batch, so that one statement can take them all. */
export function batchSizeOf(metadata: EntityMetadata, options: ImportOptions): number {
  const family = familyOf(metadata.connection);
  const isCopied = family === 'postgres' && isPlainInsert(options);
  const { batchSize = isCopied ? COPY_BATCH_SIZE : DEFAULT_BATCH_SIZE } = options;
  return Math.max(1, Math.min(batchSize, Math.floor(PARAMETER_LIMITS[family] / metadata.columns.length)));
}

/** Whether neither the caller's code nor a commit can show where a batch ends. */
function isPlainInsert(options: ImportOptions): boolean {
  const hasOption = (name: string): unknown => Reflect.get(options, name);
  return (
    !['upsertBy', 'save', 'filter', 'validate', 'beforeBatch'].some(hasOption) &&
    options.transaction !== 'batch'
  );
}
