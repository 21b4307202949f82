import { type Doubt, doubtOf } from '../doubts';
import { RowError } from '../errors';
import type { Fault } from '../messages/english';
import type { ConformOptions } from '../plan/conform-options';
import { childrenOf, columnsOf, type Plan, restOf, widthFor } from '../plan/plan';
import { cellsOf, type Cursor, plainCell } from '../rows/cursor';
import { labelOf } from '../schema/blueprint';
import { isThenable } from '../sequence/run';
import { cursorOn, type HeaderRow, type HeldRow } from '../table/header-row';
import { bindPlan } from './bind-plan';
import { recordFaults } from './callbacks';
import type { ColumnHistory } from './cell-doubts';
import { silentDoubts } from './doubt-reporter';
import { ABSENT, type Binding, type Draft, indexIn, positionsOf, type RecordBuilder } from './field-reader';
import { IssueList, type Subject } from './issue-list';

/** Makes a record or an error of each data row under one header. */
export class RowMapper {
  readonly header: HeaderRow | undefined;
  private readonly binding: Binding;
  private readonly issues: IssueList;
  private readonly build: RecordBuilder;
  private readonly widths: WidthCheck;

  /** `previous` is the mapper that this one takes over from in the same run. */
  constructor(
    private readonly plan: Plan,
    private readonly options: ConformOptions,
    shared: Pick<Binding, 'header' | 'found' | 'blanks' | 'doubts'>,
    previous?: RowMapper,
  ) {
    const { context, create, strict = false, allowExtraCells = false } = options;
    this.header = shared.header;
    this.issues = new IssueList(this.header?.names, options);
    const positions = columnsOf(plan).flatMap((column) => positionsOf(column, shared));
    const histories = previous?.binding.histories ?? new Map<string, ColumnHistory>();
    this.binding = {
      ...shared,
      context,
      strict,
      issues: this.issues,
      positions,
      histories,
      group: { rows: [], childRows: [] },
    };
    this.build = bindPlan(plan, this.binding, create);
    this.widths = new WidthCheck(plan, this.binding, allowExtraCells, previous?.widths);
  }

  /** Whether the current row has no issue. If it has, `takeError` must be called. */
  get isGood(): boolean {
    return this.issues.isEmpty;
  }

  /** The currency sign that a column has begun with, if it has shown one. */
  firstUnit(path: string): string | undefined {
    return this.binding.histories.get(path)?.firstUnit;
  }

  /** The record of the cursor's row, which has holes if the row is bad. */
  map(row: Cursor): Draft {
    return row.width === this.widths.usual ? this.build(row) : this.mapOtherWidth(row);
  }

  /** The record of several rows. `first` is a cursor on the first of them. */
  mapGroup(first: Cursor, rows: readonly HeldRow[]): Draft {
    const { widths } = this;
    for (const held of rows) {
      if (held.cells.length === widths.usual) continue;
      widths.checkShort(cursorOn(held));
      widths.checkWide(cursorOn(held));
    }
    this.binding.group.rows = rows;
    return this.build(first);
  }

  /** The row of each child of the last record. */
  get childRows(): readonly HeldRow[] {
    return this.binding.group.childRows;
  }

  /** Notes an issue of the record that is mapped next. */
  addIssue(fault: Fault, subject: Subject): void {
    this.issues.add(fault, subject);
  }

  private mapOtherWidth(row: Cursor): Draft {
    this.widths.checkShort(row);
    const record = this.build(row);
    this.widths.checkWide(row);
    return record;
  }

  /** Notes a doubt about the row that is mapped next, which shows in its cell at `column`. */
  raise(doubt: Doubt, row: Cursor, column: number): void {
    this.binding.doubts.raiseInRow(doubt, { line: row.line, column, value: row.cell(column) }, this.issues);
  }

  /** Runs the option `validate` if the row is good so far. A promise must settle before the cursor moves. */
  validate(row: Cursor, record: object, mayWait: boolean): PromiseLike<void> | undefined {
    if (!this.isGood) return undefined;
    const fail = (cause: unknown): void => this.issues.addThrown('validate', { line: row.line }, cause);
    try {
      const verdicts = this.options.validate!(record, this.options.context);
      if (mayWait && isThenable(verdicts)) {
        return verdicts.then((settled) => this.addVerdicts(row, settled)).then(undefined, fail);
      }
      this.addVerdicts(row, verdicts);
    } catch (cause) {
      fail(cause);
    }
    return undefined;
  }

  /** The error of the current row, which is bad. */
  takeError(row: Cursor): RowError {
    const issues = this.issues.take();
    const { rows } = this.binding.group;
    if (rows.length === 0) return new RowError(row.line, cellsOf(row), issues);
    return new RowError(
      row.line,
      cellsOf(row),
      issues.sort((a, b) => a.line - b.line),
      shownRows(rows),
    );
  }

  private addVerdicts(row: Cursor, verdicts: unknown): void {
    for (const { path, value, params } of recordFaults(verdicts)) {
      const { rule } = params;
      const subject = { ...this.subjectAt(row, path), value };
      this.issues.add({ kind: 'invalid-record', params }, subject, rule === undefined ? {} : { rule });
    }
  }

  private subjectAt(first: Cursor, given: string | undefined): Subject {
    if (given === undefined) return { line: first.line };
    // class-validator names a child by its index, as in `lines.0.qty`.
    const [, owner, index, rest] = /^([^.]+)\.(\d+)(.*)$/.exec(given) ?? [];
    const child = owner === childrenOf(this.plan)?.property ? this.childRows.at(Number(index)) : undefined;
    const [row, path] = child ? [cursorOn(child), owner + rest] : [first, given];
    const column = columnsOf(this.plan).find((each) => each.path === path);
    const position = column && positionsOf(column, this).find((each) => each !== ABSENT);
    const field = { path, label: labelOf(this.plan.blueprint.model, path) };
    return { line: row.line, field, column: position === undefined ? undefined : indexIn(row, position) };
  }
}

/** The rows of a record as its error shows them. */
export function shownRows(rows: readonly HeldRow[]): RowError['rows'] {
  return rows.map(({ line, cells }) => ({ line, cells: cells.map(plainCell) }));
}

/** A mapper for a second look at rows. It reports nothing, and makes plain objects. */
export function silentMapper(
  plan: Plan,
  { context }: ConformOptions,
  { header, found, blanks }: Pick<Binding, 'header' | 'found' | 'blanks'>,
): RowMapper {
  const blueprint = { ...plan.blueprint, model: undefined };
  return new RowMapper(
    { ...plan, blueprint },
    { context, allowExtraCells: true },
    { header, found, blanks, doubts: silentDoubts() },
  );
}

/** Finds the rows that are cut short, or shifted by an unquoted separator. */
class WidthCheck {
  /** The width of the last row that needed no note, so that the next row of that width needs no check. */
  usual = -1;
  /** The width of the first row of data. */
  private firstWidth: number | undefined;
  private readonly neededWidth: number;
  /** Only a row that is wider than this can have extra cells. */
  private readonly headerWidth: number;
  /** The header's width without the blank names at its end, which a trailing separator leaves. */
  private readonly namedWidth: number;
  private readonly isNamed: boolean;
  private readonly readsFromEnd: boolean;

  constructor(
    plan: Plan,
    private readonly binding: Binding,
    allowExtraCells: boolean,
    previous: WidthCheck | undefined,
  ) {
    const { header, found, positions } = binding;
    const lastNamed = header?.names.findLastIndex(Boolean) ?? -1;
    const readsUnnamed = columnsOf(plan).some(({ places }) =>
      places.some((place) => typeof place === 'number'),
    );
    this.firstWidth = previous?.firstWidth;
    this.isNamed = plan.readsHeader;
    this.readsFromEnd = positions.some((position) => position < 0);
    this.headerWidth = header && !allowExtraCells ? header.names.length : ABSENT;
    this.namedWidth = readsUnnamed ? this.headerWidth : lastNamed + 1;
    const read = [
      ...positions.filter((position) => position !== ABSENT),
      ...(restOf(plan) && header ? [lastNamed] : []),
    ];
    // A sheet stores no blank cells, so none of its rows is cut short.
    const needed = found.kind === 'workbook' ? 0 : widthFor(read);
    // Where extra cells are allowed, a row need not have them.
    this.neededWidth = header && allowExtraCells ? Math.min(needed, header.names.length) : needed;
  }

  /** Raises a doubt if the row ends before a cell that is read. */
  checkShort(row: Cursor): void {
    const { blanks, issues } = this.binding;
    if (row.width >= this.neededWidth || blanks.firstFilled(row) < 0) return;
    this.binding.doubts.raiseInRow(
      doubtOf('short-row', { width: row.width, needed: this.neededWidth }),
      { line: row.line },
      issues,
    );
  }

  /** Notes an issue for a filled cell beyond the header, or a doubt for a row that is only wider than the others. */
  checkWide(row: Cursor): void {
    const { width, line } = row;
    const { blanks, issues } = this.binding;
    if (width <= this.headerWidth) {
      this.firstWidth ??= width;
      if (width >= this.neededWidth) this.usual = width;
      return;
    }
    const column = this.isNamed ? blanks.firstFilled(row, this.namedWidth) : -1;
    if (column >= 0) return this.addExtraCell(row, column);
    const widest = Math.max(this.headerWidth, (this.firstWidth ??= width));
    if (width > widest && !this.readsFromEnd && blanks.firstFilled(row) >= 0) {
      this.binding.doubts.raiseInRow(doubtOf('wide-row', { width, usual: widest }), { line }, issues);
    }
  }

  private addExtraCell(row: Cursor, column: number): void {
    const value = plainCell(row.cell(column));
    const params = { value, headerWidth: this.namedWidth };
    this.binding.issues.add({ kind: 'extra-cell', params }, { line: row.line, column, value });
  }
}
