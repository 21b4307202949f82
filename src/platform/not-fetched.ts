import { SourceError } from '../errors';
import { messageOf } from '../printable';

/** Throws for a part of the package that a page could not download. */
export function notFetched(cause: unknown): never {
  throw new SourceError('dependency', `the code that reads this file did not load: ${messageOf(cause)}`, {
    cause,
  });
}
