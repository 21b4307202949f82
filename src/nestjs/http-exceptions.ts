import {
  BadRequestException,
  type HttpException,
  Logger,
  PayloadTooLargeException,
  UnprocessableEntityException,
} from '@nestjs/common';
import { type ConformistError, HeaderError, RowError } from '../errors';
import type { IssueReport } from './issue-report';
import { publicIssue, publicMessage, shortened } from './public-issue';

/** A fault of the file, with what `importRows` adds to it. */
interface Fault extends ConformistError {
  line?: number;
  reason?: string;
  committed?: number;
  committedThroughLine?: number;
}

const LISTED_HEADERS = 100;
const UNPROCESSABLE = { statusCode: 422, error: 'Unprocessable Entity' };

const logger = new Logger('Conformist');

/** The response to a request without a file. */
export function noFileException(): HttpException {
  const fault = { code: 'no-file', message: 'no file was uploaded', issues: [], total: 0 };
  return new BadRequestException({ statusCode: 400, error: 'Bad Request', ...fault });
}

/** The response to a file with bad rows. */
export function badRowsException(report: IssueReport, cause?: Fault): HttpException {
  const message = report.rows === 1 ? '1 row is bad' : `${report.rows} rows are bad`;
  const body = { ...UNPROCESSABLE, code: 'row', message, ...commitsOf(cause), ...issuesOf(report) };
  return new UnprocessableEntityException(body, { cause });
}

/** The response to an error that ended the reading. `report` holds the bad rows up to there. */
export function badFileException(cause: Fault, report: IssueReport): HttpException {
  if (cause instanceof RowError) return badRowsException(report, cause);
  const { code, message, reason, line } = cause;
  const fault = {
    code,
    message,
    reason,
    line,
    ...headersOf(cause),
    ...commitsOf(cause),
    ...issuesOf(report),
  };
  return code === 'limit'
    ? new PayloadTooLargeException({ statusCode: 413, error: 'Payload Too Large', ...fault }, { cause })
    : new UnprocessableEntityException({ ...UNPROCESSABLE, ...fault }, { cause });
}

function issuesOf({ issues, total }: IssueReport): object {
  // What the client is not told may be a bug, so the log gets one instance of it.
  const withheld = issues.find((issue) => publicMessage(issue) !== issue.message);
  if (withheld) logger.warn(withheld.message);
  return { issues: issues.map(publicIssue), total };
}

function headersOf(fault: Fault): object {
  if (!(fault instanceof HeaderError)) return {};
  const { missing, found, suggestions } = fault;
  return {
    missing,
    found: found.slice(0, LISTED_HEADERS).map(shortened),
    suggestions: Object.fromEntries(
      Object.entries(suggestions).map(([name, near]) => [name, shortened(near)]),
    ),
  };
}

/** A client that took the refusal for a rollback would send the committed rows again. */
function commitsOf(fault: Fault | undefined): object {
  return fault?.committed
    ? { committed: fault.committed, committedThroughLine: fault.committedThroughLine }
    : {};
}
