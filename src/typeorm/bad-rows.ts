import { positionsOf } from '../conform/build/bind-plan';
import { ABSENT } from '../conform/build/column-reader';
import { IssueList } from '../conform/issue-list';
import { RowError } from '../errors';
import { shown } from '../printable';
import { plainCell } from '../rows/cells';
import type { EntityMapping } from './entity/entity-mapping';
import type { ImportOptions } from './import-options';
import type { Fault, PendingRow } from './pending-row';
import type { RejectsFile } from '../rejects/rejects-file';

/** How many bad rows a summary keeps. */
export const KEPT_ERRORS = 100;

/** Counts the bad rows of an import and tells everyone who asked for them. */
export class BadRows {
  count = 0;
  issueCount = 0;
  readonly first: RowError[] = [];

  constructor(
    private readonly mapping: EntityMapping,
    private readonly maxErrors: number,
    private readonly options: ImportOptions,
    private readonly rejects: RejectsFile | undefined,
  ) {}

  /** How many more the import bears. */
  get allowance(): number {
    return this.maxErrors - this.count;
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

  private errorOf({ line, cells, header }: PendingRow, { code, complaint, column, cause }: Fault): RowError {
    const planned = column && this.mapping.fieldOf(column);
    const field = planned ?? (column && this.mapping.nameOf(column));
    const position =
      planned?.kind === 'column' ? positionsOf(planned, { header }).find((at) => at !== ABSENT) : undefined;
    const index = position !== undefined && position < 0 ? cells.length + position : position;
    const value = index === undefined ? undefined : plainCell(cells[index]);
    const issues = new IssueList(header?.names);
    const got = value === undefined || value === null || value === '' ? '' : ` (got ${shown(value)})`;
    const issue = issues.add(code, { line, column: index, field, value }, complaint + got);
    const error = new RowError(line, cells.map(plainCell), issues.take());
    // A database's error holds SQL and the values of other rows, so it stays off the issue, which may be shown.
    const owners = code === 'database' ? [error] : [error, issue];
    for (const owner of cause === undefined ? [] : owners)
      Object.defineProperty(owner, 'cause', { value: cause });
    return error;
  }
}
