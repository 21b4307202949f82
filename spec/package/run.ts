import { execFile } from 'node:child_process';

// Git's variables would send a command in a temporary folder to the checkout's repository.
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^GIT_(DIR|INDEX_FILE|WORK_TREE)$/.test(name)),
  ),
  NO_COLOR: '1',
  FORCE_COLOR: undefined,
  NODE_PATH: undefined,
};

/** Runs a program and gives its standard output. A failure carries all that it printed. */
export function run(cwd: string, program: string, ...args: string[]) {
  return new Promise<string>((resolve, reject) => {
    execFile(program, args, { cwd, env, maxBuffer: Infinity, timeout: 900_000 }, (error, stdout) => {
      if (error) reject(Object.assign(new Error(`${error.message}\n${stdout}`), { exitCode: error.code }));
      else resolve(stdout);
    });
  });
}
