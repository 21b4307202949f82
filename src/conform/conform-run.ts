import { type Doubt, doubtOf } from '../doubts';
import type { RowError } from '../errors';
import { withLocales } from '../plan/column-codec';
import { columnsOf, fieldsOf, type Plan } from '../plan/plan';
import { DoubtReporter } from '../record/doubt-reporter';
import { RowMapper } from '../record/row-mapper';
import type { Cursor } from '../rows/cursor';
import type { Rows } from '../rows/open-rows';
import type { Findings } from '../rows/source';
import { isAsyncIterable } from '../sequence/iterable-run';
import { Pacer } from '../sequence/pacer';
import { type Collector, END, isThenable, type Run, WAIT } from '../sequence/run';
import { Blanks } from '../table/blanks';
import type { HeaderRow } from '../table/header-row';
import { LookAhead } from '../table/look-ahead';
import { DataRows } from '../table/table-reader';
import { FooterWatch, totalLabel } from '../table/totals';
import { AutoLocale } from './auto-locale';
import type { ConformOptions } from './conform-options';
import { filePartOf } from './file-part';

const ROWS_BETWEEN_CHECKPOINTS = 250;

/** One pass of `conform` over its rows. All the state of an iteration is here, and sync and async share it. */
export class ConformRun<Item> implements Run<Item> {
  /** Has the run's warnings, and takes the doubts of those who go on with its records. */
  readonly doubts: DoubtReporter;
  private readonly rows: DataRows;
  private readonly blanks: Blanks;
  private mapper: RowMapper | undefined = undefined;
  private isMapperStale = true;
  /** Whether some column's locale is left to the file. `auto` is then made at the first row. */
  private readonly isAuto: boolean;
  private auto: AutoLocale | undefined = undefined;
  private lookAhead: LookAhead | undefined = undefined;
  /** What a look-ahead has found out about the next row, which is called a total. */
  private total: { doubt: Doubt | undefined } | undefined = undefined;
  /** How many cells the first row of data fills. */
  private usualFill: number;
  private rowsToCheckpoint = ROWS_BETWEEN_CHECKPOINTS;
  private readonly pacer: Pacer | undefined;
  private pending: PromiseLike<unknown> | undefined = undefined;
  /** The record whose `validate` has given a promise. */
  private unchecked: object | undefined = undefined;
  /** Set while the last row gave a record at once, so that a usual row needs nothing but this mapper. */
  private steady: RowMapper | undefined = undefined;
  private readonly signal: AbortSignal | undefined;

  constructor(
    private plan: Plan,
    rows: Rows,
    private readonly options: ConformOptions,
    private readonly collector?: Collector,
  ) {
    this.signal = options.signal;
    this.blanks = new Blanks(options.nullValues);
    this.usualFill = filePartOf(options)?.usualFill ?? 0;
    this.doubts = new DoubtReporter(options, collector?.warnings);
    this.pacer = isAsyncIterable(rows) ? new Pacer() : undefined;
    this.isAuto = columnsOf(plan).some(({ auto }) => auto === 'open');
    this.rows = new DataRows(plan, rows, options, this.blanks, this.doubts);
  }

  /** The cursor, which stands on the row of the last record or error. */
  get cursor(): Cursor {
    return this.rows.cursor;
  }

  get line(): number {
    return this.rows.cursor.line;
  }

  /** The data rows so far: records, bad rows, and those that `skipIf` left out. */
  get rowCount(): number {
    return this.rows.count;
  }

  /** The header, once it is found; `undefined` for rows that have none. */
  get header(): HeaderRow | undefined {
    return this.rows.header;
  }

  /** What the reader has learnt about the input. */
  get found(): Findings {
    return this.rows.found;
  }

  next(): Item | typeof END | typeof WAIT {
    const { steady, rows } = this;
    if (steady === undefined || this.isCheckpointDue() || this.signal?.aborted || !rows.nextIfUsual()) {
      return this.nextByAllRules();
    }
    if (this.startsLookAhead()) return this.nextByAllRules();
    const record = steady.map(rows.cursor, true);
    return steady.isGood && !this.doubts.isDue ? (record as Item) : this.afterTrouble(record);
  }

  async wait(): Promise<void> {
    const { pending } = this;
    this.pending = undefined;
    await (pending ?? (this.lookAhead ?? this.rows).wait());
  }

  close(): void | Promise<void> {
    return this.rows.close();
  }

  private afterTrouble(record: object): Item | typeof END | typeof WAIT {
    this.steady = undefined;
    return (this.checked(record) as Item | undefined) ?? this.nextByAllRules();
  }

  private nextByAllRules(): Item | typeof END | typeof WAIT {
    this.steady = undefined;
    for (;;) {
      this.signal?.throwIfAborted();
      if (this.isCheckpointDue()) this.checkpoint();
      if (this.pending !== undefined) return WAIT;
      let record: object | undefined;
      if (this.unchecked !== undefined) {
        record = this.unchecked;
        this.unchecked = undefined;
        record = this.outcomeOf(record);
      } else if (this.lookAhead !== undefined) {
        const step = this.lookAhead.step();
        if (step === WAIT) return WAIT;
        if (step) this.lookAhead = undefined;
      } else {
        const step = this.rows.next();
        if (step === true) record = this.mapRow();
        else if (step !== false) return step === END ? this.finish() : WAIT;
      }
      if (record !== undefined) return record as Item;
    }
  }

  /** Counts a step. That of a wide row counts as several. */
  private isCheckpointDue(): boolean {
    return (this.rowsToCheckpoint -= 1 + (this.rows.cursor.width >> 4)) < 0;
  }

  private startsLookAhead(): boolean {
    const { auto } = this;
    return auto !== undefined && auto.open.length > 0 && (this.lookAhead = auto.lookAhead()) !== undefined;
  }

  private autoLocale(): AutoLocale {
    return new AutoLocale(this.plan, this.rows, this.blanks, (locales) => {
      this.plan = withLocales(this.plan, locales);
      this.isMapperStale = true;
    });
  }

  private mapRow(): object | undefined {
    const { rows } = this;
    if (this.isAuto) this.auto ??= this.autoLocale();
    if (this.startsLookAhead()) return undefined;
    const mapper = !this.isMapperStale && this.mapper!.header === rows.header ? this.mapper! : this.bind();
    if (this.usualFill === 0) this.usualFill = this.blanks.countFilled(rows.cursor);
    if (rows.mayBeLabelled && this.waitsForFooter(mapper)) return undefined;
    const record = this.checked(mapper.map(rows.cursor));
    if (record !== undefined && this.options.validate === undefined) this.steady = mapper;
    return record;
  }

  /** The record of the row at hand, unless the row is bad or its `validate` is pending. */
  private checked(record: object): object | undefined {
    if (this.doubts.isDue) this.doubts.deliver();
    if (this.options.validate === undefined) return this.outcomeOf(record);
    this.pending = this.mapper!.validate(this.rows.cursor, record, this.pacer !== undefined);
    if (this.pending === undefined) return this.outcomeOf(record);
    this.unchecked = record;
    return undefined;
  }

  /** A row that is called a total is in doubt if its table ends with it. True if that must be found out first. */
  private waitsForFooter(mapper: RowMapper): boolean {
    const { rows, total } = this;
    if (total) {
      this.total = undefined;
      if (total.doubt) mapper.raise(total.doubt, rows.cursor, rows.firstFilled);
      return false;
    }
    const label = totalLabel(rows.cursor, rows.firstFilled);
    if (label === undefined || this.options.skipLast === 0) return false;
    const footer = new FooterWatch(this.blanks, this.usualFill);
    const { table } = rows;
    this.lookAhead = new LookAhead(rows, {
      see: (row) => rows.table > table || footer.see(row),
      conclude: (hasEnded) => {
        const isLast =
          rows.table > table ||
          (hasEnded && !filePartOf(this.options)?.rowsBelow?.some((row) => footer.see(row)));
        this.total = { doubt: isLast ? doubtOf('total-row', { label }) : undefined };
      },
    });
    return true;
  }

  /** The record, unless its row is bad. */
  private outcomeOf(record: object): object | undefined {
    return this.mapper!.isGood ? record : this.report(this.mapper!.takeError(this.rows.cursor));
  }

  private report(error: RowError): undefined {
    const { collector, options } = this;
    if (!collector && !options.onError) throw error;
    collector?.errors.push(error);
    const handling = options.onError?.(error);
    if (this.pacer && isThenable(handling)) this.pending = handling;
    return undefined;
  }

  private bind(): RowMapper {
    const { plan, rows, options, blanks, doubts: reporter } = this;
    if (!this.mapper) {
      const nested = fieldsOf(plan).flatMap((field) => (field.kind === 'nested' ? field.plan : []));
      for (const each of [...nested, plan]) reporter.raiseOfSchema(each.blueprint, each.doubts);
    }
    const { header, found } = rows;
    this.isMapperStale = false;
    return (this.mapper = new RowMapper(
      plan,
      options,
      { header, found, blanks, doubts: reporter },
      this.mapper ?? filePartOf(options)?.mapperAbove,
    ));
  }

  private finish(): typeof END {
    if (!this.mapper) this.bind();
    this.rows.progress.report(this.rowCount);
    return END;
  }

  private checkpoint(): void {
    this.rowsToCheckpoint = ROWS_BETWEEN_CHECKPOINTS;
    this.rows.progress.reportIfDue(this.rowCount);
    if (this.pacer?.isDue()) this.pending ??= this.pacer.pause();
  }
}
