import type { Session } from '../database/session';
import type { TableFacts } from '../database/table-facts';
import type { EntityMapping } from '../entity/entity-mapping';
import type { ImportOptions } from '../import-options';

/** The table of one import, and the connection to it. */
export interface Target {
  readonly session: Session;
  readonly mapping: EntityMapping;
  readonly facts: TableFacts;
  readonly options: ImportOptions;
}
