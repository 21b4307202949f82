import type { Doubt } from '../doubts';
import { RowError } from '../errors';
import { cellsOf } from '../rows/cells';
import type { Cursor } from '../rows/cursor';
import { labelOf } from '../schema/blueprint';
import { isThenable } from '../sequence/run';
import { bindPlan } from './build/bind-plan';
import { recordFaults } from './build/callbacks';
import { type Binding, type Draft, indexIn } from './build/field-reader';
import { ABSENT, positionsOf } from './build/positions';
import type { RecordBuilder } from './build/record-start';
import type { ConformOptions } from './conform-options';
import type { ColumnUnits } from './doubts/number-doubts';
import type { HeaderRow } from './headers/header-row';
import { IssueList, type Subject } from './issue-list';
import { columnsOf, type Plan } from './plan';
import { WidthCheck } from './width-check';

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
    ofRun: Pick<Binding, 'header' | 'found' | 'blanks' | 'doubts'>,
    previous?: RowMapper,
  ) {
    const { context, create, strict = false, allowExtraCells = false, formatIssue } = options;
    this.header = ofRun.header;
    this.issues = new IssueList(this.header?.names, formatIssue);
    const positions = columnsOf(plan).flatMap((column) => positionsOf(column, ofRun));
    const units = previous?.binding.units ?? new Map<string, ColumnUnits>();
    this.binding = { ...ofRun, context, strict, issues: this.issues, positions, units };
    this.build = bindPlan(plan, this.binding, create);
    this.widths = new WidthCheck(plan, this.binding, allowExtraCells, previous?.widths);
  }

  /** Whether the row at hand has no issue. If it has, `takeError` must be called. */
  get isGood(): boolean {
    return this.issues.isEmpty;
  }

  /** The currency sign that a column has begun with, if it has shown one. */
  firstUnit(path: string): string | undefined {
    return this.binding.units.get(path)?.first;
  }

  /** The record of the cursor's row, which has holes if the row is bad. */
  map(row: Cursor, isFirstBare = false): Draft {
    return row.width === this.widths.usual ? this.build(row, isFirstBare) : this.mapOtherWidth(row);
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
      const problems = this.options.validate!(record, this.options.context);
      if (mayWait && isThenable(problems)) {
        return problems.then((settled) => this.addProblems(row, settled)).then(undefined, fail);
      }
      this.addProblems(row, problems);
    } catch (cause) {
      fail(cause);
    }
    return undefined;
  }

  /** The error of the bad row at hand. */
  takeError(row: Cursor): RowError {
    return new RowError(row.line, cellsOf(row), this.issues.take());
  }

  private addProblems(row: Cursor, problems: unknown): void {
    for (const { path, value, params } of recordFaults(problems)) {
      const { rule } = params;
      const subject = { ...this.subjectAt(row, path), value };
      this.issues.addFault({ kind: 'invalid-record', params }, subject, rule === undefined ? {} : { rule });
    }
  }

  private subjectAt(row: Cursor, path: string | undefined): Subject {
    if (path === undefined) return { line: row.line };
    const column = columnsOf(this.plan).find((each) => each.path === path);
    const position = column && positionsOf(column, this).find((each) => each !== ABSENT);
    const field = { path, label: labelOf(this.plan.blueprint.model, path) };
    return { line: row.line, field, column: position === undefined ? undefined : indexIn(row, position) };
  }
}
