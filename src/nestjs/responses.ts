import {
  BadRequestException,
  type HttpException,
  Logger,
  PayloadTooLargeException,
  UnprocessableEntityException,
} from '@nestjs/common';
import { ConformistError, faultOf, HeaderError, type Issue, RowError, SourceError } from '../errors';
import type { SourceErrorCode } from '../messages/wording';
import { LISTED_ITEMS, publicData, publicValue, shortened } from '../public-data';

const IS_FILE_AT_FAULT: Record<SourceErrorCode, boolean> = {
  encoding: true,
  quote: true,
  limit: true,
  format: true,
  workbook: true,
  sheet: true,
  dialect: true,
  scattered: true,
  io: false,
  consumed: false,
  dependency: false,
};

const LISTED_HEADERS = 100;
const UNPROCESSABLE = { statusCode: 422, error: 'Unprocessable Entity' };

const LISTED_ISSUES = 100;

export const LISTED_MEMBERS = 300;
/** A message may cut a quote short, so it is found by this many of its first characters. */
const QUOTE_OPENING = 40;

/** Whether the file is at fault. Any other error is the server's, and its message is not for a client. */
export function isFileError(error: unknown): error is ConformistError {
  if (error instanceof SourceError) return IS_FILE_AT_FAULT[error.code];
  if (error instanceof HeaderError || error instanceof RowError) return true;
  return (
    error instanceof ConformistError &&
    ['deferred-constraint', 'too-many-missing', 'missing-in-use'].includes(error.code)
  );
}

/** An error that the file has caused, with what `importRows` adds to it. */
interface FileError extends ConformistError {
  line?: number;
  reason?: string;
  kind?: string;
  params?: unknown;
  committed?: number;
  committedThroughLine?: number;
}

/** Gets what a client must not see. */
export const logger = new Logger('Conformist');

/** The response to a request that is wrong in itself, whatever its file holds. */
export function badRequestException(code: 'no-file' | 'form' | 'choices', message: string): HttpException {
  return new BadRequestException({
    statusCode: 400,
    error: 'Bad Request',
    code,
    message,
    issues: [],
    total: 0,
  });
}

/** The response to a request without a file. */
export function noFileException(): HttpException {
  return badRequestException('no-file', 'no file was uploaded');
}

/** The response to a file with bad rows. */
export function badRowsException(report: IssueReport, cause?: FileError): HttpException {
  const message = report.rows === 1 ? '1 row is bad' : `${report.rows} rows are bad`;
  const body = { ...UNPROCESSABLE, code: 'row', message, ...commitsOf(cause), ...issuesOf(report) };
  return new UnprocessableEntityException(body, { cause });
}

/** The response to an error that ended the reading. `report` holds the bad rows up to there. */
export function badFileException(cause: FileError, report: IssueReport): HttpException {
  if (cause instanceof RowError) return badRowsException(report, cause);
  const { code, message, reason, line } = cause;
  const details = {
    code,
    message,
    reason,
    kind: cause.kind,
    params: publicData(cause.params),
    line,
    ...headersOf(cause),
    ...commitsOf(cause),
    ...issuesOf(report),
  };
  return code === 'limit'
    ? new PayloadTooLargeException({ statusCode: 413, error: 'Payload Too Large', ...details }, { cause })
    : new UnprocessableEntityException({ ...UNPROCESSABLE, ...details }, { cause });
}

function issuesOf({ issues, total }: IssueReport): object {
  // What the client does not see may be a bug, so the log gets one instance of it.
  const withheld = issues.find((issue) => publicMessage(issue) !== issue.message);
  if (withheld) logger.warn(withheld.message);
  return { issues: issues.map(publicIssue), total };
}

function headersOf(error: FileError): object {
  if (!(error instanceof HeaderError)) return {};
  const { missing, found, suggestions } = error;
  return {
    missing,
    found: found.slice(0, LISTED_HEADERS).map(shortened),
    suggestions: Object.fromEntries(
      Object.entries(suggestions).map(([name, near]) => [name, shortened(near)]),
    ),
  };
}

/** A client that took the refusal for a rollback would send the committed rows again. */
function commitsOf(error: FileError | undefined): object {
  return error?.committed
    ? { committed: error.committed, committedThroughLine: error.committedThroughLine }
    : {};
}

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

/** The bad rows that an error reports: itself, or all that `importRows` had met when it threw it. */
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

/** An issue as a client may see it: small, fit for JSON, and free of the server's own words. */
export function publicIssue(issue: Issue): Issue {
  const { code, line, column, header, property, value, reason, expected, allowed, rule, doubt } = issue;
  return {
    code,
    line,
    column,
    header: header && shortened(header),
    property,
    value: Array.isArray(value) ? value.slice(0, LISTED_ITEMS).map(publicValue) : publicValue(value),
    message: publicMessage(issue),
    reason,
    kind: issue.kind,
    params: publicData(issue.params) as Issue['params'],
    expected,
    allowed: allowed?.slice(0, LISTED_MEMBERS).map(publicValue),
    rule,
    doubt,
  };
}

/** The message, cut off where it quotes text of the server's own. */
function publicMessage(issue: Issue): string {
  const { code, message, reason } = issue;
  const fault = faultOf(issue);
  // A copy of an issue has lost its fault, and with it the mark of what is private.
  if (!fault) return code === 'database' ? reason : message;
  if (fault.privateText === undefined) return message;
  const quoteStart = message.indexOf(`: ${fault.privateText.slice(0, QUOTE_OPENING)}`);
  return quoteStart < 0 ? message : message.slice(0, quoteStart);
}
