import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as XLSX from '@e965/xlsx';
import { compile, ROOT, temporaryProject } from '../support/project';

const EXAMPLE = join(ROOT, 'examples/nestjs');
const CURL_AND_ANSWER =
  /^curl (?:-F file=@(\S+) )?'?127\.0\.0\.1:3000([^\s']+)'?\n```\n\n```(json|csv)\n([^]*?)```/gm;

describe('the NestJS example', () => {
  const project = temporaryProject();
  let server: ChildProcess;
  let url: string;

  beforeAll(async () => {
    expect(compile([join(EXAMPLE, 'main.ts')], { rootDir: EXAMPLE, outDir: project.path })).toEqual([]);
    server = spawn(process.execPath, [join(project.path, 'main.js')], {
      env: { ...process.env, PORT: '0', DATABASE_URL: '' },
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    const [said] = await Promise.race([once(server.stdout!, 'data'), once(server, 'exit')]);
    expect(String(said)).toMatch(/^Listening on http:\/\/127\.0\.0\.1:\d+\n$/);
    url = String(said).trim().split(' ').at(-1)!;
  });
  afterAll(async () => {
    if (server?.kill()) await once(server, 'exit');
  });

  function upload(path: string, content?: string | Uint8Array) {
    const form = new FormData();
    form.append('note', 'weekly');
    if (content !== undefined) form.append('file', new Blob([content]), 'upload');
    return fetch(url + path, { method: 'POST', body: form });
  }
  const exported = async () => (await fetch(`${url}/products/export`)).text();

  it('answers every curl line of its README as the README says', async () => {
    const readme = readFileSync(join(EXAMPLE, 'README.md'), 'utf8');
    const steps = [...readme.matchAll(CURL_AND_ANSWER)];
    expect(steps).toHaveLength(readme.match(/^curl /gm)!.length);
    for (const [, file, path, language, answer] of steps) {
      const response = await (file ? upload(path, readFileSync(join(ROOT, file))) : fetch(url + path));
      const read = language === 'json' ? JSON.parse : String;
      expect([path, read(await response.text())]).toEqual([path, read(answer)]);
    }
  });

  it('imports a workbook, and updates a product that it already has', async () => {
    const sheet = XLSX.utils.aoa_to_sheet([
      ['SKU', 'Name', 'Stock', 'Counted on'],
      ['X-1', 'Clip', 9, { t: 'n', v: 45366, z: 'yyyy-mm-dd' }],
    ]);
    await upload('/products/import', 'SKU,Name,Stock,Counted on\nX-1,Clamp,1,\n');
    await upload(
      '/products/import',
      XLSX.write(XLSX.utils.book_new(sheet), { type: 'buffer', bookType: 'xlsx' }),
    );
    expect((await exported()).match(/^X-1.*/gm)).toEqual(['X-1,Clip,9,2024-03-15']);
  });

  it('exports several pages as a file that imports again unchanged', async () => {
    const rows = Array.from({ length: 2500 }, (_, index) => `P-${index},=Pin ${index},${index},\n`);
    await upload('/products/import', `SKU,Name,Stock,Counted on\n${rows.join('')}`);
    const file = await exported();
    expect(file.match(/^P-\d+,"?'=Pin/gm)).toHaveLength(2500);
    expect((await upload('/products/import', file)).status).toBe(200);
    expect(await exported()).toBe(file);
  });

  it('keeps a dry run and an import apart when they arrive together', async () => {
    const file = (prefix: string) =>
      `SKU,Name,Stock,Counted on\n${Array.from({ length: 8000 }, (_, index) => `${prefix}-${index},Peg,1,\n`).join('')}`;
    const answers = await Promise.all([
      upload('/products/import?dryRun=true', file('DRY')),
      upload('/products/import', file('KEPT')),
    ]);
    expect(answers.map(({ status }) => status)).toEqual([200, 200]);
    const table = await exported();
    expect([table.match(/^DRY/gm)?.length, table.match(/^KEPT/gm)?.length]).toEqual([undefined, 8000]);
  });

  it.each(['/products/preview', '/products/import'])(
    'refuses no file and too large a file at %s',
    async (path) => {
      expect((await upload(path)).status).toBe(400);
      expect((await upload(path, Buffer.alloc(21 * 1024 * 1024, 'a'))).status).toBe(413);
    },
  );
});
