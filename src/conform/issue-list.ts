import type { Refusal } from '../convert/refusal';
import type { Issue, IssueCode } from '../errors';
import { messageOf, shown } from '../printable';
import { plainCell } from '../rows/cells';

/** What an issue is about. */
export interface Subject {
  line: number;
  column?: number;
  /** The field, if it is about one. */
  field?: { readonly path: string; readonly label: string };
  value?: unknown;
}

/** Gathers the issues of the row at hand. It is the one place where their messages are made. */
export class IssueList {
  private issues: Issue[] = [];

  constructor(private readonly headers: readonly string[] = []) {}

  get isEmpty(): boolean {
    return this.issues.length === 0;
  }

  /** Gives the issues, and starts on the next row. */
  take(): Issue[] {
    return this.issues.splice(0);
  }

  /** Notes an issue. `complaint` must be safe to print. */
  add(code: IssueCode, { line, column, field, value }: Subject, complaint: string): Issue {
    const header = (column !== undefined && this.headers[column]) || undefined;
    const cell = column === undefined ? '' : `, column ${header === undefined ? column : shown(header)}`;
    const message = `line ${line}${cell}${field ? ` (${field.label})` : ''}: ${complaint}`;
    const issue = { code, line, column, header, property: field?.path, value: plainCell(value), message, reason: complaint };
    this.issues.push(issue);
    return issue;
  }

  /** Notes that a codec refused the subject's value. */
  addRefusal({ code, expected, advice }: Refusal, subject: Subject): void {
    this.add(
      code,
      subject,
      `expected ${expected}, got ${shown(plainCell(subject.value))}${advice ? `; ${advice}` : ''}`,
    );
  }

  /** Notes that the caller's function, named by `what`, threw. */
  addThrown(code: IssueCode, subject: Subject, what: string, cause: unknown): void {
    const on = subject.value === undefined ? '' : ` on ${shown(plainCell(subject.value))}`;
    const issue = this.add(code, subject, `${what} failed${on}: ${messageOf(cause)}`);
    Object.defineProperty(issue, 'cause', { value: cause });
  }
}
