import { HeaderError, RowError, SourceError, type SourceErrorCode } from '../errors';

/** An error that the sender of the file can mend. */
export type FileFault = HeaderError | RowError | SourceError;

const IS_FAULT_OF_FILE: Record<SourceErrorCode, boolean> = {
  encoding: true,
  quote: true,
  limit: true,
  format: true,
  workbook: true,
  sheet: true,
  io: false,
  consumed: false,
  dependency: false,
};

/** Whether the file is at fault. Any other error is the server's, and its message is not for a client. */
export function isFileFault(error: unknown): error is FileFault {
  if (error instanceof SourceError) return IS_FAULT_OF_FILE[error.code];
  return error instanceof HeaderError || error instanceof RowError;
}
