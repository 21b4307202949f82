import { type ConformistError, type Issue, RowError } from '../errors';

const LISTED_ISSUES = 100;

/** Counts bad rows and keeps their first issues, in memory that does not grow with the file. */
export class IssueReport {
  /** The first issues. */
  readonly issues: Issue[] = [];
  /** How many issues there were. */
  total = 0;
  /** How many bad rows there were. */
  rows = 0;

  add({ issues }: RowError): void {
    this.rows++;
    this.total += issues.length;
    this.issues.push(...issues.slice(0, LISTED_ISSUES - this.issues.length));
  }
}

/** The bad rows that an error tells of: itself, or all that `importRows` had met when it threw it. */
export function reportOf(
  error: ConformistError & { rowErrors?: RowError[]; rejected?: number; issueCount?: number },
): IssueReport {
  const { rowErrors = error instanceof RowError ? [error] : [], rejected = rowErrors.length } = error;
  const report = new IssueReport();
  for (const rowError of rowErrors) report.add(rowError);
  report.total = error.issueCount ?? report.total;
  report.rows = rejected;
  return report;
}
