import type { TableColumn } from '../entity/table-column';
import type { Target } from '../write/target';
import type { Update } from './stored-table';

/** In a smaller table, the planner might not go by the index. */
const FEWEST_UPDATES = 500;

/**
 * The columns in which the next rows will probably differ, because most of the last `rowCount` did.
 * None where anything must be checked before a row is updated, or could tell in which order rows are.
 */
export function expectedChanges(
  { mapping, facts, options }: Target,
  updates: readonly Update[],
  rowCount: number,
): TableColumn[] {
  const { metadata, hooks, isSaved, lookups, selfReferences, uniqueColumns } = mapping;
  const needsLook =
    hooks.hasOthers ||
    isSaved ||
    facts.hasTriggers ||
    options.onChange !== undefined ||
    metadata.tableType === 'entity-child' ||
    selfReferences.length > 0 ||
    lookups.some(({ isToMany }) => isToMany);
  if (needsLook || updates.length < Math.max(FEWEST_UPDATES, (2 * rowCount) / 3)) return [];
  const columns = new Set([...new Set(updates.map(({ differing }) => differing))].flat());
  return [...columns].filter((column) => !uniqueColumns.includes(column));
}
