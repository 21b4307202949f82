import { stat } from 'node:fs/promises';
import { unreadable } from '../../files/file-chunks';
import { changedFile, readRange } from '../file-range';
import type { ByteRange, PartJob } from '../part-job';

/** The last file that had another date and the same content, as a copy has. It is not digested for each part. */
let lastCopy: string | undefined;

/** Throws unless the file is the one that was cut, before any of its rows can be blamed for a change. */
export async function checkFile({ file, range }: PartJob): Promise<void> {
  const { path, size, modifiedAt, sha256 } = file;
  const stats = await stat(path).catch((cause) => Promise.reject(unreadable(path, cause)));
  if (stats.size !== size) throw changedFile(path);
  const copy = JSON.stringify([path, stats.mtimeMs, sha256]);
  if (stats.mtimeMs === modifiedAt || copy === lastCopy) return checkRange(path, range);
  await checkRange(path, { start: 0, end: size, sha256 });
  lastCopy = copy;
}

async function checkRange(path: string, range: Omit<ByteRange, 'firstLine'>): Promise<void> {
  const chunks = readRange(path, range);
  while (!(await chunks.next()).done);
}
