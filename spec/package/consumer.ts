import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { run } from './run';

const STRICT = ['--strict', '--target', 'es2022', '--lib', 'es2022', '--types', 'node'];

/** A user's project outside the checkout. Each try gets a fresh folder with the programs of `fixtures`. */
export class Consumer {
  constructor(readonly path: string) {}

  async install(...packages: string[]) {
    mkdirSync(this.path);
    writeFileSync(join(this.path, 'package.json'), '{ "private": true }');
    await run(this.path, 'npm', 'install', '--no-audit', '--no-fund', ...packages);
  }

  /** The files of the installed package, with their text. */
  installedFiles() {
    const root = join(this.path, 'node_modules/conformist-ts');
    const paths = readdirSync(root, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => relative(root, join(entry.parentPath, entry.name)))
      .filter((path) => !path.startsWith('node_modules'));
    return Object.fromEntries(paths.map((path) => [path, readFileSync(join(root, path), 'utf8')]));
  }

  /** A folder whose `.ts` and `.js` files are modules of this type. */
  programs(type: 'commonjs' | 'module' = 'commonjs') {
    const path = mkdtempSync(join(this.path, `${type}-`));
    cpSync(join(__dirname, 'fixtures'), path, { recursive: true });
    writeFileSync(join(path, 'package.json'), JSON.stringify({ type }));
    const bin = (name: string, ...args: string[]) =>
      run(path, join(this.path, 'node_modules/.bin', name), ...args);
    return {
      path,
      bin,
      tsc: (...args: string[]) => bin('tsc', ...STRICT, ...args),
      /** Runs a program that prints JSON. */
      node: async (...args: string[]) => JSON.parse(await run(path, process.execPath, ...args)),
    };
  }
}
