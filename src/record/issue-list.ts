import type { Refusal } from '../convert/refusal';
import { type Issue, localized, SchemaError, withFault } from '../errors';
import { type Fault, sentencesOf } from '../messages/english';
import type { Callback } from '../messages/rows';
import type { IssueCode } from '../messages/wording';
import type { ConformOptions } from '../plan/conform-options';
import { messageOf, printable, publicTextOf, shown } from '../printable';
import { plainCell } from '../rows/cursor';

const FORMATTED_LENGTH = 2000;
const VALIDATORS: readonly Callback[] = ['validator', 'validate', 'assignment'];

/** What an issue is about. */
export interface Subject {
  line: number;
  column?: number;
  /** The field, if it is about one. */
  field?: { readonly path: string; readonly label: string; readonly type?: string };
  value?: unknown;
}

/** Gathers the issues of the current row, and has the catalogue word them. */
export class IssueList {
  private issues: Issue[] = [];

  constructor(
    private readonly headers: readonly string[] = [],
    private readonly wording: Pick<ConformOptions, 'formatIssue' | 'messages'> = {},
  ) {}

  get isEmpty(): boolean {
    return this.issues.length === 0;
  }

  /** Gives the issues, and starts on the next row. */
  take(): Issue[] {
    const issues = this.issues.splice(0);
    const { formatIssue, messages } = this.wording;
    if (messages) for (const issue of issues) localized(issue, messages);
    if (formatIssue) for (const issue of issues) issue.message = formatted(formatIssue(issue));
    return issues;
  }

  /** Where a subject is, as a message starts and as fields. */
  locate({ line, column, field }: Subject): {
    place: string;
    fields: Pick<Issue, 'line' | 'column' | 'header' | 'property'>;
  } {
    const header = (column !== undefined && this.headers[column]) || undefined;
    const cell = column === undefined ? '' : `, column ${header === undefined ? column : shown(header)}`;
    return {
      place: `line ${line}${cell}${field ? ` (${field.label})` : ''}`,
      fields: { line, column, header, property: field?.path },
    };
  }

  /** Notes an issue. `fields` are those that only some issues have. */
  add(fault: Fault, subject: Subject, fields: Partial<Issue> = {}): Issue {
    const { code, message, reason } = sentencesOf(fault);
    const { place, fields: location } = this.locate(subject);
    const issue = withFault(
      {
        code: code as IssueCode,
        ...location,
        value: plainCell(subject.value),
        message: `${place}: ${message}`,
        reason,
        ...fields,
      },
      fault,
    );
    this.issues.push(issue);
    return issue;
  }

  /** Notes that a codec refused the subject's value. */
  addRefusal(refusal: Refusal, subject: Subject): void {
    const { expected } = refusal;
    this.add(refusal.about(plainCell(subject.value)), subject, {
      ...(subject.field?.type && { expected: subject.field.type }),
      ...(typeof expected === 'object' && 'members' in expected && { allowed: expected.members }),
    });
  }

  /** Notes that a value is needed where the row has none. */
  addRequired(subject: Subject): void {
    const first = this.issues.at(0);
    // The key of a record of several rows may have been refused already.
    if (first?.code === 'required' && first.line === subject.line && first.property === subject.field?.path)
      return;
    const expected = subject.field?.type;
    this.add({ kind: 'required', params: {} }, subject, expected ? { expected } : {});
  }

  /** Notes that one of the caller's functions threw. */
  addThrown(callback: Callback, subject: Subject, cause: unknown): void {
    const kind = VALIDATORS.includes(callback) ? 'validator-threw' : 'callback-threw';
    const text = publicTextOf(cause);
    const params = { callback, value: plainCell(subject.value), text };
    const privateText = text === undefined ? messageOf(cause) : undefined;
    Object.defineProperty(this.add({ kind, params, privateText }, subject), 'cause', { value: cause });
  }
}

/** The caller's text may quote a cell as it is, and a message must be safe to print. */
function formatted(message: unknown): string {
  if (typeof message === 'string') return printable(message, FORMATTED_LENGTH);
  throw new SchemaError(`option "formatIssue" must give a string, and gave ${shown(message)}`);
}
