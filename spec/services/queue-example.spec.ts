import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';

const ROOT = join(__dirname, '../..');
const run = (env = {}) =>
  spawnSync(process.execPath, ['examples/dist/queue/main.js'], {
    cwd: ROOT,
    encoding: 'utf8',
    env: { ...process.env, ...env },
    timeout: 100_000,
  });

/** The port of a server that this spec has opened and closed again. */
async function closedPort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

describe('the queue example', () => {
  beforeAll(() => {
    for (const project of ['.', 'examples']) {
      execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', project, '--noCheck'], {
        cwd: ROOT,
      });
    }
  }, 120_000);

  it('imports its file and names the bad lines', () => {
    const { status, stdout } = run();
    expect(stdout).toContain('200000 rows read, 199998 written, 2 rejected\nline 150000, column "Litres"');
    expect([stdout.endsWith('The table has 199998 rows\n'), status]).toEqual([true, 0]);
  }, 120_000);

  it.each([
    ['PostgreSQL', 'DATABASE_URL', 'postgres'],
    ['Redis', 'REDIS_URL', 'redis'],
  ])('says in one line that %s is not running', async (server, variable, scheme) => {
    const { status, stderr } = run({ [variable]: `${scheme}://127.0.0.1:${await closedPort()}` });
    expect([stderr, status]).toEqual([
      expect.stringMatching(`^${server} is not running.*${variable}\\.\n$`),
      1,
    ]);
  });
});
