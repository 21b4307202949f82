import { SourceError } from '../errors';

/** The error for a workbook whose structure does not hold. */
export function damaged(reason: string, cause?: unknown): SourceError {
  const message = `the workbook is damaged: ${reason}`;
  return new SourceError('workbook', message, cause === undefined ? {} : { cause });
}

/** The error for a workbook that is encrypted. */
export function passwordProtected(): SourceError {
  return new SourceError('workbook', 'the workbook is password-protected; save a copy without the password');
}
