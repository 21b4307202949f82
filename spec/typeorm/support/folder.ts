import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Gives the function that makes a new path in a temporary folder, with this content if any is given. */
export function useFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'conformist-'));
  let count = 0;
  afterAll(() => rmSync(folder, { recursive: true }));
  return (content?: string | Uint8Array, extension = '.csv') => {
    const path = join(folder, `${count++}${extension}`);
    if (content !== undefined) writeFileSync(path, content);
    return path;
  };
}
