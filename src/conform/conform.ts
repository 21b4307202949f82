import { checkOptions } from '../check-options';
import { localized, type RowError } from '../errors';
import { CONFORM_RULES, type ConformOptions } from '../plan/conform-options';
import { childrenOf, fieldsOf, parentOf, type Plan, type SettledLocales } from '../plan/plan';
import { planOf, withLocales } from '../plan/plan-of';
import { DoubtReporter } from '../record/doubt-reporter';
import { RowMapper, silentMapper } from '../record/row-mapper';
import type { Cursor } from '../rows/cursor';
import { checkRows, type Findings, releaseRows, type Rows } from '../rows/source';
import type { SchemaLike, Uninferred } from '../schema/record-types';
import { resolveSchema } from '../schema/resolve-schema';
import { AsyncSequence } from '../sequence/async-sequence';
import { isAsyncIterable } from '../sequence/iterables';
import { type Collector, END, isThenable, type OpenRun, Pacer, type Run, WAIT } from '../sequence/run';
import { Sequence } from '../sequence/sequence';
import { cursorOn, type HeaderRow, type HeldRow } from '../table/header-row';
import { headerPolicy } from '../table/header-search';
import { TableReader } from '../table/table-reader';
import { AutoLocale, hasOpenLocale } from './auto-locale';
import { type RowGroup, RowGroups } from './row-groups';
import { type TotalsContext, TotalWatch } from './total-watch';

const ROWS_BETWEEN_CHECKPOINTS = 250;

/**
 * Lazily turns rows into records of a decorated class or a schema. A row is an array or array-like, a `Row`, an
 * object keyed by header, or a single value. Sync rows give a `Sequence`, async rows an `AsyncSequence`.
 *
 * @example
 * for await (const batch of conform(Transmitter, readRows('transmitters.csv')).batch(500)) {
 *   await repository.save(batch);
 * }
 */
export function conform<Item extends object, Context = unknown>(
  schema: SchemaLike<Item>,
  rows: Iterable<unknown>,
  options?: ConformOptions<Uninferred<Item>, Context>,
): Sequence<Item>;
export function conform<Item extends object, Context = unknown>(
  schema: SchemaLike<Item>,
  rows: AsyncIterable<unknown>,
  options?: ConformOptions<Uninferred<Item>, Context>,
): AsyncSequence<Item>;
export function conform<Item extends object, Context = unknown>(
  schema: SchemaLike<Item>,
  rows: Iterable<unknown> | AsyncIterable<unknown>,
  options?: ConformOptions<Uninferred<Item>, Context>,
): Sequence<Item> | AsyncSequence<Item>;
export function conform<Item extends object>(
  schema: SchemaLike<Item>,
  rows: Rows,
  options: ConformOptions = {},
): Sequence<Item> | AsyncSequence<Item> {
  const fixed = { ...options };
  let plan: Plan;
  try {
    const blueprint = resolveSchema('conform', schema);
    checkRows('conform', rows);
    checkOptions('conform', options, CONFORM_RULES);
    plan = planOf(blueprint, fixed);
  } catch (error) {
    releaseRows(rows);
    throw localized(error, fixed.messages);
  }
  const open: OpenRun<Item> = (collector) => new ConformRun(plan, rows, fixed, collector);
  return isAsyncIterable(rows) ? new AsyncSequence(open) : new Sequence(open);
}

/** The key of the option that makes a run one over a part of a file. */
export const filePart = Symbol('filePart');

/** The key of the option that gets each row which the options leave out, and what could be read of its record. */
export const onLeftOut = Symbol('onLeftOut');

/** What the package's own callers add to the options of a run. */
interface RunOptions extends ConformOptions {
  [filePart]?: FilePart;
  [onLeftOut]?: (row: HeldRow, draft: object, isWhole: boolean) => void;
}

/** What a run over the whole file would know on reaching a part of it. */
export interface FilePart extends TotalsContext {
  /** The file's header, whose doubts have been raised. */
  readonly header: HeaderRow | undefined;
  /** A mapper that has seen the rows above that set a column's unit or the usual width. */
  readonly mapperAbove?: RowMapper;
}

/** One pass of `conform` over its rows. All the state of an iteration is here, and sync and async share it. */
export class ConformRun<Item> implements Run<Item> {
  /** Has the run's warnings, and takes the doubts of whoever goes on with its records. */
  readonly doubts: DoubtReporter;
  private readonly table: TableReader;
  private readonly part: FilePart | undefined;
  private readonly totals: TotalWatch;
  /** Set if some column's locale is left to the file. */
  private readonly auto: AutoLocale | undefined;
  /** Set for a model with children. */
  private readonly groups: RowGroups | undefined;
  /** The rows of the last record, and a cursor on the first, if the model has children. */
  private group: { rows: readonly HeldRow[]; first: Cursor } | undefined = undefined;
  private leftOutMapper: RowMapper | undefined = undefined;
  /** What could be read of the record of the last error. */
  draft: object | undefined = undefined;
  private mapper: RowMapper | undefined = undefined;
  private isMapperStale = false;
  private readonly signal: AbortSignal | undefined;
  private readonly validates: boolean;
  private rowsToCheckpoint = ROWS_BETWEEN_CHECKPOINTS;
  /** Set in an async run. */
  private readonly pacer: Pacer | undefined;
  /** What `wait` must wait for before the run goes on. */
  private pending: PromiseLike<unknown> | undefined = undefined;
  /** The record whose `validate` has given that promise. */
  private validated: { record: object; mapper: RowMapper } | undefined = undefined;

  constructor(
    private plan: Plan,
    rows: Rows,
    private readonly options: RunOptions,
    private readonly collector?: Collector,
  ) {
    const part = (this.part = options[filePart]);
    const doubts = (this.doubts = new DoubtReporter(options, collector?.warnings));
    this.signal = options.signal;
    this.validates = options.validate !== undefined;
    this.pacer = isAsyncIterable(rows) ? new Pacer() : undefined;
    this.table = new TableReader(rows, headerPolicy(plan, options), {
      ...options,
      raise: (doubt, header) => doubts.raise(doubt, header),
      continues: part,
      onSkip: (reason) => void (reason === 'skipIf' && this.skipRow()),
    });
    this.groups = childrenOf(plan) && new RowGroups(this.table, options);
    this.totals = new TotalWatch(this.table, options.skipLast === 0, part);
    this.auto = hasOpenLocale(plan)
      ? new AutoLocale(plan, this.table, (locales) => this.settle(locales))
      : undefined;
  }

  /** The cursor, which is on the row of the last record or error. */
  get cursor(): Cursor {
    return this.group?.first ?? this.table.cursor;
  }

  get line(): number {
    return this.cursor.line;
  }

  /** For a model with children, the rows of the last record or error, and the row of each child. */
  get rows(): { all: readonly HeldRow[]; ofChildren: readonly HeldRow[] } | undefined {
    return this.group && { all: this.group.rows, ofChildren: this.mapper?.childRows ?? [] };
  }

  /** The rows of data so far: records, bad rows, and those that `skipIf` left out. */
  get rowCount(): number {
    return this.table.count;
  }

  /** The header, once it is found; `undefined` for rows that have none. */
  get header(): HeaderRow | undefined {
    return this.table.header;
  }

  /** What the source has learnt about the input. */
  get found(): Findings {
    return this.table.found;
  }

  next(): Item | typeof END | typeof WAIT {
    try {
      return this.nextRecord();
    } catch (error) {
      throw this.localized(error);
    }
  }

  async wait(): Promise<void> {
    const { pending } = this;
    this.pending = undefined;
    try {
      await (pending ?? this.table.wait());
    } catch (error) {
      throw this.localized(error);
    }
  }

  close(): void | Promise<void> {
    return this.table.close();
  }

  private localized(error: unknown): unknown {
    return localized(error, this.options.messages ?? this.found.messages);
  }

  private nextRecord(): Item | typeof END | typeof WAIT {
    const { table, signal } = this;
    for (;;) {
      signal?.throwIfAborted();
      // A wide row counts as several.
      if ((this.rowsToCheckpoint -= 1 + (table.cursor.width >> 4)) < 0) this.checkpoint();
      if (this.pending !== undefined) return WAIT;

      let record: object | undefined;
      if (this.validated !== undefined) {
        const { validated } = this;
        this.validated = undefined;
        record = this.outcomeOf(validated.record, validated.mapper);
      } else {
        this.groups?.check();
        const step = table.next();
        if (step === true) record = this.mapRow();
        else if (step === WAIT) return WAIT;
        else if (step === END) {
          const last = this.groups?.end();
          if (!last) return this.finish();
          record = this.mapGroup(last);
        }
      }
      if (record !== undefined) return record as Item;
    }
  }

  /** The record of the current row. There is none for a bad row, or while a look-ahead or `validate` must end first. */
  private mapRow(): object | undefined {
    const { table, totals } = this;
    if (this.auto?.startsLookAhead()) return undefined;
    const mapper = this.currentMapper();
    const { cursor } = table;
    const total = totals.check();
    if (total === WAIT) return undefined;
    if (this.groups !== undefined) {
      const group = this.groups.add(this.plan, total);
      return group && this.mapGroup(group);
    }
    if (total !== undefined) mapper.raise(total, cursor, table.firstFilled);
    return this.checked(mapper.map(cursor), mapper);
  }

  private mapGroup({ rows, doubts, issues }: RowGroup): object | undefined {
    const mapper = this.currentMapper();
    const { first } = (this.group = { rows, first: cursorOn(rows[0]) });
    for (const { doubt, row, column } of doubts) mapper.raise(doubt, cursorOn(row), column);
    for (const { fault, subject } of issues) mapper.addIssue(fault, subject);
    return this.checked(mapper.mapGroup(first, rows), mapper);
  }

  private currentMapper(): RowMapper {
    const { mapper } = this;
    return mapper === undefined || mapper.header !== this.table.header || this.isMapperStale
      ? this.bind()
      : mapper;
  }

  private checked(record: object, mapper: RowMapper): object | undefined {
    if (this.doubts.isDue) this.doubts.deliver();
    if (this.validates) this.pending = mapper.validate(this.cursor, record, this.pacer !== undefined);
    if (this.pending === undefined) return this.outcomeOf(record, mapper);
    this.validated = { record, mapper };
    return undefined;
  }

  private skipRow(): void {
    this.groups?.skip(this.plan);
    if (this.options[onLeftOut]) this.leaveOut(this.table.hold());
  }

  private leaveOut(row: HeldRow): void {
    const { table, options } = this;
    if (!this.leftOutMapper || this.leftOutMapper.header !== table.header)
      this.leftOutMapper = silentMapper(parentOf(this.plan), options, table);
    const cursor = cursorOn(row);
    const draft = this.leftOutMapper.map(cursor);
    options[onLeftOut]?.(row, draft, this.leftOutMapper.isGood);
    if (!this.leftOutMapper.isGood) this.leftOutMapper.takeError(cursor);
  }

  private outcomeOf(record: object, mapper: RowMapper): object | undefined {
    if (mapper.isGood) return record;
    this.draft = record;
    return this.report(mapper.takeError(this.cursor));
  }

  private report(error: RowError): undefined {
    const { collector, options } = this;
    if (!collector && !options.onError) throw error;
    collector?.errors.push(error);
    const handling = options.onError?.(error);
    if (this.pacer && isThenable(handling)) this.pending = handling;
    return undefined;
  }

  private settle(locales: SettledLocales): void {
    this.plan = withLocales(this.plan, locales);
    this.isMapperStale = true;
    this.leftOutMapper = undefined;
  }

  private bind(): RowMapper {
    const { plan, options, doubts } = this;
    if (!this.mapper) {
      const nested = fieldsOf(plan).flatMap((field) => (field.kind === 'nested' ? field.plan : []));
      for (const each of [...nested, plan]) doubts.raiseOfSchema(each.blueprint, each.doubts);
    }
    const { header, found, blanks } = this.table;
    const previous = this.mapper ?? this.part?.mapperAbove;
    this.isMapperStale = false;
    return (this.mapper = new RowMapper(plan, options, { header, found, blanks, doubts }, previous));
  }

  private finish(): typeof END {
    // The schema's doubts are raised even if no row comes.
    if (!this.mapper) this.bind();
    if (this.options[onLeftOut])
      for (const row of [...(this.table.start?.titles ?? []), ...this.table.footer]) this.leaveOut(row);
    const doubt = this.part?.isInFooter ? undefined : this.totals.checkFooter(this.plan);
    if (doubt) this.doubts.raise(doubt);
    this.table.progress.report(this.rowCount);
    return END;
  }

  private checkpoint(): void {
    this.rowsToCheckpoint = ROWS_BETWEEN_CHECKPOINTS;
    this.table.progress.reportIfDue(this.rowCount);
    if (this.pacer?.isDue()) this.pending ??= this.pacer.pause();
  }
}
