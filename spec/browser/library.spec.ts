import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import * as XLSX from '@e965/xlsx';
import * as conformist from 'conformist-ts';
import iconv from 'iconv-lite';
import type { Page } from 'playwright-core';
import { useChromium } from './chromium';
import { useFrontEnd } from './front-end';

type Action = (library: typeof conformist, bytes: Uint8Array<ArrayBuffer>, given: never) => unknown;

const chromium = useChromium();
const fixture = (name: string) => readFileSync(join(__dirname, '../workbook/fixtures', name));
const FILES = {
  'library.ts': "import * as library from 'conformist-ts'; Object.assign(window, { library });",
};

const attempt = async (action: Action, library, bytes, given) => {
  try {
    return JSON.stringify(await action(library, bytes, given as never));
  } catch (error) {
    const { name, code, line, message } = error as conformist.SourceError;
    return JSON.stringify({ name, code, line, message });
  }
};

/** Runs a function, which may use nothing from outside itself, in the page. */
async function inBrowser(page: Page, action: Action, bytes: Uint8Array = Buffer.of(), given: unknown = {}) {
  const array = `Uint8Array.from(atob('${Buffer.from(bytes).toString('base64')}'), (each) => each.charCodeAt(0))`;
  return JSON.parse(
    await page.evaluate(`(${attempt})(${action}, library, ${array}, ${JSON.stringify(given)})`),
  );
}

const read: Action = async ({ readRows }, bytes, options) => {
  const rows: string[][] = [];
  for await (const row of readRows(new File([bytes], 'upload'), options)) rows.push(row);
  return rows;
};
const readInBits: Action = async ({ readRows }, bytes, options) => {
  let at = 0;
  const stream = new ReadableStream({
    pull: (queue) => (at < bytes.length ? queue.enqueue(bytes.slice(at, (at += 7))) : queue.close()),
  });
  const rows: string[][] = [];
  for await (const row of readRows(stream, options)) rows.push(row);
  return rows;
};
const parse: Action = ({ parseRows }, bytes, options) => [...parseRows(bytes, options)];

const GERMAN = 'Stadt;Größe\nMünchen;1,5 €\nKöln;2\n';
const GERMAN_ROWS = [
  ['Stadt', 'Größe'],
  ['München', '1,5 €'],
  ['Köln', '2'],
];
const WESTERN = iconv.encode(GERMAN, 'windows-1252');
const MANY_ROWS = Array.from({ length: 20_000 }, (_, index) => [
  `ü${index}`,
  String((index * 7919) % 10_007),
]);
const TABLE = `<table>${GERMAN_ROWS.map((row) => `<tr><td>${row.join('</td><td>')}</td></tr>`).join('')}</table>`;
const workbookOf = (rows: string[][], bookType: XLSX.BookType) =>
  XLSX.write(XLSX.utils.book_new(XLSX.utils.aoa_to_sheet(rows)), {
    type: 'buffer',
    bookType,
    compression: true,
  });
function zipOf(content: Buffer) {
  const archive = XLSX.CFB.utils.cfb_new();
  XLSX.CFB.utils.cfb_add(archive, 'data.csv', content);
  return XLSX.CFB.write(archive, { type: 'buffer', fileType: 'zip', compression: true });
}

describe.each(['build', 'dev'] as const)("in Chromium, under Vite's %s", (mode) => {
  const site = useFrontEnd(mode, FILES);
  const open = () => chromium.open(`${site.url}library.html`);
  let page: Page;
  let errors: Error[];
  beforeAll(async () => void ({ page, errors } = await open()));
  afterEach(() => expect(errors.splice(0)).toEqual([]));

  /** What the function gives, which must be the same as in Node. */
  async function inBoth(action: Action, bytes: Uint8Array = Buffer.of(), given: unknown = {}) {
    const result = await inBrowser(page, action, bytes, given);
    expect(result).toEqual(JSON.parse(await attempt(action, conformist, bytes, given)));
    return result;
  }

  it('has the exports of Node', async () => {
    expect(await inBoth((library) => Object.keys(library).sort())).toContain('readRows');
  });

  it.each<[string, Buffer, conformist.ReadOptions?]>([
    ['UTF-8', Buffer.from(GERMAN)],
    ...['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'].map((name): [string, Buffer] => [
      `${name} with a mark`,
      iconv.encode(GERMAN, name, { addBOM: true }),
    ]),
    ['a named code page', WESTERN, { encoding: 'cp1252' }],
    ['a fallback', WESTERN, { fallbackEncoding: 'windows-1252' }],
    ['a guessed code page', WESTERN, { encoding: 'auto' }],
    ['gzip', gzipSync(GERMAN)],
    ['a guessed code page in a zip archive', zipOf(WESTERN), { encoding: 'auto' }],
    ['xlsx', workbookOf(GERMAN_ROWS, 'xlsx')],
    ['gzipped xlsx', gzipSync(workbookOf(GERMAN_ROWS, 'xlsx'))],
    ['ods', workbookOf(GERMAN_ROWS, 'ods')],
    ['XML Spreadsheet 2003', workbookOf(GERMAN_ROWS, 'xlml')],
    ['an HTML table in a guessed code page', iconv.encode(TABLE, 'windows-1252'), { encoding: 'auto' }],
  ])('reads %s, as the first thing that a page does', async (_, bytes, options = {}) => {
    await page.reload();
    expect(await inBoth(read, bytes, options)).toEqual(GERMAN_ROWS);
    expect(await inBoth(readInBits, bytes, options)).toEqual(GERMAN_ROWS);
  });

  it('reads large files', async () => {
    expect(await inBrowser(page, read, gzipSync(MANY_ROWS.join('\n')))).toEqual(MANY_ROWS);
    expect(await inBrowser(page, read, workbookOf(MANY_ROWS, 'xlsx'))).toEqual(MANY_ROWS);
  });

  it.each(['kinds.xlsx', 'kinds-1904.xlsx', 'kinds.ods'])('reads every kind of cell in %s', async (name) => {
    expect((await inBoth(read, fixture(name))).length).toBeGreaterThan(1);
  });

  it.each<[string, Buffer, string, conformist.ReadOptions?]>([
    ['a code page that is not named', WESTERN, 'encoding'],
    [
      'a byte that the code page lacks',
      Buffer.from('a\n\x81\n', 'latin1'),
      'encoding',
      { encoding: 'cp1252' },
    ],
    ['a lone surrogate', Buffer.from('\ufeffa\n\ud800b\n', 'utf16le'), 'encoding'],
    ['gzip past the limit', gzipSync('a\n'.repeat(1e6)), 'limit', { maxBytes: 100_000 }],
    ['a workbook past the limit', workbookOf(MANY_ROWS, 'xlsx'), 'limit', { maxUnpackedSize: 1e6 }],
  ])('refuses %s as Node does', async (_, bytes, code, options = {}) => {
    await page.reload();
    expect(await inBoth(read, bytes, options)).toMatchObject({ code });
  });

  it('refuses damaged packing, and never gives a part for the whole', async () => {
    const packed = gzipSync(MANY_ROWS.join('\n'));
    for (const bytes of [packed.subarray(0, -1), packed.subarray(0, 9000), Buffer.concat([packed, packed])]) {
      expect(await inBrowser(page, read, bytes)).toMatchObject({ code: 'format' });
    }
    const damaged = workbookOf(MANY_ROWS, 'xlsx').fill(0xff, 20_000, 20_100);
    expect(await inBrowser(page, read, damaged)).toMatchObject({ code: 'workbook' });
  });

  it('conforms with locales, formats and zones in a sync run, as the first thing that a page does', async () => {
    await page.reload();
    const records = await inBoth(({ column, defineSchema, parseRows, toRows }) => {
      const schema = defineSchema({
        at: column('Am', { type: 'date', format: 'd. MMMM yyyy HH:mm', timeZone: 'Europe/Berlin' }),
        price: column('Preis', { type: 'decimal' }),
      });
      const rows = parseRows('Am;Preis\n15. März 2024 08:30;1.204,50');
      const found = schema.conform(rows, { locale: 'de-DE' }).toArray();
      return [found, [...toRows(schema, found, { locale: 'de-DE' })][1][0]];
    });
    expect(records).toEqual([[{ at: '2024-03-15T07:30:00.000Z', price: '1204.50' }], '15. März 2024 08:30']);
  });

  it.each(['az', 'bs-BA', 'kk', 'uz'])(
    'never reads %s with the marks of another language',
    async (locale) => {
      const readAmount: Action = ({ column, defineSchema }, _, options) =>
        defineSchema({ amount: column(0, { type: 'number' }) })
          .conform([['1,234']], options)
          .toArray()[0].amount;
      // Which languages a browser has is its own affair.
      const found = await inBrowser(page, readAmount, undefined, { locale });
      expect(found.message ?? String(found)).toMatch(/^1\.234$|a locale that this runtime supports/);
    },
  );

  it('reads and writes a pattern in a zone over sync arrays', async () => {
    const found = await inBoth(({ column, defineSchema, toRows }) => {
      const schema = defineSchema({
        at: column(0, { type: 'date', format: 'EEE, d MMM yy h:mm a', timeZone: 'America/New_York' }),
      });
      const records = schema.conform([['Fri, 15 Mar 24 8:30 PM'], ['sun, 15 dec 68 12:05 am']]).toArray();
      return [records, [...toRows(schema, records)].slice(-2)];
    });
    expect(found).toEqual([
      [{ at: '2024-03-16T00:30:00.000Z' }, { at: '1968-12-15T05:05:00.000Z' }],
      [['Fri, 15 Mar 24 8:30 PM'], ['Sun, 15 Dec 68 12:05 AM']],
    ]);
  });

  it('conforms arrays, as the first thing that a page does', async () => {
    await page.reload();
    const found = await inBoth(({ column, defineSchema }) => {
      const schema = defineSchema({
        site: column('Site', { preprocess: (name) => name.toUpperCase() }),
        power: column('Power', { type: 'number' }),
        isOn: column('On', { type: 'boolean' }),
      });
      const header = ['Site', 'Power', 'On'];
      const rows = [
        header,
        ['a', '1.5', 'yes'],
        [],
        header,
        [' b', 'n/a', '0'],
        ['c', 'x', ''],
        ['Total', '1.5', ''],
      ];
      const { records, errors } = schema.conform(rows, { nullValues: ['n/a'], strict: true }).collect();
      return [records, errors.map(({ line }) => line)];
    });
    expect(found).toEqual([
      [
        { site: 'A', power: 1.5, isOn: true },
        { site: 'B', power: null, isOn: false },
      ],
      [6, 7],
    ]);
  });

  describe.each([
    ["locale: 'auto'", { locale: 'auto' }],
    ['a mapping of positions alone', { locale: 'de-DE', mapping: { site: 0, power: 1 } }],
  ])('under %s', (_, options) => {
    const survey: Action = (
      { column, conform, defineSchema, parseRows, readRows },
      bytes,
      { kind, options },
    ) => {
      const schema = defineSchema({ site: column('Site'), power: column('Power', { type: 'number' }) });
      const arrays = new TextDecoder()
        .decode(bytes)
        .split('\n')
        .map((line) => line.split(';'));
      const rows = {
        readRows: () => readRows(bytes),
        parseRows: () => parseRows(bytes),
        async *async() {
          yield* arrays;
        },
        arrays: () => arrays,
      }[kind as 'arrays']();
      return conform(schema, rows, { ...(options as object), onWarning() {} }).toArray();
    };
    const bytes = Buffer.from('Site;Power\na;1.250\nb;7,5');

    it.each(['readRows', 'parseRows', 'async', 'arrays'])(
      'reads %s rows, as the first thing that a page does',
      async (kind) => {
        await page.reload();
        expect(await inBoth(survey, bytes, { kind, options })).toEqual([
          { site: 'a', power: 1250 },
          { site: 'b', power: 7.5 },
        ]);
      },
    );

    it('reads arrays alike after the page has read a file', async () => {
      await inBrowser(page, read, bytes);
      expect(await inBoth(survey, bytes, { kind: 'arrays', options })).toHaveLength(2);
    });
  });

  it('inspects a file, and needs no detector where the headers tell the code page', async () => {
    await page.reload();
    const found = await inBoth(
      ({ column, defineSchema, inspectFile }, bytes) => {
        const schema = defineSchema({ size: column('Größe') });
        return inspectFile(new Blob([bytes]), { schema, encoding: 'auto' });
      },
      WESTERN.subarray(0, 12),
    );
    expect(found).toMatchObject({ colSep: ';', headers: GERMAN_ROWS[0] });
    expect(await inBrowser(page, parse, WESTERN, { encoding: 'auto' })).toMatchObject({
      code: 'dependency',
      message: expect.stringContaining('readRows'),
    });
  });

  it.each(['csv', 'xlsx'])('writes %s to a web stream', async (format) => {
    const write: Action = async ({ writeRows }, _, { format, rows }) => {
      const { readable, writable } = new TransformStream();
      const [content] = await Promise.all([
        new Response(readable).arrayBuffer(),
        writeRows(writable, rows, { format }),
      ]);
      return Array.from(new Uint8Array(content), (byte) => String.fromCharCode(byte)).join('');
    };
    const bytes = Buffer.from(await inBrowser(page, write, undefined, { format, rows: MANY_ROWS }), 'latin1');
    const { Sheets } = XLSX.read(format === 'csv' ? bytes.toString() : bytes, {
      type: format === 'csv' ? 'string' : 'buffer',
      raw: true,
    });
    expect(XLSX.utils.sheet_to_json(Sheets.Sheet1, { header: 1 })).toEqual(MANY_ROWS);
    expect([...conformist.parseRows(bytes)]).toEqual(MANY_ROWS);
  });

  it('prints a warning on the console, and shows values in errors as Node does', async () => {
    const warning = page.waitForEvent('console', (message) => message.type() === 'warning');
    await inBrowser(page, ({ column, defineSchema }) =>
      defineSchema({ id: column(0, { type: 'integer' }) })
        .conform([['4.00638E+12']])
        .toArray(),
    );
    expect((await warning).text()).toMatch(/^\[rounded-number\] ConformistWarning: /);
    const shown = await inBoth(({ parseRows }) =>
      parseRows([1n, { a: 'b', c: [] }, new Date(0), null] as never),
    );
    expect(shown.message).toContain("[ 1n, { a: 'b', c: [] }, 1970");
  });

  it('does not guess a code page in a sync run, whatever the page has read before', async () => {
    const options = { encoding: 'auto' };
    const bytes = iconv.encode('Город;Улица\nМосква;Тверская улица\nКазань;улица Баумана\n', 'windows-1251');
    await page.reload();
    const before = await inBrowser(page, parse, bytes, options);
    expect(await inBrowser(page, read, bytes, options)).toContainEqual(['Город', 'Улица']);
    expect(before).toMatchObject({ name: 'SourceError', message: expect.stringContaining('readRows') });
    expect(await inBrowser(page, parse, bytes, options)).toEqual(before);
  });

  it.each<[string, Action, Buffer | undefined, RegExp]>([
    ['read a path', ({ inspectFile }) => inspectFile('parts.csv'), undefined, /a browser has no paths/],
    ['write a path', ({ writeRows }) => writeRows('parts.csv', []), undefined, /a browser has no paths/],
    ['read xls', read, fixture('kinds.xls'), /cannot be read in a browser/],
    ['read xlsb', read, workbookOf(GERMAN_ROWS, 'xlsb'), /cannot be read in a browser/],
    ['parse xlsx in a sync run', parse, fixture('kinds.xlsx'), /in a browser, .* use readRows/],
    ['parse gzip in a sync run', parse, gzipSync(GERMAN), /in a browser, .* use readRows/],
    [
      'read a rare code page',
      ({ parseRows }) => parseRows('', { encoding: 'cp737' }),
      undefined,
      /a browser has/,
    ],
  ])('says that it cannot %s', async (_, action, bytes, message) => {
    expect(await inBrowser(page, action, bytes)).toMatchObject({
      name: expect.stringMatching(/^(Source|Schema)Error$/),
      message: expect.stringMatching(message),
    });
  });

  it('says so when a lazy part cannot be downloaded', async () => {
    const offline = (await open()).page;
    await inBrowser(offline, read, Buffer.from(GERMAN));
    await offline.context().setOffline(true);
    expect(await inBrowser(offline, read, fixture('kinds.xlsx'))).toMatchObject({ code: 'dependency' });
    expect(await inBrowser(offline, read, WESTERN, { encoding: 'auto' })).toMatchObject({
      code: 'dependency',
    });
    expect(await inBrowser(offline, read, WESTERN)).toMatchObject({ code: 'encoding', line: 1 });
  });

  if (mode === 'dev') return;

  it('reads a file under a policy that forbids generated code and WebAssembly', async () => {
    const guarded = (await open()).page;
    const conformGuarded: Action = async ({ column, defineSchema, readRows }, bytes) => {
      const blocked = new Set<string>();
      const bothBlocked = new Promise((resolve) =>
        document.addEventListener('securitypolicyviolation', ({ blockedURI }) => {
          if (blocked.add(blockedURI).size === 2) resolve(undefined);
        }),
      );
      const policy = { httpEquiv: 'Content-Security-Policy', content: "script-src 'self'" };
      document.head.append(Object.assign(document.createElement('meta'), policy));
      // Code that a debugger runs is exempt until its turn ends.
      await new Promise((resolve) => setTimeout(resolve));
      const schema = defineSchema({ size: column('Größe', { type: 'number', locale: 'de-DE' }) });
      const records = await schema.conform(readRows(bytes)).toArray();
      await bothBlocked;
      return [records, [...blocked].sort()];
    };
    expect(await inBrowser(guarded, conformGuarded, Buffer.from(GERMAN))).toEqual([
      [{ size: 1.5 }, { size: 2 }],
      ['eval', 'wasm-eval'],
    ]);
  });

  const eachByte: Action = ({ parseRows }, _, { encoding }) =>
    Array.from({ length: 128 }, (_, low) => {
      try {
        return [...parseRows(Uint8Array.of(0x61, 0x80 + low, 0x61), { encoding })][0][0];
      } catch (error) {
        return (error as conformist.SourceError).code;
      }
    });

  it.each([
    ...[874, 1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258].map((number) => `windows-${number}`),
    ...[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13, 14, 15, 16].map((part) => `iso-8859-${part}`),
    ...['latin1', 'Latin-2', 'ISO8859_15', 'win1251', 'ascii', 'cp437', 'IBM850', 'cp852', 'cp866'],
    ...['koi8-r', 'tis-620'],
  ])('reads every byte of %s as Node does', async (encoding) => {
    expect(await inBoth(eachByte, undefined, { encoding })).not.toContain('schema');
  });

  it.each([
    ['cp932', '東京都,①ｶﾅ～'],
    ['euc-jp', '東京都,かな'],
    ['gb18030', '北京市,€𠀀'],
    ['big5', '臺北市,價格'],
    ['cp949', '서울특별시,똠'],
  ])('reads %s across chunks', async (encoding, line) => {
    const rows = await inBoth(readInBits, iconv.encode(`${line}\n`.repeat(200), encoding), { encoding });
    expect(rows).toEqual(Array(200).fill(line.split(',')));
  });
});
