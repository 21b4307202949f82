import { SchemaError } from '../errors';
import { advanceSequence } from './database/advance-sequence';
import type { Session } from './database/session';
import { asOwnWork } from './database/with-session';
import type { EntityMapping } from './entity/entity-mapping';
import { RecordFitter } from './entity/record-fitter';
import { UpdatedColumns } from './entity/updated-columns';
import type { ImportOptions } from './import-options';
import { isSound, type PendingRow } from './pending-row';
import { chooseWriter } from './write/choose-writer';
import { FaultTracer } from './write/fault-tracer';
import { prepareRows } from './write/prepare-rows';

/** Takes one batch from records to table rows, and marks those that cannot get there. */
export class BatchWriter {
  private readonly fitter: RecordFitter;
  private readonly updated: UpdatedColumns | undefined;

  constructor(
    private readonly session: Session,
    private readonly mapping: EntityMapping,
    private readonly options: ImportOptions,
  ) {
    this.fitter = new RecordFitter(mapping, options);
    this.updated = mapping.upsertKey && new UpdatedColumns(mapping);
  }

  /** Gives how many rows it wrote. It may stop once more than `allowance` rows are bad. */
  async write(batch: readonly PendingRow[], allowance: number): Promise<number> {
    const { session, mapping, options } = this;
    let rows = batch.filter(isSound);
    if (rows.length === 0) return 0;
    const remembered = options.beforeBatch && this.updated?.remember(rows);
    if (options.beforeBatch) rows = await this.offer(rows);
    options.signal?.throwIfAborted();
    this.updated?.assign(rows, remembered);
    for (const row of rows) this.fitter.fit(row);

    const writer = chooseWriter(session, mapping, rows);
    await prepareRows(session, mapping, rows.filter(isSound));
    await new FaultTracer(session, mapping, writer, options.signal).write(rows.filter(isSound), allowance);
    if (!options.dryRun) await advanceSequence(session, mapping);
    return rows.filter(isSound).length;
  }

  /** Runs `beforeBatch`, and gives the rows whose records it left in the array. */
  private async offer(rows: PendingRow[]): Promise<PendingRow[]> {
    const records = rows.map((row) => row.record);
    await asOwnWork(this.session, () => this.options.beforeBatch!(records, this.session.manager));
    const left = new Set(records);
    const kept = rows.filter((row) => left.has(row.record));
    if (kept.length < left.size) {
      throw new SchemaError(
        'importRows: beforeBatch may change or remove records, but not add or replace them',
      );
    }
    return kept;
  }
}
