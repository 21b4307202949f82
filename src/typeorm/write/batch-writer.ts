import type { ObjectLiteral } from 'typeorm';
import { ConformistError, RowError, SchemaError } from '../../errors';
import { printable } from '../../printable';
import { isInfrastructural, type RowRefusal, thrownRefusal } from '../database/refusals';
import { checkRelations } from '../entity/checks';
import type { BatchTools } from '../import-options';
import { Links } from '../lookup/links';
import { NameResolver } from '../lookup/name-resolver';
import {
  BatchResults,
  createsRelated,
  type FileRow,
  type LateName,
  type NamedRow,
  type ReadyRow,
} from '../rows';
import { Attempts } from './attempts';
import { insertChanges } from './changes';
import { type ChildSteps, ChildWriter } from './child-writer';
import { GivenColumns } from './given-columns';
import { wavesOf } from './parents-first';
import { RowChecks } from './row-checks';
import { RowValues } from './row-values';
import { RowWriter } from './row-writer';
import { settleTarget, type Target } from './strategy';

const NONE: readonly never[] = [];

/** Takes a batch from records to rows that are ready, and has those written. */
export class BatchWriter implements ChildSteps {
  private readonly givenColumns: GivenColumns | undefined;
  readonly attempts: Attempts;
  private readonly checks: RowChecks;

  private constructor(
    readonly target: Target,
    readonly values: RowValues,
    readonly resolvers: readonly NameResolver[],
    readonly rowWriter: RowWriter,
    private readonly children: ChildWriter | undefined,
  ) {
    const { upsertKey } = target.strategy;
    this.givenColumns = upsertKey && new GivenColumns(target, upsertKey);
    this.attempts = new Attempts(target, rowWriter);
    this.checks = new RowChecks(target);
  }

  /** Opens the tables of the lookups. */
  static async open(target: Target): Promise<BatchWriter> {
    const resolvers: NameResolver[] = [];
    const links: Links[] = [];
    for (const lookup of target.mapping.lookups) {
      resolvers.push(await NameResolver.open(target, lookup));
      if (lookup.isToMany) links.push(await Links.open(target, lookup));
    }
    const values = new RowValues(target);
    const { children } = target.mapping;
    const childTarget = children && (await settleTarget(target.session, children.mapping, children.options));
    const childWriter =
      children && childTarget && new ChildWriter(target, children, await BatchWriter.open(childTarget));
    const writer = new RowWriter(target, values, resolvers, links, childWriter?.write.bind(childWriter));
    return new BatchWriter(target, values, resolvers, writer, childWriter);
  }

  /** Gives what became of each record. It may stop once more than `allowance` rows are bad. */
  async write(batch: readonly FileRow[], allowance: number): Promise<BatchResults> {
    const { options, strategy } = this.target;
    const results = new BatchResults();
    const rows = await this.admit(batch, results);
    if (rows.length === 0) return results;
    options.signal?.throwIfAborted();
    if (strategy.creationLock === 'first') await this.lockForCreation();

    for (const wave of await wavesOf(this.target, rows, this.resolvers)) {
      let ready = await this.prepare(wave, results);
      if (this.children) ready = await this.children.prepare(ready, results);
      if (ready.some(createsRelated) || this.children?.createsRelated(ready)) await this.lockForCreation();
      await this.attempts.write(ready, results, allowance);
    }
    await this.rowWriter.inserter.advanceCounter();
    await this.children?.finish(rows);
    return results;
  }

  /** Makes children ready. Their parents have passed `beforeBatch`. */
  prepareChildren(rows: readonly FileRow[], results: BatchResults): Promise<ReadyRow[]> {
    return this.prepare(
      rows.map((source) => this.named(source, undefined, results)),
      results,
    );
  }

  /** Runs `beforeBatch`, and notes which columns and which names each of the remaining records gives. */
  private async admit(batch: readonly FileRow[], results: BatchResults): Promise<NamedRow[]> {
    const { givenColumns } = this;
    let rows = batch.filter(({ record }) => !(record instanceof RowError));
    const remembered = new Map<FileRow, unknown[] | undefined>();
    if (this.target.options.beforeBatch && rows.length > 0) {
      for (const row of rows) remembered.set(row, givenColumns?.remember(row.record));
      rows = await runBeforeBatch(this.target, rows, results);
    }
    return rows.map((source) => this.named(source, remembered.get(source), results));
  }

  private named(source: FileRow, remembered: unknown[] | undefined, results: BatchResults): NamedRow {
    const { givenColumns, resolvers } = this;
    return {
      source,
      entity: source.record,
      given: givenColumns?.of(source, remembered) ?? NONE,
      names: resolvers.length > 0 ? resolvers.map((each) => each.namesOf(source, results)) : NONE,
    };
  }

  /** Does what must happen once for each row, however often its write is tried. Gives the rows that are not bad. */
  private async prepare(rows: readonly NamedRow[], results: BatchResults): Promise<ReadyRow[]> {
    const { mapping, options, strategy } = this.target;
    const lateNames = new Map<NamedRow, LateName[]>();
    for (const resolver of this.resolvers) await resolver.resolve(rows, results, lateNames);

    const ready: ReadyRow[] = [];
    for (const row of results.open(rows)) {
      const { source, given, names } = row;
      // A lookup or `beforeBatch` may have blanked what the scope gives.
      mapping.scope.fill(row.entity, () => true);
      checkRelations(mapping, row.entity);
      const entity = this.values.asEntity(row.entity);
      let refusal = this.checks.scopeRefusal(entity) ?? this.values.fit(entity);
      const changes = options.onChange && insertChanges(this.target, entity, names);
      if (!refusal && mapping.listeners === 'before-insert') refusal = await this.runBeforeInsert(entity);
      const values = refusal ?? (strategy.runsListeners ? [] : this.values.encode(entity));
      if (!Array.isArray(values)) {
        results.refuse(source, values);
        continue;
      }
      const doubts = this.checks.doubtsOf(source, entity, names);
      const repeat =
        options.repeatedKeys === 'reject'
          ? doubts.find(({ fault }) => fault.kind === 'repeated-key')
          : undefined;
      if (repeat)
        results.refuse(source, {
          ...repeat,
          fault: { kind: 'key-repeated', params: repeat.fault.params as { firstLine: number } },
        });
      else
        ready.push({
          source,
          entity,
          given,
          names,
          values,
          changes,
          doubts,
          lateNames: lateNames.get(row) ?? NONE,
        });
    }
    return ready;
  }

  private async runBeforeInsert(entity: ObjectLiteral): Promise<RowRefusal | undefined> {
    const { session, mapping } = this.target;
    const metadata = mapping.metadata.findInheritanceMetadata(entity);
    try {
      await session.connection.runner.broadcaster.broadcast('BeforeInsert', metadata, entity);
      return undefined;
    } catch (cause) {
      if (isInfrastructural(cause)) throw cause;
      return thrownRefusal('listener', cause);
    }
  }

  /**
   * Lets one transaction at a time create related rows, so that two imports neither conflict nor double one. A lock
   * for each name would let imports deadlock, and so would taking those of several tables at different times.
   */
  private async lockForCreation(): Promise<void> {
    const { session, mapping, strategy } = this.target;
    const tables = mapping.allLookups.flatMap(({ create, relation }) =>
      create ? relation.inverseEntityMetadata.tablePath : [],
    );
    for (const table of tables.sort()) {
      if (await session.lock(`create ${table}`, { isFirst: strategy.creationLock === 'first' })) continue;
      throw new ConformistError(
        'io',
        'importRows: another import is creating related rows, and took too long',
      );
    }
  }
}

/** Gives the rows whose records `beforeBatch` neither removed nor rejected. */
async function runBeforeBatch(
  { session, options }: Target,
  rows: readonly FileRow[],
  results: BatchResults,
): Promise<FileRow[]> {
  const records: object[] = rows.map((row) => row.record);
  const rowsByRecord = new Map<object, FileRow>(rows.map((row) => [row.record, row]));
  let isOpen = true;
  const rowOf = (tool: string, record: object): FileRow => {
    const row = rowsByRecord.get(record);
    if (row) return row;
    throw new SchemaError(`importRows: ${tool}() takes a record of the batch at hand`);
  };
  const tools: BatchTools = {
    lineOf: (record) => rowOf('lineOf', record).line,
    reject(record, message, property) {
      if (!isOpen)
        throw new SchemaError('importRows: reject() came after beforeBatch had ended; await the check');
      const params = { text: printable(String(message), 500) };
      results.refuse(rowOf('reject', record), { fault: { kind: 'rejected-record', params }, property });
    },
  };
  await session.lend(() => options.beforeBatch?.(records, session.manager, tools));
  isOpen = false;
  if (!records.every((record) => rowsByRecord.has(record)))
    throw new SchemaError(
      'importRows: beforeBatch may change or remove records, but not add or replace them',
    );
  const left = new Set(records);
  return rows.filter((row) => left.has(row.record) && !results.of(row));
}
