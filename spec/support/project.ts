import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';

import { temporaryFolder } from './folder';

export const ROOT = resolve(__dirname, '../..');

/** A temporary folder in which the built package and the development dependencies can be imported. */
export function temporaryProject() {
  const folder = temporaryFolder();
  const modules = join(folder.path, 'node_modules');
  mkdirSync(modules);
  symlinkSync(ROOT, join(modules, 'conformist-ts'), 'junction');
  for (const name of readdirSync(join(ROOT, 'node_modules')).filter((each) => !each.startsWith('.'))) {
    symlinkSync(join(ROOT, 'node_modules', name), join(modules, name), 'junction');
  }
  return folder;
}

/** The environment of a program that a spec starts. It reaches no other host, and loading certificates would triple its start. */
export const CHILD_ENV = {
  ...process.env,
  NO_COLOR: '1',
  FORCE_COLOR: undefined,
  NODE_EXTRA_CA_CERTS: undefined,
};

/** Runs Node, and gives what it printed. It rejects if the process fails. */
export function node(args: string[], cwd = ROOT) {
  return promisify(execFile)(process.execPath, args, { cwd, env: CHILD_ENV });
}
