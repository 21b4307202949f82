import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { ConformistError } from '../errors';
import { CHUNK_SIZE, unreadable } from '../files/file-chunks';
import { printable } from '../printable';
import type { ByteRange } from './part-job';

/** The error for a file that is no longer the one that was cut. */
export function changedFile(path: string): ConformistError {
  const message = `"${printable(path, 200)}" has changed since it was cut; enqueue it again under a new id`;
  return new ConformistError('file-changed', message);
}

/** The bytes of a range. It throws after the last of them unless they are those that were cut. */
export async function* readRange(
  path: string,
  { start, end, sha256 }: Omit<ByteRange, 'firstLine'>,
): AsyncGenerator<Buffer> {
  const hash = createHash('sha256');
  const chunks =
    start < end ? createReadStream(path, { start, end: end - 1, highWaterMark: CHUNK_SIZE }) : [];
  try {
    for await (const chunk of chunks as AsyncIterable<Buffer>) {
      hash.update(chunk);
      yield chunk;
    }
  } catch (cause) {
    throw unreadable(path, cause);
  }
  if (hash.digest('hex') !== sha256) throw changedFile(path);
}
