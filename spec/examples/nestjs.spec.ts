import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseRows } from 'conformist-ts';
import { EXAMPLE, serveExample } from '../support/nestjs-example';
import { ROOT } from '../support/project';

const CURL_AND_RESPONSE =
  /^curl -u (\S+) -F file=@(\S+) 127\.0\.0\.1:3000(\S+)\n```\n\n```text\n([^]*?)```/gm;

describe('the NestJS example', () => {
  const server = serveExample();

  function request(account: string, path: string, content?: string | Uint8Array) {
    const body = new FormData();
    body.append('file', new Blob([content ?? '']), 'upload');
    const headers = { authorization: `Basic ${btoa(account)}` };
    return fetch(server.url + path, { headers, ...(content !== undefined && { method: 'POST', body }) });
  }
  /** A busy machine may send progress first. */
  const lastLine = async (response: Response) => (await response.text()).trim().split('\n').at(-1)!;

  it('responds to every curl line of its README as the README says', async () => {
    const readme = readFileSync(join(EXAMPLE, 'README.md'), 'utf8');
    const steps = [...readme.matchAll(CURL_AND_RESPONSE)];
    expect(steps).toHaveLength(readme.match(/^curl /gm)!.length);
    for (const [, account, file, path, shown] of steps)
      expect(await lastLine(await request(account, path, readFileSync(join(ROOT, file))))).toBe(shown.trim());
  });

  it('keeps its tenants apart, and lets nobody else in', async () => {
    const orders = readFileSync(join(EXAMPLE, 'orders.csv'));
    const { counts } = JSON.parse(await lastLine(await request('south:demo', '/orders/import', orders)));
    expect(counts).toMatchObject({ inserted: 0, rejected: 2 });
    const exported = await (await request('south:demo', '/products/export')).arrayBuffer();
    expect([...parseRows(Buffer.from(exported))]).toHaveLength(1);
    expect((await request('north:guess', '/products/page')).status).toBe(401);
  });
});
