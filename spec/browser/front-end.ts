import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, realpathSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { temporaryFolder } from '../support/folder';
import { ROOT } from '../support/project';
import manifest from '../../package.json';

/** A Vite project with the built package installed and no configuration. Each script gets a page of its name. */
export function useFrontEnd(mode: 'build' | 'dev', files: Record<string, string>, type = 'module') {
  const folder = temporaryFolder();
  const site = { url: '', complaints: '' };
  let vite: ChildProcess;

  beforeAll(async () => {
    // A copy, since Vite takes a linked package for the project's own source.
    const modules = join(folder.path, 'node_modules');
    for (const name of ['package.json', 'dist']) {
      cpSync(join(ROOT, name), join(modules, 'conformist-ts', name), { recursive: true });
    }
    for (const name of Object.keys(manifest.dependencies)) {
      mkdirSync(dirname(join(modules, name)), { recursive: true });
      symlinkSync(realpathSync(join(ROOT, 'node_modules', name)), join(modules, name), 'junction');
    }
    const compilerOptions = { experimentalDecorators: true, emitDecoratorMetadata: true, strict: true };
    folder.write('tsconfig.json', JSON.stringify({ compilerOptions }));
    folder.write('package.json', JSON.stringify({ type }));
    for (const [name, code] of Object.entries(files)) {
      folder.write(name, code);
      const page = `<!doctype html><input type="file"><script type="module" src="/${name}"></script>`;
      folder.write(name.replace(/ts$/, 'html'), page);
    }

    // Under Jest's NODE_ENV, Vite would build for development.
    const env = { ...process.env, NODE_ENV: undefined };
    vite = spawn(process.execPath, [join(__dirname, 'vite.mjs'), mode], { cwd: folder.path, env });
    vite.stderr!.on('data', (text) => (site.complaints += text));
    const [printed] = await Promise.race([once(vite.stdout!, 'data'), once(vite, 'close')]);
    site.url = String(printed).trim();
    if (!site.url.startsWith('http')) throw new Error(`Vite did not start: ${site.url} ${site.complaints}`);
  }, 300_000);
  afterAll(() => void vite?.kill());
  return site;
}
