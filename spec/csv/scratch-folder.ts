import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Gives a function that names a new file, with this content if any, in a folder that lasts as long as the spec. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'conformist-csv-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  let count = 0;
  return (content?: string | Buffer) => {
    const path = join(folder, `${++count}.csv`);
    if (content !== undefined) writeFileSync(path, content);
    return path;
  };
}
