import { fstatSync, statSync } from 'node:fs';

/** A path, or the descriptor of an open file. */
type FileName = string | URL | number | undefined;

/** Whether two names lead to one regular file, so that writing the one would replace the other. */
export function isSameFile(...names: [FileName, FileName]): boolean {
  try {
    const [first, second] = names.map((name = '') =>
      typeof name === 'number' ? fstatSync(name, { bigint: true }) : statSync(name, { bigint: true }),
    );
    return first.isFile() && first.ino === second.ino && first.dev === second.dev;
  } catch {
    // What cannot be found is reported when it is read or written.
    return false;
  }
}
