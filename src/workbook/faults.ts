import { SourceError } from '../errors';

/** The error for a workbook whose structure does not hold. */
export function damaged(reason: string, cause?: unknown): SourceError {
  const message = `the workbook is damaged: ${reason}`;
  return new SourceError('workbook', message, {
    ...(cause !== undefined && { cause }),
    reason: 'The file is damaged or cut short; save a new copy of it.',
  });
}

/** The error for a file that is encrypted. */
export function passwordProtected(kind: 'Excel workbook' | 'workbook' | 'zip archive'): SourceError {
  // Excel encrypts a workbook whose structure is protected with a key of its own, and then asks for no password.
  const otherwise =
    kind === 'Excel workbook'
      ? '. If it opens without one, turn off Review > Protect Workbook and save it again, or save the sheet as CSV'
      : '';
  return new SourceError(
    'workbook',
    `the ${kind} is password-protected; save a copy without the password${otherwise}`,
    { reason: `The ${kind} is password-protected; save a copy without the password${otherwise}.` },
  );
}

/** The error for content that is neither delimited text nor a workbook. */
export function foreignContent(kind: string, line?: number): SourceError {
  return new SourceError('format', `the input looks like ${kind}, not like CSV or a workbook`, { line });
}

/** The error for a row that has more characters than the limit. */
export function rowTooLong(maxRecordSize: number, line: number): SourceError {
  return new SourceError('limit', `the row is longer than maxRecordSize (${maxRecordSize} characters)`, {
    line,
  });
}
