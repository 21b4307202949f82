import { createHash } from 'node:crypto';
import { isGzip } from '../files/gzip';
import { openBytes } from '../files/input';
import { PrefixBuffer } from '../files/prefix-buffer';
import { checkSize, type ReadSettings } from '../files/read-options';
import { StreamedRows } from '../files/read-rows';
import { type ContentKind, detectContent } from '../files/sniff/detect-content';
import { plainRequest } from '../rows/source';
import type { PartJob } from './part-job';
import type { StoredFile } from './stored-file';
import { type Cut, type CutOptions, surveyFile, TextCutter } from './text-cutter';

/** Reads a file from end to end, and gives its parts with all that a worker must know to read one alone. */
export async function cutFile(
  stored: StoredFile,
  settings: ReadSettings,
  partSize: number,
  options: CutOptions,
): Promise<Pick<PartJob, 'file' | 'text' | 'locales'> & Omit<Cut, 'text'>> {
  const { path, storage } = stored;
  const stamp = await stored.stamp();
  const { size } = stamp;
  checkSize(size, 'maxBytes', settings);
  const input = (): string | AsyncIterable<Buffer> => (storage ? stored.read(0, size) : path);
  try {
    const found = await surveyFile(() => new StreamedRows(input(), settings), options);
    const hash = createHash('sha256');
    let cutter: TextCutter | undefined = new TextCutter(
      settings,
      partSize,
      options.rows,
      found,
      Boolean(storage),
    );
    const prefix = new PrefixBuffer();
    let kind: ContentKind | 'gzip' | undefined;
    let taken = 0;
    for await (const chunk of openBytes(input(), plainRequest())) {
      taken += chunk.length;
      if (!kind) {
        const bytes = prefix.add(chunk);
        kind = isGzip(bytes) ? 'gzip' : detectContent(bytes, taken === size, settings);
      }
      if (kind && kind !== 'text') cutter = undefined;
      hash.update(chunk);
      if (chunk.length > 0) cutter?.write(chunk);
    }
    if (taken !== size) throw stored.changed();

    const file = { path, ...stamp, sha256: hash.digest('hex') };
    const whole = { start: 0, end: size, firstLine: 1, sha256: file.sha256 };
    return { file, locales: found.locales, ...(cutter?.end() ?? { text: null, ranges: [whole] }) };
  } finally {
    // A file that has changed explains any other error.
    await stored.checkStamp(stamp);
  }
}
