import { byKey } from '../entity/key-identity';
import type { PendingRow } from '../pending-row';
import type { Target } from '../write/target';

/**
 * The new rows of an upsert in the order of their keys, so that two imports which add the same keys wait for each
 * other and do not deadlock. Generated ids still follow the file: PostgreSQL's are drawn beforehand, and MySQL's
 * rows stay as they are. So do those whose order a trigger, a listener or a reference could tell.
 */
export async function inKeyOrder(
  target: Target,
  rows: readonly PendingRow[],
): Promise<readonly PendingRow[]> {
  const { session, mapping, facts } = target;
  const { upsertKey, counter, hooks, isSaved, takesStatements, selfReferences } = mapping;
  const isOrderSeen = facts.hasTriggers || hooks.hasOthers || isSaved || selfReferences.length > 0;
  if (!upsertKey || !takesStatements || isOrderSeen || session.family === 'sqlite') return rows;
  const sorted = rows.toSorted(byKey);
  if (!counter || sorted.every((row, index) => row === rows[index])) return sorted;
  if ((counter.getEntityValue(rows[0].record) ?? null) !== null) return sorted;

  const { sequence, isAlwaysGenerated } = facts.columns.get(counter.databaseName) ?? {};
  if (!sequence || isAlwaysGenerated || !counter.isInsert) return rows;
  const ids = await session.query<{ id: string }>('SELECT nextval($1) AS id FROM generate_series(1, $2)', [
    sequence,
    rows.length,
  ]);
  const position = mapping.positionOf(counter);
  rows.forEach((row, index) => (row.values[position] = ids[index].id));
  session.ifUndone(() => rows.forEach((row) => (row.values[position] = undefined)));
  return sorted;
}
