import { ConformistError, HeaderError, RowError, SourceError } from '../errors';
import type { SourceErrorCode } from '../messages/wording';

const IS_FAULT_OF_FILE: Record<SourceErrorCode, boolean> = {
  encoding: true,
  quote: true,
  limit: true,
  format: true,
  workbook: true,
  sheet: true,
  dialect: true,
  io: false,
  consumed: false,
  dependency: false,
};

/** Whether the file is at fault. Any other error is the server's, and its message is not for a client. */
export function isFileFault(error: unknown): error is ConformistError {
  if (error instanceof SourceError) return IS_FAULT_OF_FILE[error.code];
  if (error instanceof HeaderError || error instanceof RowError) return true;
  return error instanceof ConformistError && error.code === 'deferred-constraint';
}
