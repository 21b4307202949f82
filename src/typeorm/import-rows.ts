import { setTimeout as sleep } from 'node:timers/promises';
import type { ObjectLiteral, Repository } from 'typeorm';
import { doubtOf } from '../doubts';
import { ConformistError, localized, RowError } from '../errors';
import { ImportSource } from '../rejects/import-source';
import { RejectsFile } from '../rejects/rejects-file';
import { checkRows, releaseRows, type Rows } from '../rows/source';
import { BadRows } from './bad-rows';
import { BatchReader, type BatchRequest } from './batch-reader';
import { isDeadlock, violationOf } from './database/refusals';
import { type Session, withSession } from './database/session';
import type { EntityMapping } from './entity/mapping';
import { mappingOf } from './entity/mapping-of';
import { hasAnyOption, type ImportOptions } from './import-options';
import { type ImportSummary, withFailure } from './import-summary';
import { PresentRows } from './missing/present-rows';
import { removeMissing, takeTurn } from './missing/remove-missing';
import { BatchResults, type FileRow } from './rows';
import { BatchWriter } from './write/batch-writer';
import { changeOf } from './write/changes';
import { restorerOf } from './write/row-values';
import { settleTarget, type Target } from './write/strategy';

/** Work that shares the one transaction of an import. */
interface Bookkeeping {
  /** Runs before anything is read. */
  open(session: Session): Promise<void>;
  /** Runs after the last row, before the commit. */
  close(session: Session, summary: ImportSummary): Promise<void>;
}

/** How often a batch is run before its deadlock reaches the caller. */
const MAX_TRIES = 20;
const MAX_PAUSE_MS = 25;

/**
 * Streams rows into a table in batches, and traces every bad row to its line. By default the table ends up
 * whole or untouched. An error that stops the import keeps its class and gains the fields of `ImportFailure`.
 *
 * @example
 * const summary = await importRows(repository, readRows('fcc.txt'), { schema: fcc, upsertBy: ['callsign'] });
 * // { read, written, inserted, updated, unchanged, skipped, rejected, errors, warnings }
 */
export function importRows<Entity extends ObjectLiteral, Item extends object = Entity>(
  repository: Repository<Entity>,
  rows: Iterable<unknown> | AsyncIterable<unknown>,
  options: ImportOptions<Item> = {},
): Promise<ImportSummary> {
  return importWithBookkeeping(repository, rows, options);
}

/** `importRows`, with room for the ledger of a queued import. */
export async function importWithBookkeeping(
  repository: Repository<ObjectLiteral>,
  rows: Rows,
  options: ImportOptions,
  bookkeeping?: Bookkeeping,
): Promise<ImportSummary> {
  let run: ImportRun | undefined;
  try {
    const mapping = mappingOf('importRows', repository, options);
    checkRows('importRows', rows);
    const started = (run = new ImportRun(mapping, rows, { ...options }));
    await withSession(repository.manager, (session) => started.write(session, bookkeeping), options.signal);
    return await run.finish();
  } catch (error) {
    localized(error, options?.messages);
    const failure = run ? await run.fail(error) : error;
    releaseRows(rows);
    throw failure;
  }
}

/**
 * One import: it reads a batch, writes it and reports on its rows, until the rows end.
 *
 * Design: `write/strategy.ts` settles how to write before the first row. A record then passes through
 * `write/batch-writer.ts`, which makes it ready once, and `write/attempts.ts`, which writes rows in savepoints until
 * each has a result. An attempt is `write/inserter.ts` or `write/upserter.ts` working on the dialect's `SqlTable`.
 */
class ImportRun {
  private readonly counts = { inserted: 0, updated: 0, unchanged: 0, skipped: 0 };
  private lastLine = 0;
  private committed = { committed: 0, committedThroughLine: 0 };
  private readonly reader: BatchReader;
  private readonly rejects: RejectsFile | undefined;
  private readonly badRows: BadRows;
  private readonly source: ImportSource;
  /** Set under `onMissing`. */
  private present: PresentRows | undefined;
  private missing = 0;
  /** While a transaction has done nothing but write its first batch, this sets that batch back to run it again. */
  private rewind: (() => void) | undefined;

  constructor(
    private readonly mapping: EntityMapping,
    rows: Rows,
    private readonly options: ImportOptions,
  ) {
    const { plan } = mapping;
    const source = (this.source = new ImportSource(rows, plan, options));
    this.reader = new BatchReader(mapping, rows, source, options);
    const { found, doubts } = this.reader.run;
    this.rejects =
      options.rejects === undefined
        ? undefined
        : new RejectsFile(options.rejects, source, found, plan, options);
    this.badRows = new BadRows(mapping, options, doubts, this.rejects);
  }

  /** Does all that needs the database. */
  async write(session: Session, bookkeeping: Bookkeeping | undefined): Promise<void> {
    const { reader, options } = this;
    const target = await settleTarget(session, this.mapping, options);
    const writer = await BatchWriter.open(target);
    if (options.onMissing) this.present = new PresentRows(writer);
    // The caller's transaction is not ours to begin again.
    const canRetry = session.dialect.isRemote && !session.isInTransaction;

    if (options.transaction === 'batch' && !options.dryRun) {
      while (await this.hasBatch(target))
        await this.commit(target, () => this.writeBatch(target, writer, canRetry));
      if (this.present) await this.commit(target, () => this.removeMissing(target));
      return;
    }
    await this.commit(target, async () => {
      await bookkeeping?.open(session);
      if (this.present) await takeTurn(target);
      // What `filter` did in the transaction would not be done again, and the queue has its own way with deadlocks.
      let isRepeatable = canRetry && !options.filter && !bookkeeping;
      for (; await this.hasBatch(target); isRepeatable = false)
        await this.writeBatch(target, writer, isRepeatable);
      await reader.close();
      await this.removeMissing(target);
      await bookkeeping?.close(session, this.summary());
      // Bad rows that cannot be saved must stop the commit, but an input is not replaced before it.
      if (!this.rejects?.replacesInput) await this.rejects?.close(reader.run.header);
    });
  }

  /** Ends an import that went well. */
  async finish(): Promise<ImportSummary> {
    const { reader, rejects, options } = this;
    await reader.close();
    // A dry run has stored none of the input's rows, so the input must stay.
    await (options.dryRun && rejects?.replacesInput ? rejects.salvage() : rejects?.close(reader.run.header));
    return this.summary();
  }

  /** Ends an import that failed, and gives what to throw. A failure to clean up must not hide the cause. */
  async fail(error: unknown): Promise<unknown> {
    await this.reader.close().catch(() => {});
    await this.rejects?.salvage().catch(() => {});
    const { count: rejected, issueCount, first: rowErrors } = this.badRows;
    return withFailure(error, { ...this.committed, rejected, issueCount, rowErrors }, this.options.signal);
  }

  /** Runs work in a transaction, and again if that loses a deadlock in its first batch. */
  private async commit(target: Target, work: () => Promise<void>): Promise<void> {
    for (let tries = 1; ; tries++) {
      try {
        await transact(target, work);
        break;
      } catch (error) {
        if (!this.rewind || !isDeadlock(error) || tries === MAX_TRIES) throw error;
        this.rewind();
        // Imports that start again at the same moment would meet in the same way.
        await sleep(Math.random() * tries * MAX_PAUSE_MS);
      }
    }
    if (!this.options.dryRun)
      this.committed = { committed: this.written, committedThroughLine: this.lastLine };
  }

  /** Reads the next batch. A read that fails is thrown once the bad rows before it are reported. */
  private async hasBatch(target: Target): Promise<boolean> {
    const { rows, leftOut, failure } = await this.lendingIf(['filter', 'validate'], target, () =>
      this.reader.peek(this.requestOf(target)),
    );
    if (!failure) return rows.length + leftOut.length > 0;
    await this.lendingIf(['onError'], target, () => this.badRows.report(rows, new BatchResults()));
    throw failure.error;
  }

  private async writeBatch(target: Target, writer: BatchWriter, isRepeatable: boolean): Promise<void> {
    const { reader, badRows } = this;
    const { session, mapping } = target;
    const { connection } = session;
    const { rows, leftOut } = await reader.peek(this.requestOf(target));
    const good = isRepeatable ? rows.filter(({ record }) => !(record instanceof RowError)) : undefined;
    this.rewind =
      good &&
      restorerOf(
        mapping.metadata,
        good.map(({ record }) => record),
      );

    this.present?.expect(rows);
    if (session.dialect.isRemote) connection.whileWaiting = () => reader.readAhead(this.requestOf(target));
    const write = (): Promise<BatchResults> => writer.write(rows, badRows.allowance);
    const runsEntityCode = [mapping, mapping.children?.mapping].some(
      (each) => each && (each.listeners !== 'none' || each.lookups.some(({ create }) => create)),
    );
    const results = await (runsEntityCode ? session.lend(write) : write()).finally(() => {
      connection.whileWaiting = undefined;
    });

    this.rewind = undefined;
    await this.present?.add(rows, leftOut, results);
    reader.advance();
    await this.lendingIf(['onError', 'onChange'], target, () => this.report(target, rows, results));
  }

  private async removeMissing(target: Target): Promise<void> {
    const { present, source } = this;
    if (!present) return;
    const { doubts } = this.reader.run;
    const doubt = source.isRejectsFile
      ? doubtOf('missing-kept-for-rejects', {})
      : present.doubtAfter(doubts.warnings);
    if (doubt) doubts.raise(doubt);
    else this.missing = await target.session.lend(() => removeMissing(target, present));
  }

  private async report(target: Target, rows: readonly FileRow[], results: BatchResults): Promise<void> {
    const { options } = this;
    await this.badRows.report(rows, results);
    for (const row of rows) {
      const result = results.of(row);
      if (!result || result.outcome === 'rejected') continue;
      this.counts[result.outcome]++;
      if (result.doubt)
        this.badRows.warn(row, { fault: result.doubt, columns: this.mapping.upsertKey?.columns });
      if (result.outcome !== 'skipped') for (const doubt of result.row.doubts) this.badRows.warn(row, doubt);
      const change = options.onChange && changeOf(target, result);
      if (change) await options.onChange?.(change);
    }
    const last = rows.at(-1);
    this.lastLine = (last?.rows?.all.at(-1) ?? last)?.line ?? this.lastLine;
  }

  /** Lending slows every promise of the process, so it is done only for callbacks that there are. */
  private lendingIf<Result>(
    callbacks: (keyof ImportOptions)[],
    { session }: Target,
    work: () => Promise<Result>,
  ): Promise<Result> {
    return hasAnyOption(this.options, callbacks) ? session.lend(work) : work();
  }

  private requestOf({ session, strategy }: Target): BatchRequest {
    return { size: strategy.batchSize, allowance: this.badRows.allowance, manager: session.manager };
  }

  private get written(): number {
    return this.counts.inserted + this.counts.updated + this.counts.unchanged;
  }

  private summary(): ImportSummary {
    const { written } = this;
    const { warnings } = this.reader.run.doubts;
    const { inserted, updated, unchanged } = this.counts;
    const { count: rejected, first: errors } = this.badRows;
    const read = this.reader.run.rowCount;
    const skipped = read - written - rejected;
    const missing = this.present && { missing: this.missing };
    return { read, written, inserted, updated, unchanged, skipped, rejected, ...missing, errors, warnings };
  }
}

/**
 * Runs work in a transaction, or in a savepoint of the caller's.
 *
 * A deferred constraint speaks up only at the commit, when no line can be named. So those that no later row could
 * satisfy are checked at once, and a dry run still meets the others. In the caller's transaction all stay deferred.
 */
async function transact(
  { session, table, mapping, options, strategy }: Target,
  work: () => Promise<void>,
): Promise<void> {
  const { dryRun = false, signal } = options;
  const isOwn = !session.isInTransaction;
  if (isOwn && (strategy.upsertKey || strategy.creationLock !== 'never'))
    await session.dialect.readCommitted?.();
  let isWorkDone = false;
  try {
    await session.transaction(async () => {
      // Cascades and subscribers may write the other end of a reference later. An upsert may swap unique values,
      // though never those of its key.
      if (isOwn) await table.checkAtOnce?.(!mapping.isSaved && !strategy.runsListeners, strategy.upsertKey);
      const wouldCommit = isOwn && dryRun ? await table.watchDeferred?.() : undefined;
      await session.cancellable(signal, work);
      signal?.throwIfAborted();
      isWorkDone = true;
      if (wouldCommit && !(await wouldCommit())) throw deferredError();
    }, !dryRun);
  } catch (cause) {
    throw isWorkDone && violationOf(cause) ? deferredError({ cause }) : cause;
  }
}

function deferredError(options?: { cause: unknown }): ConformistError {
  const message = 'the rows break a deferred constraint, which the database checks too late to name a line';
  return new ConformistError('deferred-constraint', message, options);
}
