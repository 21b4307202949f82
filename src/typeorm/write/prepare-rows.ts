import type { Session } from '../database/session';
import { isInfrastructural, thrownFault } from '../database/thrown-fault';
import type { EntityMapping } from '../entity/entity-mapping';
import { setStoredValues } from '../entity/stored-values';
import { isSound, type PendingRow } from '../pending-row';

/** Does what must happen once for each row, however often its write is tried, and sets the faults that it finds. */
export async function prepareRows(
  session: Session,
  mapping: EntityMapping,
  rows: readonly PendingRow[],
): Promise<void> {
  const { metadata, hooks } = mapping;
  // Such hooks run inside the write, and until then the values are not final.
  if (hooks.hasOthers) return;
  for (const row of hooks.hasBeforeInsert ? rows : []) {
    try {
      await session.runner.broadcaster.broadcast('BeforeInsert', metadata, row.record);
    } catch (cause) {
      if (isInfrastructural(cause)) throw cause;
      row.fault = thrownFault('a listener', cause);
    }
  }
  setStoredValues(mapping, rows.filter(isSound));
}
