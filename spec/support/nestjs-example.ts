import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { compile } from './compiler';
import { ROOT, temporaryProject } from './project';

export const EXAMPLE = join(ROOT, 'examples/nestjs');

/** Compiles and serves the NestJS example for the tests of one file. `url` is set once they run. */
export function serveExample() {
  const project = temporaryProject();
  const served = { url: '' };
  let server: ChildProcess;

  beforeAll(async () => {
    expect(compile([join(EXAMPLE, 'main.ts')], { rootDir: EXAMPLE, outDir: project.path })).toEqual([]);
    server = spawn(process.execPath, [join(project.path, 'main.js')], {
      cwd: ROOT,
      env: { ...process.env, PORT: '0', DATABASE_URL: '' },
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    const [said] = await Promise.race([once(server.stdout!, 'data'), once(server, 'exit')]);
    expect(String(said)).toMatch(/^Listening on http:\/\/127\.0\.0\.1:\d+\n$/);
    served.url = String(said).trim().split(' ').at(-1)!;
  });
  afterAll(async () => {
    if (server?.kill()) await once(server, 'exit');
  });
  return served;
}
