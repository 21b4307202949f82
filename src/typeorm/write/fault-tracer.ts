import { databaseFault } from '../database/database-fault';
import type { Session } from '../database/session';
import { isInfrastructural, thrownFault } from '../database/thrown-fault';
import type { EntityMapping } from '../entity/entity-mapping';
import type { Fault, PendingRow } from '../pending-row';
import { StatementWriter } from './statement-writer';
import type { Writer } from './writer';

/**
 * Writes rows, and finds those that the database refuses.
 *
 * Design: each attempt has a savepoint. After a refusal the next attempt takes half as many rows, and after a
 * success twice as many, always from the first row not yet settled. So the table ends up as if the rows had been
 * written one by one; one bad row costs a few statements, and a batch of bad rows about one each.
 *
 * A retry would run listeners and subscribers again. Where the import is to go on after a bad row, such rows are
 * therefore written singly from the start.
 */
export class FaultTracer {
  constructor(
    private readonly session: Session,
    private readonly mapping: EntityMapping,
    private readonly writer: Writer,
    private readonly signal: AbortSignal | undefined,
  ) {}

  /** Sets the fault of each refused row, and stops when there are more than `allowance`. */
  async write(rows: readonly PendingRow[], allowance: number): Promise<void> {
    const runsHooks = this.mapping.hooks.hasOthers;
    let most = runsHooks && allowance > 0 ? 1 : this.writer.maxRows;
    let size = most;
    for (let start = 0, left = allowance; start < rows.length && left >= 0;) {
      this.signal?.throwIfAborted();
      const some = rows.slice(start, start + size);
      const restore = runsHooks && some.length > 1 ? restorerOf(some) : undefined;
      const fault = await this.attempt(some);
      if (fault && some.length > 1) {
        restore?.();
        if (runsHooks) most = 1;
        size = Math.min(most, Math.ceil(some.length / 2));
        continue;
      }
      start += some.length;
      if (fault) [some[0].fault, left] = [fault, left - 1];
      else size = Math.min(most, size * 2);
    }
  }

  private attempt(rows: PendingRow[]): Promise<Fault | undefined> {
    const { session, mapping, writer } = this;
    const runsEntityCode = !(writer instanceof StatementWriter);
    return session.attempt(
      () => writer.write(rows),
      async (error) =>
        runsEntityCode && !isInfrastructural(error)
          ? thrownFault('a listener, subscriber or transformer', error)
          : databaseFault(session, mapping.metadata, rows[0].record, error),
    );
  }
}

/** Makes the function that undoes what listeners do to the records' own properties. */
function restorerOf(rows: readonly PendingRow[]): () => void {
  const copies = rows.map(({ record }) => ({ record, copy: { ...record } }));
  return () => {
    for (const { record, copy } of copies) {
      for (const property of Object.keys(record)) if (!(property in copy)) delete record[property];
      Object.assign(record, copy);
    }
  };
}
