import { cpSync, existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../support/project';
import { run } from './run';

/** Makes a git repository and a tarball of the working tree. It builds in a copy, so `dist` here is left alone. */
export async function release(folder: string) {
  const listed = await run(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const name of listed.split('\0').filter((each) => each && existsSync(join(ROOT, each)))) {
    cpSync(join(ROOT, name), join(folder, name));
  }
  const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false'];
  const git = (...args: string[]) => run(folder, 'git', ...settings.flatMap((each) => ['-c', each]), ...args);
  await git('init');
  await git('add', '.');
  await git('commit', '-m', 'Release');

  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
  const name = (await run(folder, 'npm', 'pack')).trim().split('\n').at(-1)!;
  return { tarball: join(folder, name), gitUrl: `git+${pathToFileURL(folder)}` };
}
