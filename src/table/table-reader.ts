// Design: every row of the source goes through `read`, which makes the skips in the manual's order: `skipRows`, the titles
// and the header, blank rows, `skipLast`, `skipIf`, and a repeated header or `sep=` line. Most rows are given straight from
// the source's cursor. A row that must wait is copied into one of two queues: `undecided` while it is not yet known to be
// data, and `ahead` when a look-ahead has passed it.

import { SchemaError } from '../errors';
import { fastPaths } from '../fast-paths';
import { type ConformOptions, leftOutLines, type LineChoices } from '../plan/conform-options';
import { cellsOf, type Cursor, ListCursor, plainCell, rawCells } from '../rows/cursor';
import { type Findings, openRows, releaseRows, type Rows } from '../rows/source';
import { iterableRun } from '../sequence/iterables';
import { END, isItem, isThenable, type Run, WAIT } from '../sequence/run';
import { Blanks } from './blanks';
import { checkHeader, HeaderRepeats, type RaiseDoubt } from './header-checks';
import { cursorOn, HeaderRow, type HeldRow } from './header-row';
import { headerHints, type HeaderPolicy, HeaderSearch, type TableStart } from './header-search';
import { LabelScreen } from './label-screen';
import { ProgressReporter } from './progress';
import { TOTAL_LABELS, totalLabelOf } from './totals';

const SEPARATOR_LINE = 'sep=';
/** How much a look-ahead may hold: the characters of the cells, and a share for what each cell takes besides. */
const MAX_LOOK_AHEAD_SIZE = 2 ** 24;
const CELL_SIZE = 16;

/** What one step gives: whether the cursor is now on a row of data, or why the step cannot be taken. */
type TableStep = boolean | typeof END | typeof WAIT;

/** Why a filled row below the header is no data. A `repeat` is the header or a `sep=` line again. */
export type Skip = 'skipIf' | 'repeat' | 'changed-header';

/** The options of `conform` that choose the rows of data, and what a client adds to them. */
export interface TableOptions
  extends
    Pick<
      ConformOptions,
      'skipRows' | 'skipLast' | 'skipIf' | 'skipBlanks' | 'nullValues' | 'signal' | 'onProgress'
    >,
    LineChoices {
  raise?: RaiseDoubt;
  /** Says that the rows are from the middle of a table, with this header. */
  continues?: { header: HeaderRow | undefined };
  /** Only so many first rows of the source will be looked at. */
  previewRows?: number;
  /** Is called with the cursor on each skipped row. Only a policy without a plan skips a changed header. */
  onSkip?: (reason: Skip) => void;
}

/** Something about the current row that only the rows after it can show. */
interface Question {
  /** Looks at the next row of data, and says whether no more are needed. It must say so within a bound. */
  see(row: Cursor): boolean;
  /** Is called once, before the rows are given again. */
  conclude(hasInputEnded: boolean): void;
}

/** What holds for all rows under one header. */
interface Section {
  readonly header: HeaderRow | undefined;
  /** The `headers` of the source's cursor. Rows that are objects change them when they bring a new key. */
  readonly keys: readonly string[] | undefined;
  readonly repeats: HeaderRepeats | undefined;
  readonly screen: LabelScreen | undefined;
}

interface QueuedRow extends HeldRow {
  readonly section: Section;
  readonly tableIndex: number;
  readonly isBlank: boolean;
}

/** The one reader of tables. It finds the header by a policy, makes every documented skip, and gives the rows of data. */
export class TableReader {
  /** Is on the current row, which is the one that `next` last gave. */
  cursor: Cursor = new ListCursor();
  /** The position of the current row's first cell that is not blank; -1 if there is none. */
  firstFilled = -1;
  /** How often the header has come again above the current row or, at the end, in the whole input. */
  tableIndex = 0;
  /** The rows of data so far, with those that `skipIf` left out. The rows of one record count once. */
  count = 0;
  /** Set once the header is known. */
  start: TableStart | undefined = undefined;
  readonly found: Findings = {};
  readonly blanks: Blanks;
  readonly progress: ProgressReporter;

  private readonly cursors: Run<Cursor>;
  private source = this.cursor;
  private hasInputEnded = false;
  private rowsRead = 0;
  private repeatCount = 0;
  private readonly search: HeaderSearch;
  private readonly skipsBlanks: boolean;
  private readonly skipLast: number;
  private readonly isLeftOut: ((row: Cursor) => boolean) | undefined;

  /** The section of the source's next row, and that of the current row. */
  private latest: Section | undefined = undefined;
  private section: Section = { header: undefined, keys: undefined, repeats: undefined, screen: undefined };
  private rowIndex = -1;
  /** False if the screen has shown that the current row starts with no label. */
  private mayHaveLabel = true;

  private readonly undecided: QueuedRow[] = [];
  private undecidedFilled = 0;
  private readonly ahead: QueuedRow[] = [];
  private lookAhead: { question: Question; seen: number; size: number } | undefined = undefined;
  /** What a look-ahead ran into. The rows above it still count, so it is thrown after them. */
  private failure: { error: unknown } | undefined = undefined;
  private readonly replay = new ListCursor();

  constructor(
    private readonly rows: Rows,
    private readonly policy: HeaderPolicy,
    private readonly options: TableOptions,
  ) {
    const { skipRows = 0, signal, raise, previewRows, continues } = options;
    const { found } = this;
    const blanks = (this.blanks = new Blanks(options.nullValues));
    const progress = (this.progress = new ProgressReporter(options.onProgress));
    this.search = new HeaderSearch(policy, blanks);
    this.skipsBlanks = options.skipBlanks !== false;
    this.skipLast = options.skipLast ?? 0;
    this.isLeftOut = leftOutTest(options);
    const request = { ...headerHints(policy, blanks), skipRows, previewRows, signal, progress, found, raise };
    this.cursors = iterableRun(openRows(rows, request));
    if (continues) this.enter(startUnder(continues.header));
  }

  /** The header above the current row; `undefined` for rows that have none. */
  get header(): HeaderRow | undefined {
    return this.section.header;
  }

  /** The label of the current row, if it is called a total. */
  get totalLabel(): string | undefined {
    return this.mayHaveLabel ? totalLabelOf(this.cursor, this.firstFilled) : undefined;
  }

  /** Once the input has ended, the rows that `skipLast` has left out. */
  get footer(): readonly HeldRow[] {
    return this.undecided;
  }

  /** Takes one step, which reads at most one row. */
  next(): TableStep {
    if (this.lookAhead !== undefined) return this.stepAhead(this.lookAhead);
    if (this.ahead.length > 0) return this.moveTo(this.ahead.shift() as QueuedRow);
    if (this.failure !== undefined) throw this.failure.error;
    return this.read();
  }

  /** Waits for more of the input, after `next` gave `WAIT`. */
  async wait(): Promise<void> {
    try {
      await this.cursors.wait();
    } catch (error) {
      if (this.lookAhead === undefined) throw error;
      this.failure = { error };
    }
  }

  /** Closes the input, whether or not it was read. */
  close(): void | Promise<void> {
    releaseRows(this.rows);
    return this.cursors.close();
  }

  /** Calls `visit` after each step until it gives true or the rows end, and then closes the input. */
  async walk(visit: (isData: boolean) => boolean | void): Promise<void> {
    try {
      for (let step = this.next(); step !== END; step = this.next()) {
        this.options.signal?.throwIfAborted();
        if (step === WAIT) await this.wait();
        else if (visit(step)) return;
      }
    } finally {
      await this.close();
    }
  }

  /** Makes the next steps read on until the question is settled or too much is held. The current row then comes again. */
  ask(question: Question): void {
    this.ahead.unshift(this.queued());
    this.lookAhead = { question, seen: 1, size: 0 };
  }

  /** Says that the current row belongs to the record above it, which has been counted. */
  countWithRowAbove(): void {
    this.count--;
  }

  /** A copy of the current row. */
  hold(): HeldRow {
    return { cells: rawCells(this.cursor), line: this.cursor.line, index: this.rowIndex };
  }

  private read(): TableStep {
    const due = this.undecided.length > 0 ? this.takeDecided() : undefined;
    if (due !== undefined) return this.moveTo(due) && this.isData();

    const row = this.source;
    if (!row.advance()) return this.nextCursor();
    this.cursor = row;
    this.rowIndex = this.rowsRead++;
    const { latest } = this;
    if (latest !== undefined && row.headers === latest.keys) this.section = latest;
    else if (!this.startsSection(row)) return false;

    this.screen();
    if (this.firstFilled < 0 && this.skipsBlanks) return false;
    if (this.skipLast === 0) return this.isData();
    this.postpone(this.queued());
    return false;
  }

  private screen(): void {
    const { cursor } = this;
    const { screen } = this.section;
    this.mayHaveLabel = screen === undefined || screen.mayMatch(cursor);
    this.firstFilled = this.mayHaveLabel ? this.blanks.firstFilled(cursor) : 0;
  }

  /** `skipIf` comes first, so that it can leave out a header that would end the run. */
  private isData(): boolean {
    this.count++;
    this.tableIndex = this.repeatCount;
    if (this.isLeftOut?.(this.cursor)) return this.skip('skipIf');
    if (!this.mayHaveLabel || this.firstFilled < 0) return true;

    const { repeats } = this.section;
    const likeness = repeats?.compare(this.cursor, this.firstFilled);
    if (repeats && likeness === 'changed' && this.policy.plan) throw repeats.errorFor(this.cursor);
    if (likeness === 'same' || likeness === 'changed') this.tableIndex = ++this.repeatCount;
    else if (!this.isSeparatorLine()) return true;
    this.count--;
    return this.skip(likeness === 'changed' ? 'changed-header' : 'repeat');
  }

  private skip(reason: Skip): false {
    this.options.onSkip?.(reason);
    return false;
  }

  /** A file that was appended to another brings its own `sep=` line. */
  private isSeparatorLine(): boolean {
    const { cursor, blanks } = this;
    const { dialect } = this.found;
    if (dialect === undefined) return false;
    const first = String(cursor.cell(0)).trim();
    return (
      (first === SEPARATOR_LINE || first === SEPARATOR_LINE + dialect.colSep) &&
      blanks.firstFilled(cursor, 1) < 0
    );
  }

  /** Handles a row that comes before the header is known, or with new keys. True if the row is the first under a header. */
  private startsSection(row: Cursor): boolean {
    const { policy, search } = this;
    if (this.rowIndex < (this.options.skipRows ?? 0)) return false;
    if (row.headers || policy.rule === 'none') {
      this.enterNames(policy.names ?? row.headers);
      return true;
    }
    const isBlank = this.blanks.firstFilled(row) < 0;
    if (isBlank && !this.skipsBlanks) search.addBlank(this.hold());
    const start =
      (isBlank ? undefined : search.add(this.hold())) ?? (search.isExhausted ? search.conclude() : undefined);
    if (start) this.checkAndEnter(start);
    return false;
  }

  /** Starts a section under names that no row has. */
  private enterNames(names: readonly string[] | undefined): void {
    if (names) this.checkAndEnter(startUnder(new HeaderRow(names, undefined)));
    else this.enter(startUnder(undefined));
  }

  private checkAndEnter(start: TableStart): void {
    const { plan, line } = this.policy;
    // Whoever chose the header has seen the rows above it.
    const judged = line === undefined ? start : { ...start, titles: [] };
    if (plan) checkHeader(plan, judged, this, this.options.raise ?? (() => {}));
    this.enter(start);
  }

  private enter(start: TableStart): void {
    const { header, rowsBelow } = start;
    const { names, wanted, columns } = this.policy;
    this.blanks.follow(columns, header);
    const isOfInput = header && (header.rows.length > 0 || !names);
    const repeats = isOfInput ? new HeaderRepeats(header, wanted) : undefined;
    const whole = [
      ...TOTAL_LABELS.whole,
      ...[SEPARATOR_LINE, SEPARATOR_LINE + (this.found.dialect?.colSep ?? '')],
      ...(this.blanks.texts ?? []),
      ...columns.flatMap(({ options }) => options.nullValues ?? []),
      ...(repeats?.labels ?? []),
    ];
    const screen = fastPaths.enabled ? new LabelScreen({ ...TOTAL_LABELS, whole }) : undefined;
    const section = { header, keys: this.source.headers, repeats, screen };
    this.start = start;
    this.section = this.latest = section;
    for (const row of rowsBelow) {
      const isBlank = this.blanks.firstFilled(cursorOn(row)) < 0;
      this.postpone({ ...row, section, tableIndex: 0, isBlank });
    }
  }

  /** Moves on from a drained cursor, or says why it cannot. */
  private nextCursor(): TableStep {
    this.tableIndex = this.repeatCount;
    if (this.hasInputEnded) return END;
    const step = this.cursors.next();
    if (step === WAIT) return WAIT;
    if (isItem(step)) {
      this.source = step;
      this.progress.reportIfDue(this.count);
      return false;
    }
    this.hasInputEnded = true;
    const names = this.policy.names ?? this.source.headers;
    this.source = new ListCursor();
    if (this.latest === undefined && names) this.enterNames(names);
    else if (this.latest === undefined) this.checkAndEnter(this.search.conclude());
    return false;
  }

  private postpone(row: QueuedRow): void {
    this.undecided.push(row);
    if (!row.isBlank) this.undecidedFilled++;
  }

  /** The oldest undecided row, unless `skipLast` would leave it out if the input ended now. */
  private takeDecided(): QueuedRow | undefined {
    if (!this.undecided[0].isBlank) {
      if (this.undecidedFilled <= this.skipLast) return undefined;
      this.undecidedFilled--;
    }
    return this.undecided.shift();
  }

  private stepAhead(lookAhead: { question: Question; seen: number; size: number }): TableStep {
    const { ahead } = this;
    const step = lookAhead.seen < ahead.length ? this.moveTo(ahead[lookAhead.seen]) : this.readAhead();
    if (step === WAIT || step === false) return step;
    if (step === true) {
      lookAhead.size += sizeOf(ahead[lookAhead.seen++]);
      if (!lookAhead.question.see(this.cursor) && lookAhead.size < MAX_LOOK_AHEAD_SIZE) return false;
    }
    this.lookAhead = undefined;
    lookAhead.question.conclude(step === END);
    return false;
  }

  /** `undefined` after a failure. */
  private readAhead(): TableStep | undefined {
    if (this.failure !== undefined) return undefined;
    try {
      const step = this.read();
      if (step === true) this.ahead.push(this.queued());
      return step;
    } catch (error) {
      this.failure = { error };
      return undefined;
    }
  }

  private queued(): QueuedRow {
    const { cursor, section, tableIndex, rowIndex, firstFilled } = this;
    return {
      cells: rawCells(cursor),
      line: cursor.line,
      index: rowIndex,
      section,
      tableIndex,
      isBlank: firstFilled < 0,
    };
  }

  private moveTo(row: QueuedRow): true {
    this.cursor = cursorOn(row, this.replay);
    this.section = row.section;
    this.rowIndex = row.index;
    this.tableIndex = row.tableIndex;
    this.screen();
    return true;
  }
}

function startUnder(header: HeaderRow | undefined): TableStart {
  return { header, titles: [], rowsBelow: [], isGuessed: false };
}

function leftOutTest(options: TableOptions): ((row: Cursor) => boolean) | undefined {
  const lines = options[leftOutLines];
  const skipIf = options.skipIf?.bind(options);
  if (!lines && !skipIf) return undefined;
  return (row) => lines?.has(row.line) || (skipIf !== undefined && isSkipped(skipIf, row));
}

function isSkipped(skipIf: (cells: string[]) => unknown, row: Cursor): boolean {
  const verdict = skipIf(cellsOf(row) as string[]);
  if (!isThenable(verdict)) return Boolean(verdict);
  verdict.then(undefined, () => {});
  throw new SchemaError(
    'skipIf returned a promise, which would skip every row; use filter() of an async sequence',
  );
}

function sizeOf({ cells }: HeldRow): number {
  let size = 0;
  for (const cell of cells.map(plainCell)) size += CELL_SIZE + (typeof cell === 'string' ? cell.length : 0);
  return size;
}
