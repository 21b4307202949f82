import type { EntityManager } from 'typeorm';
import type { ImportSummary } from './import-summary';

/** Work that shares the one transaction of an import. */
export interface Bookkeeping {
  /** Runs before anything is read. */
  open(manager: EntityManager): Promise<void>;
  /** Runs after the last row, before the commit. */
  close(manager: EntityManager, summary: ImportSummary): Promise<void>;
}
