import { databaseFault } from '../database/database-fault';
import { isInfrastructural, thrownFault } from '../database/thrown-fault';
import { StatementInserter } from '../insert/statement-inserter';
import type { Fault, PendingRow } from '../pending-row';
import { DuplicateScreen } from '../skip/duplicate-screen';
import { namedReferences, parentsFirst } from './parents-first';
import type { RowWriter } from './row-writer';
import type { Target } from './target';
import { WriteRefused } from './write-refused';

/**
 * Writes rows, and finds those that the database refuses.
 *
 * Design: each attempt has a savepoint. After a refusal the next attempt takes half as many rows, and after a
 * success twice as many, always from the first row not yet settled. So the table ends up as if the rows had been
 * written one by one; one bad row costs a few statements, and a batch of bad rows about one each. Rows that refer
 * to each other are put in an order in which they can be written apart.
 *
 * A retry would run listeners and subscribers again. Where the import is to go on after a refused row, such rows
 * are therefore written singly from the start.
 */
export class FaultTracer {
  private readonly runsEntityCode: boolean;
  /** It costs queries, so it is set up only once an attempt has been refused. */
  private screen: DuplicateScreen | undefined;

  constructor(
    private readonly target: Target,
    private readonly writer: RowWriter,
  ) {
    this.runsEntityCode = !(writer.newRows.inserter instanceof StatementInserter);
  }

  /** Sets the outcome or the fault of each row, and stops when more than `allowance` have a fault. */
  async write(rows: readonly PendingRow[], allowance: number): Promise<void> {
    const { mapping, options } = this.target;
    const runsHooks = mapping.hooks.hasOthers;
    let most = runsHooks && (allowance > 0 || options.onDuplicate) ? 1 : this.writer.newRows.inserter.maxRows;
    let size = most;
    if (rows.length === 0) return;
    if (rows.length > 1 && rows.length <= most) {
      if (!(await this.attempt(rows))) return;
      if (!this.screen) {
        this.screen = DuplicateScreen.of(this.target, this.writer);
        if (this.screen && !(await this.attempt(rows))) return;
      }
      if (runsHooks) most = 1;
      size = Math.min(most, Math.ceil(rows.length / 2));
    }

    const units = this.unitsOf(rows);
    for (let start = 0, left = allowance; start < units.length && left >= 0;) {
      options.signal?.throwIfAborted();
      const taken = units.slice(start, start + size);
      const some = taken.flat();
      const fault = some.length > 1 ? await this.attempt(some) : await this.attemptAlone(some[0]);
      if (fault && some.length > 1) {
        if (taken.length === 1) units.splice(start, 1, ...some.map((row) => [row]));
        if (runsHooks) most = 1;
        size = Math.min(most, Math.ceil(taken.length / 2));
        continue;
      }
      start += taken.length;
      if (!fault) size = Math.min(most, size * 2);
      else if (fault.isDuplicate && options.onDuplicate) some[0].outcome = 'skipped';
      else [some[0].fault, left] = [fault, left - 1];
    }
  }

  private unitsOf(rows: readonly PendingRow[]): PendingRow[][] {
    const { mapping } = this.target;
    const { counter, upsertKey, selfReferences } = mapping;
    const references = [
      ...selfReferences.map(({ columns, referencedColumns }) => ({
        columns: referencedColumns,
        keysOf: ({ record }: PendingRow) => [columns.map((column): unknown => column.getEntityValue(record))],
      })),
      ...(rows.some((row) => row.isInCircle) ? namedReferences(mapping) : []),
    ];
    // A new row with a blank id waits for those that give theirs, or it might be handed one of them.
    const isBlankNew = counter && (upsertKey?.columns.includes(counter) ?? true);
    const blank = new Set(
      isBlankNew ? rows.filter(({ record }) => (counter.getEntityValue(record) ?? null) === null) : [],
    );
    if (references.length === 0 && (blank.size === 0 || blank.size === rows.length))
      return rows.map((row) => [row]);
    const wanted = [...rows.filter((row) => !blank.has(row)), ...blank];
    return parentsFirst(mapping, rows, references, wanted).map((unit) => unit.rows);
  }

  private async attemptAlone(row: PendingRow): Promise<Fault | undefined> {
    const fault = await this.attempt([row]);
    return fault?.isDuplicate && (await this.writer.upserter?.wasOvertaken(row))
      ? this.attempt([row])
      : fault;
  }

  private async attempt(rows: readonly PendingRow[]): Promise<Fault | undefined> {
    const { session, mapping } = this.target;
    const restore = this.runsEntityCode ? restorerOf(rows) : undefined;
    const fault = await session.attempt(
      () => ((rows.length > 1 && this.screen) || this.writer).write(rows),
      async (error) => {
        if (error instanceof WriteRefused) return error.fault;
        return this.runsEntityCode && !isInfrastructural(error)
          ? thrownFault('a listener, subscriber or transformer', error)
          : databaseFault(session, mapping.metadata, rows[0].record, error);
      },
    );
    if (fault) restore?.();
    return fault;
  }
}

/** Makes the function that undoes what TypeORM and listeners do to the records' own properties. */
function restorerOf(rows: readonly PendingRow[]): () => void {
  const copies = rows.map(({ record }) => ({ record, copy: { ...record } }));
  return () => {
    for (const { record, copy } of copies) {
      for (const property of Object.keys(record)) if (!(property in copy)) delete record[property];
      for (const [property, value] of Object.entries<unknown>(copy)) Reflect.set(record, property, value);
    }
  };
}
