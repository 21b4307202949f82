import type { Lookup } from '../entity/lookups';
import type { LinkChange } from '../lookup/links';
import type { PendingRow } from '../pending-row';
import type { Update } from './stored-table';

/** A row that is to change its stored row, in its columns, its links or both. */
export interface RowChange extends Update {
  readonly row: PendingRow;
  readonly links: ReadonlyMap<Lookup, LinkChange>;
}
