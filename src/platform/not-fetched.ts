import { sourceError } from '../errors';
import { messageOf } from '../printable';

/** Throws for a part of the package that a page could not download. */
export function notFetched(cause: unknown): never {
  throw sourceError('download-failed', { detail: messageOf(cause) }, { cause });
}
