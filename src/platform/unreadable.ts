import { sourceError, type SourceError } from '../errors';
import { messageOf } from '../printable';

/** The error for a file that the system refuses to open or read. */
export function unreadable(path: string | URL, cause: unknown): SourceError {
  const { code } = cause as { code?: string };
  return sourceError('unreadable-file', { path: String(path), code, detail: messageOf(cause) }, { cause });
}
