import { RowError } from '../errors';
import type { DoubtReporter } from '../record/doubt-reporter';
import { ABSENT, positionsOf } from '../record/field-reader';
import { IssueList, type Subject } from '../record/issue-list';
import { shownRows } from '../record/row-mapper';
import type { RejectsFile } from '../rejects/rejects-file';
import { plainCell } from '../rows/cursor';
import { labelOf } from '../schema/blueprint';
import type { RowRefusal } from './database/refusals';
import type { EntityMapping, SchemaField } from './entity/mapping';
import { type ImportOptions, maxErrorsOf } from './import-options';
import type { BatchResults, FileRow, RowDoubt } from './rows';

/** How many bad rows a summary keeps. */
export const KEPT_ERRORS = 100;

/** Counts the bad rows of an import, ties each refusal to its cell, and reports them. */
export class BadRows {
  count = 0;
  issueCount = 0;
  readonly first: RowError[] = [];

  constructor(
    private readonly mapping: EntityMapping,
    private readonly options: ImportOptions,
    private readonly doubts: DoubtReporter,
    private readonly rejects: RejectsFile | undefined,
  ) {}

  /** How many more the import allows. */
  get allowance(): number {
    return maxErrorsOf(this.options) - this.count;
  }

  /** Reports those of the rows that are bad, and throws the one that is too many. */
  async report(rows: readonly FileRow[], results: BatchResults): Promise<void> {
    this.rejects?.check();
    for (const row of rows) {
      const result = results.of(row);
      const error = result?.outcome === 'rejected' ? this.errorOf(row, result.refusals) : row.record;
      if (!(error instanceof RowError)) continue;
      if (++this.count <= KEPT_ERRORS) this.first.push(error);
      this.issueCount += error.issues.length;
      await this.rejects?.add(row, error);
      await this.options.onError?.(error);
      if (this.allowance < 0) throw error;
    }
  }

  /** Warns of a doubt about a row that was written. */
  warn(row: FileRow, about: RowDoubt): void {
    this.doubts.raiseInRow(about.fault, this.subjectOf(row, about), new IssueList(row.header?.names));
    this.doubts.deliver();
  }

  private errorOf(row: FileRow, refusals: readonly RowRefusal[]): RowError {
    const issues = new IssueList(row.header?.names, this.options);
    for (const refusal of refusals) {
      const { fault, isRelated, cause } = refusal;
      const subject = this.subjectOf(row, refusal);
      if ('code' in fault) {
        this.doubts.raiseInRow(fault, subject, issues);
        continue;
      }
      if (fault.kind === 'required') {
        issues.addRequired(subject);
        continue;
      }
      const params = { ...fault.params, value: subject.value, ...(isRelated && { isRelated }) };
      const issue = issues.add({ ...fault, params } as typeof fault, subject);
      // A database's error holds SQL and the values of other rows, so it stays off the issue, which may be shown.
      if (issue.code !== 'database') setCause(issue, cause);
    }
    return setCause(
      new RowError(row.line, row.cells.map(plainCell), issues.take(), row.rows && shownRows(row.rows.all)),
      refusals.at(-1)?.cause,
    );
  }

  /** Traces columns or a property back to a cell. Of several columns, the first that the file has is to blame. */
  private subjectOf(row: FileRow, about: Omit<RowRefusal, 'fault'>): Subject {
    const { header } = row;
    const { line, cells } = about.child ?? row;
    const mapping = (about.child && this.mapping.children?.mapping) ?? this.mapping;
    const indexOf = (field: SchemaField | undefined): number | undefined => {
      const at =
        field?.kind === 'column' ? positionsOf(field, { header }).find((each) => each !== ABSENT) : undefined;
      return at !== undefined && at < 0 ? cells.length + at : at;
    };
    const { columns = [] } = about;
    const own = columns.filter((each) => !mapping.scope.values.has(each));
    const column =
      [...own, ...columns].find((each) => indexOf(mapping.fieldOf(each)) !== undefined) ?? columns.at(0);
    const path = about.property ?? column?.propertyPath;
    if (path === undefined) return { line };
    const field = column ? mapping.fieldOf(column) : mapping.fields.get(path);
    const index = indexOf(field);
    return {
      line,
      column: index,
      field: field ?? { path, label: labelOf(mapping.plan.blueprint.model, path) },
      value: about.value ?? (index === undefined ? undefined : plainCell(cells[index])),
    };
  }
}

function setCause<Owner extends object>(owner: Owner, cause: unknown): Owner {
  return cause === undefined ? owner : Object.defineProperty(owner, 'cause', { value: cause });
}
