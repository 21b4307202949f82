import type { EntityMetadata } from 'typeorm';
import { type Family, familyOf } from './database/family';
import type { ImportOptions } from './import-options';

const DEFAULT_BATCH_SIZE = 1000;
/** For other drivers, a little under the lowest known limit: SQL Server's 2,100. */
const PARAMETER_LIMITS: Record<Family, number> = {
  postgres: 65_535,
  mysql: 65_535,
  sqlite: 32_766,
  other: 2000,
};

/** The most records in a batch, so that one statement can take them all. */
export function batchSizeOf(
  metadata: EntityMetadata,
  { batchSize = DEFAULT_BATCH_SIZE }: ImportOptions,
): number {
  const limit = PARAMETER_LIMITS[familyOf(metadata.connection)];
  return Math.max(1, Math.min(batchSize, Math.floor(limit / metadata.columns.length)));
}
