import { createHash } from 'node:crypto';
import { stat } from 'node:fs/promises';
import type { ConformOptions } from '../../conform/conform-options';
import type { Plan } from '../../conform/plan';
import { SourceError } from '../../errors';
import { unreadable } from '../../files/file-chunks';
import { isGzip } from '../../files/gzip';
import { openBytes } from '../../files/input';
import { MarkupHead, type Opening } from '../../files/markup-head';
import { plainRequest } from '../../rows/source';
import { checkSize, type ReadSettings } from '../../files/read-options';
import { readRows } from '../../files/read-rows';
import { looksLikeWorkbook } from '../../workbook/signatures';
import { printable } from '../../printable';
import { findDataStart } from '../data-start';
import { changedFile } from '../file-range';
import type { ByteRange, PartJob } from '../part-job';
import { TextCutter } from './text-cutter';

/** Reads a file once from end to end, and gives its parts with all that a worker must know to read one alone. */
export async function cutFile(
  path: string,
  settings: ReadSettings,
  partSize: number,
  plan: Plan | undefined,
  options: ConformOptions,
): Promise<Pick<PartJob, 'file' | 'text'> & { ranges: ByteRange[] }> {
  const { size, modifiedAt } = await stampOf(path);
  checkSize(size, 'maxBytes', settings);
  const header = plan && (await findDataStart(plan, readRows(path, settings), options)).header;
  const headerRow = header?.line === undefined ? undefined : { line: header.line, cells: header.names };

  const hash = createHash('sha256');
  let cutter: TextCutter | undefined = new TextCutter(settings, partSize, options.skipRows, headerRow);
  const head = new MarkupHead();
  let opening: Opening | undefined;
  let taken = 0;
  for await (const chunk of openBytes(path, plainRequest())) {
    opening ??= head.add(chunk, taken + chunk.length === size);
    if (opening?.markup || (taken === 0 && (isGzip(chunk) || looksLikeWorkbook(chunk)))) cutter = undefined;
    taken += chunk.length;
    hash.update(chunk);
    cutter?.write(chunk);
  }
  if (taken !== size || (await stampOf(path)).modifiedAt !== modifiedAt) throw changedFile(path);

  const file = { path, size, modifiedAt, sha256: hash.digest('hex') };
  const whole = { start: 0, end: size, firstLine: 1, sha256: file.sha256 };
  return { file, ...(cutter?.end() ?? { text: null, ranges: [whole] }) };
}

async function stampOf(path: string): Promise<{ size: number; modifiedAt: number }> {
  const stats = await stat(path).catch((cause) => Promise.reject(unreadable(path, cause)));
  if (stats.isFile()) return { size: stats.size, modifiedAt: stats.mtimeMs };
  throw new SourceError('io', `cannot cut "${printable(path, 200)}": it is not a regular file`);
}
