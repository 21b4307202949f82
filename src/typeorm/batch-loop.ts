import { ImportSource } from '../rejects/notes';
import { RejectsFile } from '../rejects/rejects-file';
import type { Rows } from '../rows/open-rows';
import { BadRows } from './bad-rows';
import { BatchReader } from './batch-reader';
import { batchSizeOf } from './batch-size';
import { BatchWriter } from './batch-writer';
import type { Bookkeeping } from './bookkeeping';
import { DeferredConstraints } from './database/deferred-constraints';
import { readCommitted } from './database/read-committed';
import type { Session } from './database/session';
import { asOwnWork } from './database/with-session';
import type { EntityMapping } from './entity/entity-mapping';
import type { ImportOptions } from './import-options';
import { type ImportSummary, withFailure } from './import-summary';
import { isSound, type PendingRow } from './pending-row';
import { ReadAhead } from './read-ahead';
import { changeOf } from './write/row-changes';

/** One import: it reads a batch, writes it and reports on its rows, until the rows end. */
export class BatchLoop {
  private readonly counts = { inserted: 0, updated: 0, unchanged: 0, skipped: 0 };
  private lastLine = 0;
  private committed = { committed: 0, committedThroughLine: 0 };
  private readonly readAhead: ReadAhead;
  private readonly reader: BatchReader;
  private readonly rejects: RejectsFile | undefined;
  private readonly badRows: BadRows;

  constructor(
    private readonly mapping: EntityMapping,
    rows: Rows,
    private readonly options: ImportOptions,
  ) {
    const source = new ImportSource(rows, mapping.plan, options);
    this.readAhead = new ReadAhead(rows, options);
    const { signal } = this.readAhead;
    const batchSize = batchSizeOf(mapping.metadata, options);
    this.reader = new BatchReader(mapping.plan, source, { ...options, signal }, batchSize);
    this.rejects =
      options.rejects === undefined
        ? undefined
        : new RejectsFile(options.rejects, source, this.reader.run.found, mapping.plan, options);
    this.badRows = new BadRows(mapping, options, this.reader.run.doubts, this.rejects);
  }

  /** Does all that needs the database. */
  async write(session: Session, bookkeeping?: Bookkeeping): Promise<void> {
    const { reader, mapping, options } = this;
    const { dryRun = false, transaction, signal } = options;
    signal?.throwIfAborted();
    const writer = await BatchWriter.open(session, mapping, options);
    const deferred = new DeferredConstraints(session, mapping);
    const transact = async (work: () => Promise<void>): Promise<void> => {
      if (mapping.upsertKey || mapping.lookups.some(({ create }) => create)) await readCommitted(session);
      try {
        await deferred.transact(!dryRun, async () => {
          await work();
          signal?.throwIfAborted();
        });
      } finally {
        await session.endTransaction();
      }
    };

    if (transaction === 'batch' && !dryRun) {
      return this.eachBatch(session, writer, async (batch) => {
        await transact(() => this.writeBatch(session, writer, batch));
        this.noteCommit();
      });
    }
    await transact(async () => {
      await bookkeeping?.open(session.manager);
      await this.eachBatch(session, writer, (batch) => this.writeBatch(session, writer, batch));
      await reader.close();
      await bookkeeping?.close(session.manager, this.summary());
      // Bad rows that cannot be saved must stop the commit, but an input is not replaced before it.
      if (!this.rejects?.replacesInput) await this.rejects?.close(reader.run.header);
    });
    if (!dryRun) this.noteCommit();
  }

  /** Ends an import that went well. */
  async finish(): Promise<ImportSummary> {
    await this.readAhead.stop();
    await this.reader.close();
    await this.rejects?.close(this.reader.run.header);
    return this.summary();
  }

  /** Ends an import that failed, and gives what to throw. A failure to clean up must not hide the cause. */
  async fail(error: unknown): Promise<unknown> {
    await this.readAhead.stop();
    await this.reader.close().catch(() => {});
    await this.rejects?.salvage().catch(() => {});
    const { count: rejected, issueCount, first: rowErrors } = this.badRows;
    return withFailure(error, { ...this.committed, rejected, issueCount, rowErrors });
  }

  private async eachBatch(
    session: Session,
    writer: BatchWriter,
    write: (batch: PendingRow[]) => Promise<void>,
  ): Promise<void> {
    const { reader, badRows } = this;
    // A read that fails is told only after the batch before it has been dealt with.
    const read = async (): Promise<{ batch?: PendingRow[]; failure?: { error: unknown } }> => {
      try {
        const batch = await reader.next(badRows.allowance, session.manager);
        if (batch) writer.prepare(batch);
        return { batch };
      } catch (error) {
        return { failure: { error } };
      }
    };
    for (let { batch, failure } = await read(); batch || failure;) {
      if (failure) {
        await badRows.report(reader.unfinished);
        throw failure.error;
      }
      ({ batch, failure } = await this.readAhead.overlap(session, () => write(batch!), read));
    }
  }

  private async writeBatch(session: Session, writer: BatchWriter, batch: PendingRow[]): Promise<void> {
    const { options } = this;
    await writer.write(batch, this.badRows.allowance);
    await this.badRows.report(batch);
    for (const row of batch) {
      if (!isSound(row)) continue;
      this.counts[row.outcome]++;
      if (row.doubt) this.badRows.warn(row, row.doubt);
      const change = options.onChange && changeOf(this.mapping, row);
      if (change) await asOwnWork(session, () => options.onChange!(change));
    }
    this.lastLine = batch[batch.length - 1].line;
  }

  private get written(): number {
    return this.counts.inserted + this.counts.updated + this.counts.unchanged;
  }

  private noteCommit(): void {
    this.committed = { committed: this.written, committedThroughLine: this.lastLine };
  }

  private summary(): ImportSummary {
    const { written } = this;
    const { warnings } = this.reader.run.doubts;
    const { inserted, updated, unchanged } = this.counts;
    const { count: rejected, first: errors } = this.badRows;
    const read = this.reader.run.rowCount;
    const skipped = read - written - rejected;
    return { read, written, inserted, updated, unchanged, skipped, rejected, errors, warnings };
  }
}
