import { type Fault, type Messages, sentencesOf } from './messages/english';
import type { OptionKinds } from './messages/options';
import { SOURCE_REASONS, type SourceKinds } from './messages/sources';
import type { DoubtCode, HeaderErrorCode, IssueCode, SourceErrorCode } from './messages/wording';
import { printable, sentence, shown } from './printable';
import { isRecord } from './type-guards';

/** One fault of one row, as plain data. A field that does not apply is `undefined`. */
export interface Issue {
  code: IssueCode;
  /** The line where the row starts, the sheet's row number, or the position in an array, counted from 1. */
  line: number;
  /** The cell's position, counted from 0 as in `@Column`. */
  column?: number;
  /** The cell's header as the file spells it. */
  header?: string;
  /** The record's property; `address.zip` inside a nested model. */
  property?: string;
  /** What was refused. */
  value?: unknown;
  /** The place, the fault and its remedy, safe to print in a terminal. `formatIssue` may have made it. */
  message: string;
  /** One sentence for the person with the file. It names no class, property or option. */
  reason: string;
  /** A stable name for the sentence of `reason`, such as `'unique'`. */
  kind: string;
  /** The plain data that fill that sentence. */
  params: Record<string, unknown>;
  /** The column's type, such as `'integer'`, where the cell could not be read as that. */
  expected?: string;
  /** The values of the `enum` that the cell is not among. */
  allowed?: readonly unknown[];
  /** class-validator's key of the rule that failed, such as `'isEmail'`. */
  rule?: string;
  /** The doubt that `strict` made this issue of. */
  doubt?: DoubtCode;
  /** What a preprocessor or validator threw. It is not enumerable, so it stays out of JSON. */
  cause?: unknown;
}

/** The parent of every error that this package throws. */
export class ConformistError extends Error {
  override readonly name: string = 'ConformistError';

  constructor(
    /** The kind of fault, for programs to tell apart. */
    readonly code: string,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }
}

/** A declaration or an option is wrong: a fault of the program, not of the file. */
export class SchemaError extends ConformistError {
  override readonly name: string = 'SchemaError';
  declare readonly code: 'schema';

  constructor(message: string, options?: { cause?: unknown }) {
    super('schema', message, options);
  }
}

/** A header that the schema needs is missing, occurs twice or is in doubt, or `mapping` is wrong. */
export class HeaderError extends ConformistError {
  override readonly name: string = 'HeaderError';
  declare readonly code: HeaderErrorCode;
  /** The names that the file lacks. */
  readonly missing: string[];
  /** The headers of the row that came nearest. */
  readonly found: string[];
  /** The nearest header for each missing name that has one. */
  readonly suggestions: Record<string, string>;
  /** The line of `found`, if the input has a header row. */
  readonly line: number | undefined;
  /** What is wrong, for the person with the file. It names no class, property or option. */
  readonly reason: string;
  /** A stable name for that sentence, and the plain data that fill it. */
  readonly kind: string;
  readonly params: Record<string, unknown> = {};

  constructor(
    code: HeaderError['code'],
    message: string,
    details: Pick<HeaderError, 'missing' | 'found' | 'suggestions' | 'line'> & { reason?: string },
  ) {
    super(code, message);
    this.kind = code;
    this.missing = details.missing;
    this.found = details.found;
    this.suggestions = details.suggestions;
    this.line = details.line;
    this.reason = details.reason ?? sentence(message);
  }
}

const ISSUES_IN_MESSAGE = 10;
const MAX_REASON_LENGTH = 5000;

/** A row that gives no record, with every fault found in it. */
export class RowError extends ConformistError {
  override readonly name: string = 'RowError';
  declare readonly code: 'row';
  /** Every fault of the row. */
  readonly issues: Issue[];
  /** For a record of several rows, all of them. `line` and `cells` are those of the first. */
  declare readonly rows?: { line: number; cells: unknown[] }[];

  constructor(
    /** The line where the row starts, the sheet's row number, or the position in an array, counted from 1. */
    readonly line: number,
    /** The row as it was read. */
    readonly cells: unknown[],
    issues: (Omit<Issue, 'kind' | 'params'> & Partial<Issue>)[],
    rows?: RowError['rows'],
  ) {
    const messages = issues.slice(0, ISSUES_IN_MESSAGE).map((issue) => issue.message);
    if (issues.length > messages.length) messages.push(`and ${issues.length - messages.length} more`);
    super(
      'row',
      messages.join('\n'),
      issues.find((issue) => 'cause' in issue),
    );
    this.issues = issues as Issue[];
    if (rows) this.rows = rows;
  }
}

/** The input cannot be read on: its encoding, an unclosed quote, a limit, a damaged workbook. */
export class SourceError extends ConformistError {
  override readonly name: string = 'SourceError';
  declare readonly code: SourceErrorCode;
  /** Where reading stopped, if that is known. */
  readonly line: number | undefined;
  /** What is wrong, for the person with the file. It names no class, property or option. */
  readonly reason: string;
  /** A stable name for that sentence, and the plain data that fill it. */
  readonly kind: string;
  readonly params: Record<string, unknown> = {};

  constructor(
    code: SourceErrorCode,
    message: string,
    options: { line?: number; cause?: unknown; reason?: string } = {},
  ) {
    super(code, options.line === undefined ? message : `line ${options.line}: ${message}`, options);
    this.kind = code;
    this.line = options.line;
    this.reason = options.reason ?? SOURCE_REASONS[code];
  }
}

const faults = new WeakMap<object, Fault>();

/** Gives an issue, a warning or an error the `kind` and `params` of its fault. What is private stays off it. */
export function withFault<Report extends object>(
  report: Report,
  fault: Fault,
): Report & Pick<Issue, 'kind' | 'params'> {
  faults.set(report, fault);
  return Object.assign(report, { kind: fault.kind, params: fault.params as Issue['params'] });
}

/** What the option `messages` must be. A catalogue of a later release may have more kinds. */
export const MESSAGES_RULE = [
  "an object with a function for each kind, such as `de` of 'conformist-ts/messages'",
  (value: unknown) =>
    isRecord(value) && Object.values(value).every((each) => each === undefined || typeof each === 'function'),
] as const;

/** Gives an issue, a warning or an error the reason of a catalogue, if that has its kind. Anything else is left as it is. */
export function localized<Report>(report: Report, messages: Partial<Messages> | undefined): Report {
  const fault = messages && faults.get(report as object);
  const word = fault && (messages[fault.kind as keyof Messages] as ((params: object) => unknown) | undefined);
  if (!word || !('reason' in (report as object))) return report;
  const reason = word(fault.params);
  if (typeof reason !== 'string')
    throw new SchemaError(
      `option "messages" must give a string for "${fault.kind}", and gave ${shown(reason)}`,
    );
  // The caller's text may quote a cell as it is.
  return Object.assign(report as object, { reason: printable(reason, MAX_REASON_LENGTH) }) as Report;
}

/** The fault behind an issue, a warning or an error, for code that must tell them apart. */
export function faultOf(report: unknown): Fault | undefined {
  return faults.get(report as object);
}

/** The error for a fault that ends the reading or the writing. */
export function sourceError<Kind extends keyof SourceKinds>(
  kind: Kind,
  params: SourceKinds[Kind],
  origin: { line?: number; cause?: unknown } = {},
  ErrorClass = SourceError,
): SourceError {
  const fault = { kind, params } as Fault;
  const { code, message, reason } = sentencesOf(fault);
  return withFault(new ErrorClass(code as SourceErrorCode, message, { ...origin, reason }), fault);
}

/** The error for options that do not go together. */
export function optionError<Kind extends keyof OptionKinds>(
  kind: Kind,
  params: OptionKinds[Kind],
): SchemaError {
  const fault = { kind, params } as Fault;
  return withFault(new SchemaError(sentencesOf(fault).message), fault);
}

/** What a `HeaderError` says of the header row. */
export type HeaderDetails = Partial<Pick<HeaderError, 'missing' | 'found' | 'suggestions' | 'line'>>;

/** The error for a fault of the header, or of the `mapping` onto it. */
export function headerError(fault: Fault, details: HeaderDetails = {}): HeaderError {
  const { missing = [], found = [], suggestions = {}, line } = details;
  const { code, message, reason } = sentencesOf(fault);
  const place = line === undefined || code === 'mapping' ? '' : `line ${line}: `;
  const error = new HeaderError(code as HeaderErrorCode, place + message, {
    missing,
    found,
    suggestions,
    line,
    reason,
  });
  return withFault(error, fault);
}
