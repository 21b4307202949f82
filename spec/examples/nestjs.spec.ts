import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as XLSX from '@e965/xlsx';
import { EXAMPLE, serveExample } from '../support/nestjs-example';
import { ROOT } from '../support/project';

const CURL_AND_RESPONSE =
  /^curl (?:-F file=@(\S+) )?(?:-F '(\S+)=(\S+)' )?127\.0\.0\.1:3000(\S+)\n```\n\n```(json|text)\n([^]*?)```/gm;
const HEADER = 'SKU,Name,Category,Stock,Counted on\n';

describe('the NestJS example', () => {
  const server = serveExample();

  function upload(path: string, content?: string | Uint8Array, [name, value] = ['note', 'weekly']) {
    const form = new FormData();
    form.append(name, value);
    if (content !== undefined) form.append('file', new Blob([content]), 'upload');
    return fetch(server.url + path, { method: 'POST', body: form });
  }
  const imported = async (content) =>
    JSON.parse((await (await upload('/products/import', content)).text()).trim().split('\n').at(-1)!);
  const exported = async () => (await fetch(`${server.url}/products/export`)).text();

  it('responds to every curl line of its README as the README says', async () => {
    const readme = readFileSync(join(EXAMPLE, 'README.md'), 'utf8');
    const steps = [...readme.matchAll(CURL_AND_RESPONSE)];
    expect(steps).toHaveLength(readme.match(/^curl /gm)!.length);
    for (const [, file, name = 'note', value = '', path, language, shown] of steps) {
      const response = await (file
        ? upload(path, readFileSync(join(ROOT, file)), [name, value])
        : fetch(server.url + path));
      const read = language === 'json' ? JSON.parse : (text: string) => text.replace('\ufeff', '');
      expect([path, read(await response.text())]).toEqual([path, read(shown)]);
    }
  });

  it('imports a workbook, and updates a product that it already has', async () => {
    const sheet = XLSX.utils.aoa_to_sheet([
      HEADER.trim().split(','),
      ['X-1', 'Clip', 'Fasteners', 9, { t: 'n', v: 45366, z: 'yyyy-mm-dd' }],
    ]);
    await imported(`${HEADER}X-1,Clamp,Tools,1,\n`);
    const workbook = XLSX.write(XLSX.utils.book_new(sheet), { type: 'buffer', bookType: 'xlsx' });
    expect(await imported(workbook)).toMatchObject({ inserted: 0, updated: 1 });
    expect((await exported()).match(/^X-1.*/gm)).toEqual(['X-1,Clip,Fasteners,9,2024-03-15']);
  });

  it('exports several pages as a file that imports again unchanged', async () => {
    const rows = Array.from({ length: 2500 }, (_, index) => `P-${index},=Pin ${index},Tools,${index},\n`);
    await imported(HEADER + rows.join(''));
    const file = await exported();
    expect(file.match(/^P-\d+,"?'=Pin/gm)).toHaveLength(2500);
    expect(await imported(file)).toMatchObject({ inserted: 0, updated: 0, rejected: 0 });
    expect(await exported()).toBe(file);
  });

  it('keeps a preview and an import apart when they arrive together', async () => {
    const file = (prefix: string) =>
      HEADER + Array.from({ length: 4000 }, (_, index) => `${prefix}-${index},Peg,Tools,1,\n`).join('');
    const [preview] = await Promise.all([upload('/products/preview', file('DRY')), imported(file('KEPT'))]);
    expect(await preview.json()).toMatchObject({ inserted: 4000 });
    const table = await exported();
    expect([table.match(/^DRY/gm)?.length, table.match(/^KEPT/gm)?.length]).toEqual([undefined, 4000]);
  });

  it('runs the async rule in the pipe too', async () => {
    const response = await upload('/products/check', `${HEADER}OLD-1,Peg,Tools,1,\n`);
    expect(await response.json()).toMatchObject({ statusCode: 422, issues: [{ line: 2, rule: 'isOnSale' }] });
  });

  it.each(['preview', 'import'])('refuses a wrong mapping at %s with a 422', async (step) => {
    const response = await upload(`/products/${step}`, `${HEADER}A,b,Tools,1,\n`, [
      'mapping[stock]',
      'Menge',
    ]);
    expect([response.status, (await response.json()).missing]).toEqual([422, ['Menge']]);
  });

  it.each(['inspect', 'check', 'preview', 'import'])(
    'refuses no file and too large a file at %s',
    async (step) => {
      expect((await upload(`/products/${step}`)).status).toBe(400);
      expect((await upload(`/products/${step}`, Buffer.alloc(21 * 1024 * 1024, 'a'))).status).toBe(413);
    },
  );
});
