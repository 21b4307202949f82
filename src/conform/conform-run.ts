import { type RowError, SchemaError } from '../errors';
import { cellsOf } from '../rows/cells';
import type { Cursor } from '../rows/cursor';
import { ListCursor } from '../rows/list-cursor';
import { openRows, type Rows } from '../rows/open-rows';
import { isAsyncIterable, iterableRun } from '../sequence/iterable-run';
import { Pacer } from '../sequence/pacer';
import { END, isItem, isThenable, type Run, WAIT } from '../sequence/run';
import { Blanks } from './blanks';
import type { ConformOptions } from './conform-options';
import { HeaderRow } from './headers/header-row';
import { type FoundHeader, HeaderSearch } from './headers/header-search';
import type { Plan } from './plan';
import { ProgressReporter } from './progress-reporter';
import { RowMapper } from './row-mapper';
import { TotalRowWatch } from './total-row-watch';
import { warnOfUnknownTypes } from './warnings';

const ROWS_BETWEEN_CHORES = 250;

/** One pass of `conform` over its rows. All the state of an iteration is here, and sync and async share it. */
export class ConformRun<Item> implements Run<Item> {
  /** The data rows so far: records, bad rows, and those that `skipIf` left out. */
  rowCount = 0;
  /** The cursor, which stands on the row of the last record. */
  cursor: Cursor = new ListCursor();
  private readonly cursors: Run<Cursor>;
  /** The cursor to go back to after the rows that the header search read ahead. */
  private suspended: Cursor | undefined;
  private hasInputEnded = false;
  private readonly blanks: Blanks;
  private readonly search: HeaderSearch;
  private readonly totalRow = new TotalRowWatch();
  private mapper: RowMapper | undefined;
  /** The cursor's own headers, as they were when the mapper was bound. */
  private boundHeaders: readonly string[] | undefined;
  private rowsToSkip: number;
  private rowsToChores = ROWS_BETWEEN_CHORES;
  private readonly progress: ProgressReporter;
  private readonly pacer: Pacer | undefined;
  private pending: PromiseLike<unknown> | undefined;

  constructor(
    private readonly plan: Plan,
    rows: Rows,
    private readonly options: ConformOptions,
    private readonly collectError?: (error: RowError) => void,
  ) {
    const { nullValues, skipRows = 0, signal } = options;
    this.blanks = new Blanks(nullValues);
    this.search = new HeaderSearch(plan);
    this.rowsToSkip = skipRows;
    this.progress = new ProgressReporter(options.onProgress);
    this.pacer = isAsyncIterable(rows) ? new Pacer() : undefined;
    const request = { ...this.search.hints(options), skipRows, signal, progress: this.progress, found: {} };
    this.cursors = iterableRun(openRows(rows, request));
  }

  get line(): number {
    return this.cursor.line;
  }

  /** The header, once it is found; `undefined` for rows that have none. */
  get header(): HeaderRow | undefined {
    return this.mapper?.header;
  }

  next(): Item | typeof END | typeof WAIT {
    for (;;) {
      if (this.options.signal !== undefined) this.options.signal.throwIfAborted();
      if (--this.rowsToChores < 0) this.doChores();
      if (this.pending !== undefined) return WAIT;
      const { cursor } = this;
      if (cursor.advance()) {
        const isReady = this.mapper !== undefined && cursor.headers === this.boundHeaders;
        const record = isReady || this.prepare(cursor) ? this.mapRow(cursor, this.mapper!) : undefined;
        if (record !== undefined) return record as Item;
      } else {
        const stop = this.nextCursor();
        if (stop !== undefined) return stop;
      }
    }
  }

  async wait(): Promise<void> {
    const { pending } = this;
    this.pending = undefined;
    await (pending ?? this.cursors.wait());
  }

  close(): void | Promise<void> {
    return this.cursors.close();
  }

  private mapRow(row: Cursor, mapper: RowMapper): object | undefined {
    const { options } = this;
    const firstFilled = this.blanks.firstFilled(row);
    if (firstFilled < 0 && options.skipBlanks !== false) return undefined;
    this.rowCount++;
    if (options.skipIf !== undefined && this.isSkipped(row)) return undefined;
    if (firstFilled >= 0) this.totalRow.see(row, firstFilled);
    return mapper.map(row) ?? this.report(mapper.takeError(row));
  }

  private isSkipped(row: Cursor): boolean {
    const verdict = this.options.skipIf!(cellsOf(row) as string[]);
    if (!isThenable(verdict)) return Boolean(verdict);
    verdict.then(undefined, () => {});
    throw new SchemaError(
      'skipIf returned a promise, which would skip every row; use filter() of an async sequence',
    );
  }

  private report(error: RowError): undefined {
    const { collectError, options } = this;
    if (!collectError && !options.onError) throw error;
    collectError?.(error);
    const handling = options.onError?.(error);
    if (this.pacer && isThenable(handling)) this.pending = handling;
    return undefined;
  }

  /** Handles a row that comes before the mapper is bound, or under new headers. True if it is a data row. */
  private prepare(row: Cursor): boolean {
    const { headers, skipFirst } = this.options;
    if (this.rowsToSkip > 0) {
      this.rowsToSkip--;
      return false;
    }
    const hasHeaderRow = !row.headers && (skipFirst || (this.search.wanted.length > 0 && !headers));
    if (!hasHeaderRow) {
      this.bindNames(headers ?? row.headers);
      return true;
    }
    const isBlank = this.blanks.firstFilled(row) < 0;
    if (!headers) this.bindFound(this.search.offer(row, isBlank));
    else if (!isBlank) this.bindNames(headers);
    return false;
  }

  private bindNames(names: readonly string[] | undefined): void {
    this.bind(names && this.search.accept(new HeaderRow(names, undefined)));
  }

  private bindFound(found: FoundHeader | undefined): void {
    if (!found) return;
    this.bind(found.header);
    this.suspended = this.cursor;
    this.cursor = new ListCursor().load(found.readAhead);
  }

  private bind(header: HeaderRow | undefined): void {
    warnOfUnknownTypes(this.plan, this.options.onWarning);
    this.mapper = new RowMapper(this.plan, header, this.options, this.blanks);
    this.boundHeaders = this.cursor.headers;
  }

  /** Moves on from a drained cursor, or says why it cannot. */
  private nextCursor(): typeof END | typeof WAIT | undefined {
    if (this.suspended) {
      [this.cursor, this.suspended] = [this.suspended, undefined];
      return this.hasInputEnded ? this.finish() : undefined;
    }
    const step = this.cursors.next();
    if (isItem(step)) {
      this.cursor = step;
      this.progress.reportIfDue(this.rowCount);
    } else if (step === END) {
      this.hasInputEnded = true;
      const names = this.options.headers ?? this.cursor.headers;
      if (!this.mapper && names) this.bindNames(names);
      else if (!this.mapper) this.bindFound(this.search.conclude());
      if (!this.suspended) return this.finish();
    }
    return step === WAIT ? WAIT : undefined;
  }

  private finish(): typeof END {
    this.totalRow.finish(this.options.onWarning);
    this.progress.report(this.rowCount);
    return END;
  }

  private doChores(): void {
    this.rowsToChores = ROWS_BETWEEN_CHORES;
    this.progress.reportIfDue(this.rowCount);
    if (this.pacer?.isDue()) this.pending ??= this.pacer.pause();
  }
}
