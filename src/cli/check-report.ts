import { printable, shown } from '../printable';
import { attributes } from '../schema/attributes';
import type { Lined } from '../sequence/sequence';
import { recordTable } from './record-table';
import { plural } from './terminal';
import type { ConformWarning } from '../doubts';
import { faultOf, type Issue, type RowError } from '../errors';
import { optionsNamedBy } from '../messages/english';
import { flagHints } from './flags';

const SHOWN_RECORDS = 5;

const EXAMPLES = 3;
// A model's own messages can differ in every row, so both are limited to keep memory flat.
const CAUSES_IN_COLUMN = 10;
const MAX_COLUMNS = 1000;
const MESSAGE_LENGTH = 1000;
/** The values inside a model's own text, which differ from row to row. */
const QUOTES_AND_NUMBERS = /"[^"]*"|\d+/g;

/** What `check` has to say of one run. Its size does not grow with the file. */
export class CheckReport {
  readonly issues = new IssueGroups();
  readonly warnings: ConformWarning[] = [];
  /** The rows that `--skip-if` left out. */
  skipped = 0;
  private readonly advice: string[] = [];
  private recordCount = 0;
  private readonly firstRecords: Lined<Record<string, unknown>>[] = [];

  /** The data rows so far. */
  get rowCount(): number {
    return this.recordCount + this.issues.badRows + this.skipped;
  }

  /** `mayBeHeader` says that no flag has declared a header row. */
  addError(error: RowError, mayBeHeader: boolean): void {
    const isUnnamed = error.issues.every(
      ({ column, header }) => column !== undefined && header === undefined,
    );
    if (this.rowCount === 0 && mayBeHeader && isUnnamed) {
      this.advice.push(`If line ${error.line} is a header, add --skip-first.`);
    }
    this.issues.add(error);
  }

  addRecord(line: number, record: object): void {
    if (this.recordCount++ < SHOWN_RECORDS)
      this.firstRecords.push({ line, record: { ...attributes(record) } });
  }

  /** The first records, in lines of at most `room` characters. */
  table(room: number): string[] {
    return this.recordCount === 0 ? [] : [...recordTable(this.firstRecords, room), ''];
  }

  /** The issues, the warnings and the counts. */
  summary({ isComplete }: { isComplete: boolean }): string[] {
    const issues = this.issues.report();
    const warnings = this.warnings.map(({ message }) => `Warning: ${printable(message, Infinity)}`);
    const notes = [...warnings, ...this.advice, ...flagHints([...this.issues.examples, ...this.warnings])];
    const { badRows, issueCount } = this.issues;
    const counts = [
      plural(this.recordCount, 'record'),
      plural(badRows, 'bad row') + (badRows > 0 ? ` with ${plural(issueCount, 'problem')}` : ''),
      ...(this.skipped > 0 ? [plural(this.skipped, 'skipped row')] : []),
    ];
    const read = `${plural(this.rowCount, 'row')} read${isComplete ? '' : ' before the error'}`;
    return [...issues, ...notes, ...(notes.length > 0 ? [''] : []), `${read}: ${counts.join(', ')}`];
  }
}

interface IssueGroup {
  readonly code: string;
  readonly examples: Issue[];
  count: number;
}

interface ColumnIssues {
  readonly title: string;
  readonly position: number;
  readonly causes: Map<string, IssueGroup>;
}

/** Counts a run's issues by column and cause, and keeps the first few of each. */
class IssueGroups {
  badRows = 0;
  issueCount = 0;
  private readonly columns = new Map<string, ColumnIssues>();

  add({ issues }: RowError): void {
    this.badRows++;
    for (const issue of issues) {
      this.issueCount++;
      const group = this.groupOf(issue);
      if (group.count++ < EXAMPLES) group.examples.push(issue);
    }
  }

  /** The issues that the report shows. */
  get examples(): Issue[] {
    return [...this.columns.values()].flatMap(({ causes }) =>
      [...causes.values()].flatMap(({ examples }) => examples),
    );
  }

  /** The lines of the report: columns in the file's order, and in each the commonest cause first. */
  report(): string[] {
    return [...this.columns.values()]
      .sort((a, b) => a.position - b.position)
      .flatMap(({ title, causes }) =>
        [...causes.values()]
          .sort((a, b) => b.count - a.count)
          .flatMap(({ code, count, examples }) => [
            `${title}: ${code}, ${plural(count, 'time')}`,
            ...examples.map(({ message }) => `  ${printable(message, MESSAGE_LENGTH)}`),
            ...(count > examples.length
              ? [`  and ${(count - examples.length).toLocaleString('en-US')} more`]
              : []),
            '',
          ]),
      );
  }

  private groupOf(issue: Issue): IssueGroup {
    const { causes } = this.columnOf(issue);
    let cause = causeOf(issue);
    const isOneTooMany = !causes.has(cause) && causes.size >= CAUSES_IN_COLUMN;
    if (isOneTooMany) cause = '';
    let group = causes.get(cause);
    if (!group) {
      group = { code: isOneTooMany ? 'other causes' : issue.code, examples: [], count: 0 };
      causes.set(cause, group);
    }
    return group;
  }

  private columnOf({ property, header, column }: Issue): ColumnIssues {
    const isOneTooMany = !this.columns.has(`.${property}`) && this.columns.size >= MAX_COLUMNS;
    const key = property === undefined ? 'row' : isOneTooMany ? 'other' : `.${property}`;
    let issues = this.columns.get(key);
    if (!issues) {
      const isOwn = key.startsWith('.');
      const cell = header === undefined ? column : shown(header);
      const name = printable(property ?? '');
      const ownTitle = cell === undefined ? `Property ${name}` : `Column ${cell} (${name})`;
      issues = {
        title: isOwn ? ownTitle : key === 'row' ? 'Whole row' : 'Other columns',
        position: (isOwn ? column : undefined) ?? Number.MAX_SAFE_INTEGER,
        causes: new Map(),
      };
      this.columns.set(key, issues);
    }
    return issues;
  }
}

/** What the issues of one group share: their kind and remedy and, where a model's own code refused the row, its text. */
function causeOf(issue: Issue): string {
  const fault = faultOf(issue);
  if (!fault) return issue.code;
  const isOfModel = issue.code === 'preprocess' || issue.code === 'validation';
  const { callback = '', text = fault.privateText ?? '' } = isOfModel
    ? (fault.params as Partial<Record<string, string>>)
    : {};
  return [fault.kind, ...optionsNamedBy(fault), callback, text.replace(QUOTES_AND_NUMBERS, '')].join();
}
