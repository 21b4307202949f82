import { checkEngines } from './database/check-engines';
import type { Session } from './database/session';
import { tableFactsOf } from './database/table-facts';
import type { EntityMapping } from './entity/entity-mapping';
import { RecordFitter } from './entity/record-fitter';
import { setStoredValues } from './entity/stored-values';
import type { ImportOptions } from './import-options';
import { CreationLock } from './lookup/creation-lock';
import { NameResolver } from './lookup/name-resolver';
import { isSound, type PendingRow } from './pending-row';
import { type Remembered, UpdatedColumns } from './upsert/updated-columns';
import { FaultTracer } from './write/fault-tracer';
import { offerBatch } from './write/offer-batch';
import { namedReferences, parentsFirst } from './write/parents-first';
import { prepareRows } from './write/prepare-rows';
import { insertChanges } from './write/row-changes';
import { RowWriter } from './write/row-writer';
import type { Target } from './write/target';

/** Takes one batch from records to table rows, and marks those that cannot get there. */
export class BatchWriter {
  private readonly fitter: RecordFitter;
  private readonly updated: UpdatedColumns | undefined;
  private readonly resolvers: NameResolver[];
  private readonly creationLock: CreationLock;
  private readonly writer: RowWriter;
  private readonly tracer: FaultTracer;
  /** The batches that `prepare` has begun, and whether it could finish them. */
  private readonly prepared = new WeakMap<readonly PendingRow[], boolean>();

  private constructor(private readonly target: Target) {
    const { session, mapping, options } = target;
    this.fitter = new RecordFitter(mapping, options);
    this.updated = mapping.upsertKey && new UpdatedColumns(mapping, options);
    this.resolvers = mapping.lookups.map((lookup, index) => new NameResolver(target, lookup, index));
    this.creationLock = new CreationLock(session, mapping.lookups);
    this.writer = new RowWriter(target, this.resolvers);
    this.tracer = new FaultTracer(target, this.writer);
  }

  /** Learns what it must about the table. */
  static async open(session: Session, mapping: EntityMapping, options: ImportOptions): Promise<BatchWriter> {
    await checkEngines(session, mapping.writtenTables);
    return new BatchWriter({
      session,
      mapping,
      options,
      facts: await tableFactsOf(session, mapping.metadata),
    });
  }

  /** Does for a batch what needs no connection, so that it can happen while the batch before is being written. */
  prepare(batch: readonly PendingRow[]): void {
    const { mapping, options } = this.target;
    if (options.beforeBatch || mapping.hooks.hasBeforeInsert || mapping.hooks.hasOthers) return;
    const rows = batch.filter(isSound);
    this.survey(rows, undefined);
    const isResolved = this.resolvers.every((resolver) => resolver.resolveCached(rows).length === 0);
    this.prepared.set(batch, isResolved);
    if (!isResolved) return;
    setStoredValues(mapping, this.fit(rows));
    const ready = rows.filter(isSound);
    if (ready.length > 0 && !mapping.upsertKey) this.writer.newRows.inserter.prepare?.(ready);
  }

  /** Sets the outcome or the fault of each row. It may stop once more than `allowance` rows are bad. */
  async write(batch: readonly PendingRow[], allowance: number): Promise<void> {
    const { target } = this;
    const { session, mapping, options } = target;
    let rows = batch.filter(isSound);
    if (rows.length === 0) return;
    const isReady = this.prepared.get(batch);
    if (isReady === undefined) {
      const remembered = options.beforeBatch && this.updated?.remember(rows);
      if (options.beforeBatch) rows = await offerBatch(target, rows);
      this.survey(rows, remembered);
    }
    options.signal?.throwIfAborted();

    for (const wave of isReady ? [rows] : await this.wavesOf(rows)) {
      if (!isReady) {
        for (const resolver of this.resolvers)
          if (await resolver.resolve(wave)) await this.creationLock.take();
        await prepareRows(session, mapping, this.fit(wave));
      }
      await this.tracer.write(wave.filter(isSound), allowance);
    }
    if (!options.dryRun) await this.writer.newRows.advanceSequence();
  }

  /** Notes which columns and which names each record gives. */
  private survey(rows: readonly PendingRow[], remembered: Remembered | undefined): void {
    this.updated?.assign(rows, remembered);
    if (this.resolvers.length > 0) for (const row of rows) row.names = [];
    for (const resolver of this.resolvers) resolver.takeNames(rows);
  }

  /** Gives the rows that fit. */
  private fit(rows: readonly PendingRow[]): PendingRow[] {
    const { mapping, options } = this.target;
    for (const row of rows) {
      if (isSound(row)) this.fitter.fit(row);
      if (options.onChange && isSound(row)) row.changes = insertChanges(mapping, row);
    }
    return rows.filter(isSound);
  }

  /** A row that names another of its batch, as an employee does a manager, is looked up after that one is written. */
  private async wavesOf(rows: PendingRow[]): Promise<PendingRow[][]> {
    const { mapping } = this.target;
    const references = namedReferences(mapping);
    if (references.length === 0) return [rows];
    let units = parentsFirst(mapping, rows, references);
    const circling = units.flatMap((unit) => (unit.rows.length > 1 ? unit.rows : []));
    if (circling.length > 0) {
      // A name that is stored already opens its circle.
      const stored: Set<unknown>[] = [];
      for (const resolver of this.resolvers) stored.push(await resolver.storedNames(circling));
      units = parentsFirst(
        mapping,
        rows,
        namedReferences(mapping, (name, index) => !stored[index].has(name)),
      );
    }
    const waves: PendingRow[][] = [];
    for (const unit of units) (waves[unit.level] ??= []).push(...unit.rows);
    return waves;
  }
}
