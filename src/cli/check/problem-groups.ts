import type { Issue, RowError } from '../../errors';
import { printable, shown } from '../../printable';
import { plural } from '../plural';

const EXAMPLES = 3;
// A model's own messages can differ in every row, so both are limited to keep memory flat.
const CAUSES_IN_COLUMN = 10;
const MOST_COLUMNS = 1000;
const MESSAGE_LENGTH = 1000;
/** The place that starts a message, and the values inside it. */
const PARTICULARS = /^line \d+(?:, column (?:\d+|".*?"))?(?: \(.*?\))?: |got ".*?"(?=; |\)?$)|"[^"]*"|\d+/g;

interface Group {
  readonly code: string;
  readonly examples: string[];
  count: number;
}

interface ColumnProblems {
  readonly title: string;
  readonly position: number;
  readonly causes: Map<string, Group>;
}

/** Counts a run's issues by column and cause, and keeps the first few of each. */
export class ProblemGroups {
  badRows = 0;
  issueCount = 0;
  private readonly columns = new Map<string, ColumnProblems>();

  add({ issues }: RowError): void {
    this.badRows++;
    for (const issue of issues) {
      this.issueCount++;
      const group = this.groupOf(issue);
      if (group.count++ < EXAMPLES) group.examples.push(printable(issue.message, MESSAGE_LENGTH));
    }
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
            ...examples.map((example) => `  ${example}`),
            ...(count > examples.length
              ? [`  and ${(count - examples.length).toLocaleString('en-US')} more`]
              : []),
            '',
          ]),
      );
  }

  private groupOf(issue: Issue): Group {
    const { causes } = this.columnOf(issue);
    let cause = `${issue.code} ${issue.message.replace(PARTICULARS, '')}`;
    const isOneTooMany = !causes.has(cause) && causes.size >= CAUSES_IN_COLUMN;
    if (isOneTooMany) cause = '';
    let group = causes.get(cause);
    if (!group) {
      group = { code: isOneTooMany ? 'other causes' : issue.code, examples: [], count: 0 };
      causes.set(cause, group);
    }
    return group;
  }

  private columnOf({ property, header, column }: Issue): ColumnProblems {
    const isOneTooMany = !this.columns.has(`.${property}`) && this.columns.size >= MOST_COLUMNS;
    const key = property === undefined ? 'row' : isOneTooMany ? 'other' : `.${property}`;
    let problems = this.columns.get(key);
    if (!problems) {
      const isOwn = key.startsWith('.');
      const cell = header === undefined ? column : shown(header);
      const name = printable(property ?? '');
      const ownTitle = cell === undefined ? `Property ${name}` : `Column ${cell} (${name})`;
      problems = {
        title: isOwn ? ownTitle : key === 'row' ? 'Whole row' : 'Other columns',
        position: (isOwn ? column : undefined) ?? Number.MAX_SAFE_INTEGER,
        causes: new Map(),
      };
      this.columns.set(key, problems);
    }
    return problems;
  }
}
