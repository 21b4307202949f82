import * as XLSX from '@e965/xlsx';
import { Controller, UseGuards } from '@nestjs/common';
import { Column as Cell, parseRows } from 'conformist-ts';
import { ImportController } from 'conformist-ts/nestjs';
import * as orm from 'typeorm';
import { useDatabase } from '../typeorm/support/database';
import { testServer } from './test-server';

@orm.Entity()
class Shelf {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.Column() tenant!: number;
  @orm.Column() name!: string;
}

@orm.Entity()
@orm.Unique(['tenant', 'code'])
class Item {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.Column() tenant!: number;
  @Cell('Code') @orm.Column() code!: string;
  @Cell('Stock', { type: 'integer' }) @orm.Column() stock!: number;
  @Cell('Shelf', { allowMissing: true }) @orm.ManyToOne(() => Shelf) shelf!: Shelf;
  @Cell('Day', { type: 'isoDate', allowMissing: true }) @orm.Column('date', { nullable: true }) day!: string;
  @Cell('PIN', { allowMissing: true }) @orm.Column({ select: false, nullable: true }) pin!: string;
  @orm.Column({ default: 'internal' }) remark!: string;
}

const db = useDatabase('SQLite', [Item, Shelf]);
let extra: object;
beforeEach(() => void (extra = {}));

@Controller('items')
@UseGuards({ canActivate: (context) => context.switchToHttp().getRequest().headers['x-tenant'] !== 'none' })
class ItemImports extends ImportController<Item> {
  constructor() {
    super(db.of(Item));
  }

  override async options({ headers }) {
    const tenant = Number(headers['x-tenant'] ?? 1);
    return {
      scope: { tenant },
      upsertBy: ['tenant', 'code'],
      lookup: { shelf: { by: 'name', where: { tenant } } },
      ...extra,
    };
  }
}

const server = testServer(ItemImports);
const ROUTES = ['preview', 'import', 'rejects'];

function post(route: string, file?: string | Uint8Array, choices?: unknown, init: RequestInit = {}) {
  const body = new FormData();
  if (file !== undefined) body.append('file', new Blob([file]), 'upload');
  if (choices !== undefined)
    body.append('choices', typeof choices === 'string' ? choices : JSON.stringify(choices));
  return server.request(`items/${route}`, { body, ...init });
}
const get = (route: string, headers = {}) => server.request(`items/${route}`, { method: 'GET', headers });
const preview = async (file: string, choices?: object, init?: RequestInit) =>
  (await post('preview', file, choices, init)).json();
const imported = async (file: string | Uint8Array, choices?: object, init?: RequestInit) =>
  JSON.parse((await (await post('import', file, choices, init)).text()).trim().split('\n').at(-1)!);
const rowsOf = async (response: Response) =>
  [...parseRows(Buffer.from(await response.arrayBuffer()))].map((row) => row.join());
const stored = () => db.list(Item, 'tenant', 'code', 'stock');
const manyItems = (count: number, stock = (index: number) => String(index)) =>
  `Code,Stock\n${Array.from({ length: count }, (_, index) => `C${index},${stock(index)}\n`).join('')}`;

describe('ImportController', () => {
  it('previews, lists the rejects and imports, and only the last writes', async () => {
    const file = 'Code,Stock\nA,1\n007,many\n';
    const onChange = jest.fn();
    extra = { onChange };
    expect(await preview(file)).toMatchObject({
      counts: { inserted: 1, rejected: 1 },
      badRows: [{ line: 3, cells: ['007', 'many'], issues: [{ column: 1 }] }],
      changes: [{ kind: 'insert', line: 2, key: 'A', values: [{ property: 'stock', to: '1' }] }],
    });
    const rejects = await rowsOf(await post('rejects', file));
    expect(rejects[1]).toBe('007,many,3,Stock: "many" is not a whole number.');
    expect([await stored(), onChange.mock.calls]).toEqual([[], []]);
    const result = await imported(file);
    expect([await stored(), onChange.mock.calls.length]).toEqual([['1 A 1'], 1]);
    expect(await rowsOf(new Response(Buffer.from(result.rejects, 'base64')))).toEqual(rejects);
  });

  it('exports one tenant, as a file that imports again unchanged', async () => {
    await imported('Code,Stock,PIN\nA,1,secret\n');
    await imported('Code,Stock\nB,2\n', {}, { headers: { 'x-tenant': '2' } });
    const file = Buffer.from(await (await get('export')).arrayBuffer());
    expect(await rowsOf(new Response(file))).toEqual(['Code,Stock,Shelf,Day', 'A,1,,']);
    expect((await imported(file)).counts).toMatchObject({ read: 1, unchanged: 1 });
  });

  it('narrows only the export by where', async () => {
    extra = { where: { stock: 1 } };
    expect((await imported('Code,Stock\nA,1\nB,2\n')).counts).toMatchObject({ inserted: 2 });
    expect(await rowsOf(await get('export'))).toEqual(['Code,Stock,Shelf,Day', 'A,1,,']);
  });

  it('shows nothing of other tenants, of hidden columns or of columns that the model does not read', async () => {
    await db.of(Shelf).save([
      { tenant: 1, name: 'Top' },
      { tenant: 2, name: 'Tip' },
    ]);
    await imported('Code,Stock,PIN\nA,1,secret\nB,1,secret\nC,1,secret\n');
    extra = { onMissing: 'delete' };
    const shown = await preview('Code,Stock,Shelf,PIN\nA,1,Top,other\nB,1,Tap,\n');
    expect(shown).toMatchObject({
      allowed: { 2: ['Top'] },
      problems: [{ suggestion: 'Top' }],
      counts: { missing: 1 },
    });
    expect(JSON.stringify(shown)).not.toMatch(/secret|internal|Tip/);
    extra = { lookup: { shelf: 'name' } };
    expect(JSON.stringify(await preview('Code,Stock,Shelf\nB,1,Tap\n'))).not.toMatch(/Tip|Top/);
  });

  it('asks what the file does not prove, and follows the answers', async () => {
    const file = 'Code,Stock,Day\nA,1.200,02/05/24\n';
    expect((await preview(file)).questions.map(({ about }) => about)).toEqual(['decimal-mark', 'century']);
    expect((await preview(file, { twoDigitYears: 1950 })).questions[1]).toMatchObject({
      about: 'day-order',
      text: '02/05/24',
    });
    await imported(file, { twoDigitYears: 1950, notation: { stock: 'comma', day: 'month' } });
    expect(await db.list(Item, 'stock', 'day')).toEqual(['1200 2024-02-05']);
  });

  it("takes no correction as proof of the file's notation", async () => {
    const corrections = [{ column: 2, line: 3, text: '12/31/2024' }];
    const { questions } = await preview('Code,Stock,Day\nA,1,02/03/2024\nB,1,soon\n', { corrections });
    expect(questions).toMatchObject([{ about: 'day-order', text: '02/03/2024' }]);
  });

  it('reads a corrected fraction of a sheet as it was shown, and offers the sheets of a workbook whose first is empty', async () => {
    const book = XLSX.utils.book_new(XLSX.utils.aoa_to_sheet([]), 'Empty');
    XLSX.utils.book_append_sheet(
      book,
      XLSX.utils.aoa_to_sheet([
        ['Nr', 'Menge'],
        ['A', 1.234],
        ['B', '1.000.000'],
      ]),
      'List',
    );
    const file = XLSX.write(book, { type: 'buffer', bookType: 'xlsx' });
    expect((await preview(file)).sheets).toEqual(['Empty', 'List']);
    await imported(file, {
      sheet: 'List',
      mapping: { code: 'Nr', stock: 'Menge' },
      corrections: [{ column: 1, line: 2, text: '2.000' }],
    });
    expect(await stored()).toEqual(['1 A 2', '1 B 1000000']);
  });

  it('removes nothing for a shifted row that is left out', async () => {
    await imported('Code,Stock\nA,1\nB,1\n');
    extra = { onMissing: 'delete' };
    expect(await imported('Code,Stock\nA,1\n,B,1\n', { leaveOut: [3] })).toMatchObject({
      counts: { missing: 0 },
      warnings: [{ code: 'missing-kept' }],
    });
  });

  it('takes the chosen header, columns and corrections', async () => {
    const file = '"Stock\ncount"\nCode,Stock\nNr,Menge,Day\nA,n/a,soon\n\nB,n/a,soon\nC,,soon\n';
    const corrections = [
      { column: 1, from: 'n/a', text: '0' },
      { column: 1, line: 7, text: '5' },
      { column: 1, from: '', text: '9' },
    ];
    const { counts } = await imported(file, {
      headerLine: 4,
      mapping: { code: 0, stock: 'Menge', day: null },
      corrections,
    });
    expect([counts.read, await stored()]).toEqual([3, ['1 A 0', '1 B 5', '1 C 9']]);
  });

  it('counts a row that is left out, or stands above the chosen header, as present', async () => {
    await imported('Code,Stock\nA,1\nB,1\nC,1\nD,1\n');
    extra = { onMissing: 'delete' };
    const { counts } = await imported('A,2\nCode,Stock\nB,2\nC,2\n', { headerLine: 2, leaveOut: [3] });
    expect([counts.missing, await stored()]).toEqual([1, ['1 A 1', '1 B 1', '1 C 2']]);
  });

  it('says in a preview what would stop the import, which is then a 422', async () => {
    await imported('Code,Stock\nA,1\nB,1\n');
    const cases = [
      [{ onMissing: 'delete' }, 'Code,Stock\n', {}, 'too-many-missing'],
      [{}, 'Code,Stok\nA,2\n', {}, 'missing-header'],
      [{}, 'A,2\n', { headerLine: 0, mapping: { code: 0 } }, 'missing-header'],
      [{}, 'Code,Stock\nA,2\n', { mapping: { stock: null } }, 'missing-header'],
      [{ maxErrors: 0 }, 'Code,Stock\nA,2\nB,x\n', {}, 'row'],
    ] as const;
    for (const [options, file, choices, code] of cases) {
      extra = options;
      const [shown, response] = [await preview(file, choices), await post('import', file, choices)];
      expect([shown.failure.code, shown.counts, response.status, (await response.json()).code]).toEqual([
        code,
        undefined,
        422,
        code,
      ]);
    }
    expect(await stored()).toEqual(['1 A 1', '1 B 1']);
  });

  it.each([
    ['{', 400],
    ['[]', 400],
    ['{"__proto__":{"strict":false}}', 400],
    [{ scope: { tenant: 2 } }, 400],
    [{ strict: false }, 400],
    [{ sheet: 1 }, 400],
    [{ encoding: 'klingon' }, 400],
    [{ headerLine: 9 }, 400],
    [{ twoDigitYears: -1 }, 400],
    [{ notation: { code: 'comma' } }, 400],
    [{ notation: { stock: 'toString' } }, 400],
    [{ leaveOut: [1] }, 400],
    [{ corrections: [{ column: 0, line: 99, text: 'x' }] }, 400],
    [{ corrections: [{ column: 1e9, line: 2, text: 'x' }] }, 400],
    [{ corrections: [{ column: 0, line: 2, text: 1 }] }, 400],
    [{ mapping: { stock: {} } }, 400],
    [{ mapping: { tenant: 1 } }, 422],
    [{ mapping: { stock: 7 }, headerLine: 1 }, 422],
    [{ mapping: { stock: [0, 1] } }, 422],
  ])('refuses the choices %j with a %d', async (choices, status) => {
    for (const route of ROUTES)
      expect([route, (await post(route, 'Code,Stock\nA,1\n', choices)).status]).toEqual([route, status]);
    expect(await stored()).toEqual([]);
  });

  it.each(ROUTES)('refuses at %s what is missing, foreign or too large', async (route) => {
    extra = { maxBytes: 1000, maxRows: 3 };
    const other = new FormData();
    other.append('dryRun', 'true');
    const cut = {
      body: '--x\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\nCode',
      headers: { 'content-type': 'multipart/form-data; boundary=x' },
    };
    const responses = [
      await post(route),
      await post(route, undefined, undefined, { body: other }),
      await post(route, undefined, undefined, cut),
      await post(route, ''),
      await post(route, 'x'.repeat(1001)),
      await post(route, manyItems(4)),
      await post(route, 'Code', { sheet: 'x'.repeat(1024 * 1024) }),
    ];
    expect([responses.map(({ status }) => status), await stored()]).toEqual([
      [400, 400, 400, 422, 413, 413, 413],
      [],
    ]);
  });

  it.each([
    [{}, 200],
    [{ 'sec-fetch-site': 'same-origin' }, 200],
    [{ 'sec-fetch-site': 'cross-site' }, 403],
    [{ 'sec-fetch-site': 'same-site' }, 403],
    [{ origin: 'https://other.example' }, 403],
    [{ origin: 'null' }, 403],
    [{ origin: 'https://shop.example', 'x-forwarded-host': 'shop.example' }, 200],
    [{ origin: 'https://other.example', 'x-conform-import': '1' }, 200],
  ])('gives a POST with the headers %j a %d', async (headers, status) => {
    expect((await post('import', 'Code,Stock\nA,1\n', {}, { headers })).status).toBe(status);
  });

  it('has every route under the guards of its class', async () => {
    const headers = { 'x-tenant': 'none' };
    const responses = await Promise.all([
      ...['page', 'page.js', 'template', 'export'].map((route) => get(route, headers)),
      ...ROUTES.map((route) => post(route, 'Code,Stock\nA,1\n', {}, { headers })),
    ]);
    expect(responses.map(({ status }) => status)).toEqual(Array(7).fill(403));
  });

  it('gives its reasons in the language of the request', async () => {
    const { problems } = await preview(
      'Code,Stock\nA,x\n',
      {},
      { headers: { 'accept-language': 'fr, de-AT;q=0.8' } },
    );
    expect(problems[0].reason).toMatch(/keine ganze Zahl/);
  });

  it('keeps a preview small, and says how much it leaves out', async () => {
    const response = await post(
      'preview',
      manyItems(3000, (index) => (index % 2 ? 'none' : `${'x'.repeat(3000)}${index}`.slice(-(10 + index)))),
    );
    const text = await response.text();
    const { problems, unlistedProblems } = JSON.parse(text);
    expect(problems[1]).toMatchObject({ count: 1500, line: 3 });
    expect(problems.reduce((sum, { count }) => sum + count, unlistedProblems)).toBe(3000);
    expect(text.length).toBeLessThan(100_000);
  });

  it('rolls back when the client leaves', async () => {
    const client = new AbortController();
    let batches = 0;
    extra = {
      batchSize: 1,
      async beforeBatch() {
        if (++batches === 2) client.abort();
        await new Promise((resolve) => setTimeout(resolve, 20));
      },
    };
    await expect(post('import', manyItems(500), {}, { signal: client.signal })).rejects.toThrow(/abort/);
    extra = {};
    // It waits for the one connection, and so for the end of the first.
    expect((await preview(manyItems(500))).counts.inserted).toBe(500);
    expect(server.logged).toEqual([]);
  });

  it('ends a response that has begun with the error, and keeps its text for the log', async () => {
    let batches = 0;
    extra = {
      async beforeBatch() {
        if (++batches === 4) throw new TypeError('/srv/secret');
        await new Promise((resolve) => setTimeout(resolve, 350));
      },
    };
    const lines = (await (await post('import', manyItems(5000))).text())
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect([lines[0], lines.at(-1)]).toEqual([{ rows: expect.any(Number) }, { error: { statusCode: 500 } }]);
    expect([await stored(), String(server.logged)]).toEqual([[], expect.stringContaining('/srv/secret')]);
  });
});
