import {
  BadRequestException,
  type HttpException,
  Logger,
  PayloadTooLargeException,
  UnprocessableEntityException,
} from '@nestjs/common';
import { HeaderError, RowError } from '../errors';
import type { FileFault } from './file-fault';
import type { IssueReport } from './issue-report';
import { isPrivate, publicIssue, shortened } from './public-issue';

const LISTED_HEADERS = 100;
const UNPROCESSABLE = { statusCode: 422, error: 'Unprocessable Entity' };

const logger = new Logger('Conformist');

/** The answer to a request without a file. */
export function noFileException(): HttpException {
  const fault = { code: 'no-file', message: 'no file was uploaded', issues: [], total: 0 };
  return new BadRequestException({ statusCode: 400, error: 'Bad Request', ...fault });
}

/** The answer to a file with bad rows. */
export function badRowsException(report: IssueReport, cause?: RowError): HttpException {
  const message = report.rows === 1 ? '1 row is bad' : `${report.rows} rows are bad`;
  const body = { ...UNPROCESSABLE, code: 'row', message, ...issuesOf(report) };
  return new UnprocessableEntityException(body, { cause });
}

/** The answer to an error that ended the reading. `report` holds the bad rows that came before it. */
export function badFileException(cause: FileFault, report: IssueReport): HttpException {
  if (cause instanceof RowError) {
    report.add(cause);
    return badRowsException(report, cause);
  }
  const { code, message, line } = cause;
  const fault = {
    code,
    message,
    line,
    ...(cause instanceof HeaderError && headersOf(cause)),
    ...issuesOf(report),
  };
  return code === 'limit'
    ? new PayloadTooLargeException({ statusCode: 413, error: 'Payload Too Large', ...fault }, { cause })
    : new UnprocessableEntityException({ ...UNPROCESSABLE, ...fault }, { cause });
}

function issuesOf({ issues, total }: IssueReport): object {
  // What the client is not told may be a bug, so the log gets one instance of it.
  const withheld = issues.find(isPrivate);
  if (withheld) logger.warn(withheld.message);
  return { issues: issues.map(publicIssue), total };
}

function headersOf({ missing, found, suggestions }: HeaderError): object {
  return { missing, found: found.slice(0, LISTED_HEADERS).map(shortened), suggestions };
}
