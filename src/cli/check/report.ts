import type { RowError } from '../../errors';
import { printable } from '../../printable';
import { attributes } from '../../schema/attributes';
import type { Lined } from '../../sequence/base-sequence';
import { flagHint } from '../flag-hint';
import { plural } from '../plural';
import { ProblemGroups } from './problem-groups';
import { recordTable } from './record-table';

const SHOWN_RECORDS = 5;

/** What `check` has to say of one run. Its size does not grow with the file. */
export class Report {
  readonly problems = new ProblemGroups();
  readonly warnings: string[] = [];
  /** The rows that `--skip-if` left out. */
  skipped = 0;
  private readonly advice: string[] = [];
  private recordCount = 0;
  private readonly firstRecords: Lined<Record<string, unknown>>[] = [];

  /** The data rows so far. */
  get rowCount(): number {
    return this.recordCount + this.problems.badRows + this.skipped;
  }

  /** `mayBeHeader` says that nothing has told the run of a header row. */
  addError(error: RowError, mayBeHeader: boolean): void {
    const isUnnamed = error.issues.every(
      ({ column, header }) => column !== undefined && header === undefined,
    );
    if (this.rowCount === 0 && mayBeHeader && isUnnamed) {
      this.advice.push(`If line ${error.line} is a header, add --skip-first.`);
    }
    this.problems.add(error);
  }

  addRecord(line: number, record: object): void {
    if (this.recordCount++ < SHOWN_RECORDS)
      this.firstRecords.push({ line, record: { ...attributes(record) } });
  }

  /** The first records, in lines of at most `room` characters. */
  table(room: number): string[] {
    return this.recordCount === 0 ? [] : [...recordTable(this.firstRecords, room), ''];
  }

  /** The problems, the warnings and the counts. */
  summary({ isComplete }: { isComplete: boolean }): string[] {
    const problems = this.problems.report();
    const warnings = this.warnings.map((warning) => `Warning: ${printable(warning, Infinity)}`);
    const notes = [...warnings, ...this.advice, ...flagHint([...problems, ...warnings])];
    const { badRows, issueCount } = this.problems;
    const counts = [
      plural(this.recordCount, 'record'),
      plural(badRows, 'bad row') + (badRows > 0 ? ` with ${plural(issueCount, 'problem')}` : ''),
      ...(this.skipped > 0 ? [plural(this.skipped, 'skipped row')] : []),
    ];
    const read = `${plural(this.rowCount, 'row')} read${isComplete ? '' : ' before the error'}`;
    return [...problems, ...notes, ...(notes.length > 0 ? [''] : []), `${read}: ${counts.join(', ')}`];
  }
}
