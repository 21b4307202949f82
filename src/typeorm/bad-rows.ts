import type { Doubt } from '../doubts';
import { RowError } from '../errors';
import { shown } from '../printable';
import type { DoubtReporter } from '../record/doubt-reporter';
import { IssueList } from '../record/issue-list';
import type { RejectsFile } from '../rejects/rejects-file';
import { plainCell } from '../rows/cursor';
import type { EntityMapping } from './entity/entity-mapping';
import { type ImportOptions, maxErrorsOf } from './import-options';
import type { Fault, PendingRow } from './pending-row';
import { subjectOf } from './subject-of';

/** How many bad rows a summary keeps. */
export const KEPT_ERRORS = 100;

/** Counts the bad rows of an import and tells everyone who asked for them. */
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
  async report(rows: readonly PendingRow[]): Promise<void> {
    this.rejects?.check();
    for (const row of rows) {
      const { fault } = row;
      if (fault === undefined) continue;
      const error = fault instanceof RowError ? fault : this.errorOf(row, fault);
      if (++this.count <= KEPT_ERRORS) this.first.push(error);
      this.issueCount += error.issues.length;
      await this.rejects?.add(row, error);
      await this.options.onError?.(error);
      if (this.allowance < 0) throw error;
    }
  }

  /** Warns of a doubt about the key of a row that was written. */
  warn(row: PendingRow, doubt: Doubt): void {
    if (this.doubts.warnings.some(({ code }) => code === doubt.code)) return;
    const subject = subjectOf(this.mapping, row, { column: this.mapping.upsertKey?.columns[0] });
    this.doubts.raiseInRow(doubt, subject, new IssueList(row.header?.names));
    this.doubts.deliver();
  }

  private errorOf(row: PendingRow, last: Fault): RowError {
    const faults = [last];
    while (faults[0].earlier) faults.unshift(faults[0].earlier);
    const { line, cells, header } = row;
    const issues = new IssueList(header?.names, this.options.formatIssue);
    for (const fault of faults) {
      const subject = subjectOf(this.mapping, row, fault);
      if (fault.doubt && this.doubts.raiseInRow(fault.doubt, subject, issues)) continue;
      const { value } = subject;
      const got = value === undefined || value === null || value === '' ? '' : ` (got ${shown(value)})`;
      const issue = issues.add(fault.code, subject, fault.complaint + got, {
        reason: fault.reason ?? fault.complaint,
      });
      // A database's error holds SQL and the values of other rows, so it stays off the issue, which may be shown.
      if (fault.code !== 'database') setCause(issue, fault.cause);
    }
    return setCause(new RowError(line, cells.map(plainCell), issues.take()), last.cause);
  }
}

function setCause<Owner extends object>(owner: Owner, cause: unknown): Owner {
  return cause === undefined ? owner : Object.defineProperty(owner, 'cause', { value: cause });
}
