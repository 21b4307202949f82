import type { ConformOptions } from '../conform/conform-options';
import { filePartOf } from '../conform/file-part';
import { ProgressReporter } from '../conform/progress-reporter';
import { SchemaError } from '../errors';
import { fastPaths } from '../fast-paths';
import type { Plan } from '../plan/plan';
import type { DoubtReporter } from '../record/doubt-reporter';
import { cellsOf, rawCells } from '../rows/cells';
import type { Cursor } from '../rows/cursor';
import { ListCursor } from '../rows/list-cursor';
import { LocatedRow } from '../rows/located-row';
import { openRows, releaseRows, type Rows } from '../rows/open-rows';
import type { Findings } from '../rows/source';
import { iterableRun } from '../sequence/iterable-run';
import { END, isItem, isThenable, type Run, WAIT } from '../sequence/run';
import type { Blanks } from './blanks';
import { doubtGuessedHeader, doubtNearHeaders, doubtTitles } from './header-doubts';
import { HeaderRepeats } from './header-repeats';
import { HeaderRow } from './header-row';
import { type FoundHeader, HeaderSearch } from './header-search';
import { LabelFilter } from './label-filter';
import type { RowStep, RowSteps } from './look-ahead';
import { TOTAL_ENDS, TOTAL_STARTS } from './totals';

const SEPARATOR_LINE = 'sep=';

/** The rows of one run that are data. It finds the header, and makes every documented skip. */
export class DataRows implements RowSteps {
  /** Stands on the row that `next` last gave. */
  cursor: Cursor = new ListCursor();
  /** The header above that row; `undefined` for rows that have none. */
  header: HeaderRow | undefined = undefined;
  /** The position of that row's first cell that is not blank; -1 if there is none. */
  firstFilled = -1;
  /** False if that row surely does not start with the label of a total. */
  mayBeLabelled = false;
  /** How often the header has stood again above that row, or above the input's end. */
  table = 0;
  /** The data rows so far, with those that `skipIf` left out. */
  count = 0;
  readonly found: Findings = {};
  readonly progress: ProgressReporter;

  private readonly cursors: Run<Cursor>;
  private source = this.cursor;
  /** The cursor to go back to after the rows that the header search read ahead. */
  private suspended: Cursor | undefined = undefined;
  private hasInputEnded = false;
  private repeatCount = 0;
  private rowsToSkip: number;
  private readonly search: HeaderSearch;
  /** What holds for the source's rows, once the header is known. `names` are the cursor's own at that time. */
  private bound:
    | { header?: HeaderRow; names?: readonly string[]; repeats?: HeaderRepeats; labels?: LabelFilter }
    | undefined = undefined;
  private readonly lastRows: LastRows | undefined;
  /** The rows that were put back, the next one last, and what is to be thrown after them. */
  private readonly held: (HeldRow | { failure: unknown })[] = [];
  private readonly replay = new ListCursor();
  /** Set while the last row was a usual one. All that is known of it then holds for the next usual row too. */
  private usual: LabelFilter | undefined = undefined;
  /** What `advance` gave `nextIfUsual`, for `next` to go on with. */
  private hasAdvanced: boolean | undefined = undefined;
  private readonly screensEveryRow: boolean;

  constructor(
    private readonly plan: Plan,
    private readonly rows: Rows,
    private readonly options: ConformOptions,
    private readonly blanks: Blanks,
    private readonly doubts: DoubtReporter,
  ) {
    const { skipRows = 0, skipLast, signal, onProgress } = options;
    const { found } = this;
    const progress = (this.progress = new ProgressReporter(onProgress));
    this.rowsToSkip = skipRows;
    this.search = new HeaderSearch(plan, options, found);
    this.lastRows = skipLast ? new LastRows(skipLast) : undefined;
    this.screensEveryRow = this.lastRows !== undefined || options.skipIf !== undefined;
    const raise = doubts.raise.bind(doubts);
    this.cursors = iterableRun(
      openRows(rows, { ...this.search.hints(), skipRows, signal, progress, found, raise }),
    );
    const part = filePartOf(options);
    if (part) this.setHeader(part.header);
  }

  /** Whether only its look can tell the header. */
  get goesByLook(): boolean {
    return this.search.goesByLook;
  }

  /**
   * A quick `next`, for a row that no skip can apply to, and whose first cell is filled and has nothing to trim.
   * If it gives false, the next step is left to `next`.
   */
  nextIfUsual(): boolean {
    const { usual, source } = this;
    if (usual === undefined) return false;
    const hasRow = source.advance();
    if (hasRow && source.headers === this.bound!.names && !usual.admits(source)) {
      if (this.blanks.longest === 0 || this.blanks.firstFilled(source) === 0) {
        this.count++;
        return true;
      }
    }
    this.usual = undefined;
    this.hasAdvanced = hasRow;
    return false;
  }

  /** Takes one step, which reads at most one row. */
  next(): RowStep {
    this.usual = undefined;
    if (this.held.length > 0) return this.standOn(this.held.pop()!);
    const due = this.lastRows?.takeDue();
    if (due !== undefined) return this.standOn(due) && this.isKept();

    const row = this.source;
    const hasRow = this.hasAdvanced ?? row.advance();
    this.hasAdvanced = undefined;
    if (!hasRow) return this.nextCursor();
    this.cursor = row;
    if ((this.bound === undefined || row.headers !== this.bound.names) && !this.prepare(row)) return false;
    this.header = this.bound!.header;
    this.firstFilled = this.blanks.firstFilled(row);
    if (this.firstFilled < 0 && this.options.skipBlanks !== false) return false;
    // The filter sees only the first cell, which may be one of the `nullValues`.
    this.mayBeLabelled =
      this.firstFilled > 0 || (this.firstFilled === 0 && (this.bound!.labels?.admits(row) ?? true));
    if (this.firstFilled === 0 && !this.mayBeLabelled && !this.screensEveryRow)
      this.usual = this.bound!.labels;
    if (this.lastRows === undefined) return this.isKept();
    this.lastRows.add(this.hold());
    return false;
  }

  /** The row at hand, in a form that outlasts the cursor's next move. */
  hold(): HeldRow {
    const { cursor, header, firstFilled, mayBeLabelled, table } = this;
    return { row: new LocatedRow(rawCells(cursor), cursor.line), header, firstFilled, mayBeLabelled, table };
  }

  /** Makes `next` give these again, in this order, before anything else. A failure is then thrown. */
  putBack(steps: readonly (HeldRow | { failure: unknown })[]): void {
    this.usual = undefined;
    for (let index = steps.length - 1; index >= 0; index--) this.held.push(steps[index]);
  }

  /** Waits for more of the input, after `next` gave `WAIT`. */
  wait(): Promise<void> {
    return this.cursors.wait();
  }

  /** Closes the input, whether or not it was read. */
  close(): void | Promise<void> {
    releaseRows(this.rows);
    return this.cursors.close();
  }

  private standOn(step: HeldRow | { failure: unknown }): true {
    if ('failure' in step) throw step.failure;
    this.cursor = this.replay.load([step.row]);
    this.cursor.advance();
    ({
      header: this.header,
      firstFilled: this.firstFilled,
      mayBeLabelled: this.mayBeLabelled,
      table: this.table,
    } = step);
    return true;
  }

  /** `skipIf` comes first, so that it can leave out a header that would end the run. */
  private isKept(): boolean {
    this.count++;
    this.table = this.repeatCount;
    if (this.options.skipIf !== undefined && this.isSkipped()) return false;
    if (!this.mayBeLabelled) return true;
    if (this.bound!.repeats?.isRepeat(this.cursor, this.firstFilled)) this.table = ++this.repeatCount;
    else if (!this.isSeparatorLine()) return true;
    this.count--;
    return false;
  }

  /** A file that was appended to another brings its own `sep=` line. */
  private isSeparatorLine(): boolean {
    const { cursor, found, blanks } = this;
    const first = found.dialect && String(cursor.cell(0)).trim();
    return (
      (first === SEPARATOR_LINE || first === SEPARATOR_LINE + found.dialect?.colSep) &&
      blanks.firstFilled(cursor, 1) < 0
    );
  }

  private isSkipped(): boolean {
    const verdict = this.options.skipIf!(cellsOf(this.cursor) as string[]);
    if (!isThenable(verdict)) return Boolean(verdict);
    verdict.then(undefined, () => {});
    throw new SchemaError(
      'skipIf returned a promise, which would skip every row; use filter() of an async sequence',
    );
  }

  /** Handles a row that comes before the header is known, or under new headers. True if it is a data row. */
  private prepare(row: Cursor): boolean {
    if (this.rowsToSkip > 0) {
      this.rowsToSkip--;
      return false;
    }
    if (row.headers || !this.search.expectsRow) {
      this.bindNames(this.options.headers ?? row.headers);
      return true;
    }
    const found = this.search.offer(row, this.blanks.firstFilled(row) < 0);
    if (found) this.bindFound(found);
    return false;
  }

  private bindNames(names: readonly string[] | undefined): void {
    this.bind(names && this.search.accept(new HeaderRow(names, undefined)));
  }

  private bindFound({ header, titles, readAhead, isGuessed }: FoundHeader): void {
    if (header) doubtTitles(this.plan, titles, header, this.doubts);
    if (header && isGuessed) doubtGuessedHeader(this.plan, header, this.doubts);
    this.suspended = this.source;
    this.source = new ListCursor().load(readAhead);
    this.bind(header);
  }

  private bind(header: HeaderRow | undefined): void {
    this.setHeader(header);
    if (header) doubtNearHeaders(this.plan, header, this.doubts);
  }

  private setHeader(header: HeaderRow | undefined): void {
    const isOfInput = header && (header.rows.length > 0 || !this.options.headers);
    const repeats = isOfInput ? new HeaderRepeats(header, this.search.wanted) : undefined;
    const Filter = fastPaths.enabled ? LabelFilter : undefined;
    const labels =
      Filter && new Filter([SEPARATOR_LINE, ...TOTAL_STARTS, ...(repeats?.labels ?? [])], TOTAL_ENDS);
    this.bound = { header, names: this.source.headers, repeats, labels };
    this.header = header;
  }

  /** Moves on from a drained cursor, or says why it cannot. */
  private nextCursor(): RowStep {
    if (this.suspended) {
      [this.source, this.suspended] = [this.suspended, undefined];
      return false;
    }
    this.table = this.repeatCount;
    if (this.hasInputEnded) return END;
    const step = this.cursors.next();
    if (step === WAIT) return WAIT;
    if (isItem(step)) {
      this.source = step;
      this.progress.reportIfDue(this.count);
      return false;
    }
    this.hasInputEnded = true;
    const names = this.options.headers ?? this.source.headers;
    this.source = new ListCursor();
    if (!this.bound && names) this.bindNames(names);
    else if (!this.bound) this.bindFound(this.search.conclude());
    return false;
  }
}

/** A row of data that the cursor has left, with what `DataRows` knew of it. */
export interface HeldRow {
  readonly row: LocatedRow;
  readonly header: HeaderRow | undefined;
  readonly firstFilled: number;
  readonly mayBeLabelled: boolean;
  readonly table: number;
}

/** Holds back the rows that `skipLast` would ignore if the input ended now. */
export class LastRows {
  private readonly rows: HeldRow[] = [];
  private filledCount = 0;

  constructor(private readonly count: number) {}

  add(row: HeldRow): void {
    this.rows.push(row);
    if (row.firstFilled >= 0) this.filledCount++;
  }

  /** The oldest row, if it is known not to be among the last. */
  takeDue(): HeldRow | undefined {
    if (this.rows.length === 0) return undefined;
    if (this.rows[0].firstFilled >= 0) {
      if (this.filledCount <= this.count) return undefined;
      this.filledCount--;
    }
    return this.rows.shift();
  }
}
