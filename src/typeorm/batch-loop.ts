import type { Rows } from '../rows/open-rows';
import { BadRows } from './bad-rows';
import { BatchReader } from './batch-reader';
import { batchSizeOf } from './batch-size';
import { BatchWriter } from './batch-writer';
import { DeferredConstraints } from './database/deferred-constraints';
import type { Session } from './database/session';
import type { EntityMapping } from './entity/entity-mapping';
import { type ImportOptions, maxErrorsOf } from './import-options';
import { type ImportSummary, withFailure } from './import-summary';
import type { PendingRow } from './pending-row';
import { WatchedSource } from '../rejects/watched-source';
import { RejectsFile } from '../rejects/rejects-file';
import type { Bookkeeping } from './bookkeeping';

/** One import: it reads a batch, writes it and reports its bad rows, until the rows end. */
export class BatchLoop {
  private written = 0;
  private lastLine = 0;
  private committed = { committed: 0, committedThroughLine: 0 };
  private readonly reader: BatchReader;
  private readonly rejects: RejectsFile | undefined;
  private readonly badRows: BadRows;

  constructor(
    private readonly mapping: EntityMapping,
    rows: Rows,
    private readonly options: ImportOptions,
  ) {
    const source = new WatchedSource(rows, mapping.plan, options);
    this.reader = new BatchReader(mapping.plan, source, options, batchSizeOf(mapping.metadata, options));
    this.rejects =
      options.rejects === undefined
        ? undefined
        : new RejectsFile(options.rejects, source, mapping.plan, options);
    this.badRows = new BadRows(mapping, maxErrorsOf(options), options, this.rejects);
  }

  /** Does all that needs the database. */
  async write(session: Session, bookkeeping?: Bookkeeping): Promise<void> {
    const { reader, options } = this;
    const { dryRun = false, transaction, signal } = options;
    const writer = new BatchWriter(session, this.mapping, options);
    const deferred = new DeferredConstraints(session, this.mapping);
    const transact = (work: () => Promise<void>): Promise<void> =>
      deferred.transact(!dryRun, async () => {
        await work();
        signal?.throwIfAborted();
      });

    signal?.throwIfAborted();
    if (transaction === 'batch' && !dryRun) {
      for (let batch; (batch = await this.nextBatch());) {
        await transact(() => this.writeBatch(writer, batch));
        this.noteCommit();
      }
      return;
    }
    await transact(async () => {
      await bookkeeping?.open(session.manager);
      for (let batch; (batch = await this.nextBatch());) await this.writeBatch(writer, batch);
      await reader.close();
      await bookkeeping?.close(session.manager, this.summary());
      // Bad rows that cannot be saved must stop the commit, but an input is not replaced before it.
      if (!this.rejects?.replacesInput) await this.rejects?.close(reader.header);
    });
    if (!dryRun) this.noteCommit();
  }

  /** Ends an import that went well. */
  async finish(): Promise<ImportSummary> {
    await this.reader.close();
    await this.rejects?.close(this.reader.header);
    return this.summary();
  }

  /** Ends an import that failed, and gives what to throw. A failure to clean up must not hide the cause. */
  async fail(error: unknown): Promise<unknown> {
    await this.reader.close().catch(() => {});
    await this.rejects?.salvage().catch(() => {});
    const { count: rejected, issueCount, first: rowErrors } = this.badRows;
    return withFailure(error, { ...this.committed, rejected, issueCount, rowErrors });
  }

  private async nextBatch(): Promise<PendingRow[] | undefined> {
    try {
      return await this.reader.next(this.badRows.allowance);
    } catch (error) {
      await this.badRows.report(this.reader.unfinished);
      throw error;
    }
  }

  private async writeBatch(writer: BatchWriter, batch: PendingRow[]): Promise<void> {
    const written = await writer.write(batch, this.badRows.allowance);
    await this.badRows.report(batch);
    this.written += written;
    this.lastLine = batch[batch.length - 1].line;
  }

  private noteCommit(): void {
    this.committed = { committed: this.written, committedThroughLine: this.lastLine };
  }

  private summary(): ImportSummary {
    const { written, reader, badRows } = this;
    const skipped = reader.rowCount - written - badRows.count;
    return { read: reader.rowCount, written, skipped, rejected: badRows.count, errors: badRows.first };
  }
}
