import { PassThrough, Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import * as XLSX from '@e965/xlsx';
import { column, conform, defineSchema, nested, readRows, toRows, writeRows } from 'conformist-ts';
import { centralDirectory, entryTrailer } from '../../src/write/xlsx/zip-writer';
import { all, slowly } from '../support/rows';

async function bytesOf(rows, options = {}) {
  const stream = new PassThrough();
  return (await Promise.all([buffer(stream), writeRows(stream, rows, { format: 'xlsx', ...options })]))[0];
}

/** The workbook as another reader sees it. */
async function opened(rows, options = {}) {
  const bytes = await bytesOf(rows, options);
  const book = XLSX.read(bytes, { dense: true, cellNF: true, cellStyles: true, bookFiles: true });
  const part = (name: string) =>
    String(Buffer.from((book as unknown as { files: object }).files[name].content));
  const sheet = book.Sheets[book.SheetNames[0]];
  const xml = part('xl/worksheets/sheet1.xml');
  const styles = [
    ...part('xl/styles.xml')
      .split('<cellXfs')[1]
      .matchAll(/<xf numFmtId="(\d+)" fontId="(\d+)"/g),
  ];
  return {
    bytes,
    book,
    xml,
    part,
    cells: sheet['!data']!,
    widths: sheet['!cols']!.map(({ width }) => width!),
    styles,
    columnFormatIds: [...xml.matchAll(/<col [^>]*?(?:style="(\d+)" )?customWidth/g)].map(([, style = '0']) =>
      Number(styles[+style][1]),
    ),
    lists: [...xml.matchAll(/sqref="(\S+)"><formula1>(.*?)</g)].map(([, range, list]) => [range, list]),
  };
}

const one = (options: object) => defineSchema({ v: column('V', options) });

describe('the cells of toRows in a workbook', () => {
  const berlin = { type: 'date', timeZone: 'Europe/Berlin' };

  it.each<[object, unknown, string, unknown, string]>([
    [{ type: 'string' }, '00501', 's', '00501', '00501'],
    [{ type: 'number' }, -1234.5, 'n', -1234.5, '-1234.5'],
    [{ type: 'number' }, 0.1 + 0.2, 'n', 0.1 + 0.2, '0.3'],
    [{ type: 'number' }, 4006381333931, 'n', 4006381333931, '4006381333931'],
    [{ type: 'number' }, 5.5e-320, 's', '5,5e-320', '5,5e-320'],
    [{ type: 'integer' }, 999_999_999_999_999, 'n', 999_999_999_999_999, '999999999999999'],
    [{ type: 'integer' }, 2 ** 53 - 1, 's', '9007199254740991', '9007199254740991'],
    [{ type: 'bigint' }, -12n, 'n', -12, '-12'],
    [{ type: 'bigint' }, 10n ** 15n + 1n, 's', '1000000000000001', '1000000000000001'],
    [{ type: 'decimal' }, '1250.50', 'n', 1250.5, '1250.50'],
    [{ type: 'decimal' }, '0.1234567890123456', 's', '0,1234567890123456', '0,1234567890123456'],
    [{ type: 'boolean' }, false, 'b', false, 'FALSE'],
    [{ type: 'isoDate' }, '2024-03-15', 'n', 45366, '2024-03-15'],
    [{ type: 'isoDate', format: 'dd.MM.yyyy' }, '2024-03-15', 'n', 45366, '15.03.2024'],
    [{ type: 'isoDate', format: "d 'de' MMMM yyyy" }, '2024-03-15', 'n', 45366, '15 de March 2024'],
    [{ type: 'isoDate', format: 'kkkk-WW-c' }, '2024-03-15', 'n', 45366, '2024-03-15'],
    [{ type: 'isoDate', format: 'dd.MM.yyyy' }, '1900-02-28', 's', '28.02.1900', '28.02.1900'],
    [berlin, new Date('2024-03-15T11:00Z'), 'n', 45366.5, '2024-03-15 12:00:00'],
    [{ ...berlin, format: 'M/d/yy h:mm a' }, new Date('2024-03-15T17:00Z'), 'n', 45366.75, '3/15/24 6:00 PM'],
    [berlin, new Date('2024-10-27T00:30Z'), 's', ...Array(2).fill('2024-10-27T02:30:00.000+02:00')] as never,
    [{ type: 'date', format: 'unix' }, new Date('2024-03-15T12:00Z'), 'n', 45366.5, '2024-03-15 12:00:00'],
    [{ type: 'time' }, '18:00:00', 'n', 0.75, '18:00:00'],
    [{ type: 'time' }, '24:00:00', 'n', 1, '24:00:00'],
    [{ type: 'number', format: 'percent' }, 0.19, 'n', 0.19, '19.00%'],
    [{ type: 'decimal', format: 'percent' }, '0.075', 'n', 0.075, '7.5%'],
    [{ type: 'number', format: 'percent' }, 1 / 3, 'n', 1 / 3, '33.33%'],
    [{ type: 'decimal', format: 'percent' }, '0.1900', 'n', 0.19, '19.00%'],
    [{ type: 'number', enum: [1.5] }, 1.5, 'n', 1.5, '1.5'],
    [{ type: 'number', array: true }, [1.5], 'n', 1.5, '1.5'],
    [{ type: 'number', split: '|' }, [1.5], 's', '1,5', '1,5'],
    [{ type: 'number', preprocess: (text) => text.replaceAll('.', '') }, 1.5, 's', '1,5', '1,5'],
    [{ type: 'number', locale: 'en', preprocess: (text) => text.replace('$', '') }, 1.5, 'n', 1.5, '1.5'],
  ])('of %j under de-DE hold %p', async (options, v, type, value, shown) => {
    const [schema, notation] = [one(options), { locale: 'de-DE' }];
    const { cells, widths, bytes } = await opened(toRows(schema, [{ v } as never], notation));
    expect(cells[1][0]).toMatchObject({ t: type, v: value, w: shown });
    expect(widths[0]).toBeGreaterThan(shown.length);
    expect(await conform(schema, readRows(bytes), notation).toArray()).toEqual([{ v }]);
  });

  it('state their style, so that none takes the text format of its column', async () => {
    const { xml } = await opened(toRows(one({ type: 'bigint' }), [{ v: 7n }] as never[]));
    const style = /<c r="A2" s="(\d+)"><v>7<\/v>/.exec(xml)![1];
    expect(/<col min="1"[^>]* style="(\d+)"/.exec(xml)![1]).not.toBe(style);
  });

  it('are true for nested models and async records too', async () => {
    const schema = defineSchema({ at: nested(one({ type: 'decimal' }), { prefix: 'At ' }) });
    const { cells } = await opened(toRows(schema, slowly([{ at: { v: '1.5' } }] as never[])));
    expect(cells.map(([{ t, v }]) => [t, v])).toEqual([
      ['s', 'At V'],
      ['n', 1.5],
    ]);
  });

  it('stay text where a string column reads them too', async () => {
    const schema = defineSchema({ text: column(0), day: column(0, { type: 'isoDate', format: 'd/M/yyyy' }) });
    const records = [{ text: '5/3/2024', day: '2024-03-05' }];
    expect(await conform(schema, readRows(await bytesOf(toRows(schema, records)))).toArray()).toEqual(
      records,
    );
  });

  it.each([
    [{ type: 'number', enum: [1] }, 2, 'enum'],
    [{ type: 'integer' }, 1.5, 'invalid'],
    [{ type: 'isoDate' }, '2024-02-30', 'invalid'],
    [{ type: 'date' }, new Date(NaN), 'invalid'],
    [{ type: 'string' }, '\ud800', 'invalid'],
  ])('of %j refuse %p', async (options, v, code) => {
    const schema = defineSchema({
      price: column('Price', { type: 'decimal' }),
      v: column('V', options as object),
    });
    await expect(bytesOf(toRows(schema, [{ price: '1.50', v } as never]))).rejects.toMatchObject({
      line: 2,
      cells: { 0: '1.50' },
      issues: [{ code, column: 1 }],
    });
  });
});

describe('a template', () => {
  enum Size {
    Small = 1,
    Large,
  }

  it('has a bold frozen header, and a format for the empty cells of each column', async () => {
    const schema = defineSchema({
      zip: column('Zip'),
      count: column('Count', { type: 'integer' }),
      price: column('Price', { type: 'decimal' }),
      id: column('Id', { type: 'bigint' }),
      day: column('Day', { type: 'isoDate' }),
    });
    const { bytes, cells, xml, part, styles, columnFormatIds } = await opened(toRows(schema, []));
    expect(cells.map((row) => row.map(({ v }) => v))).toEqual([['Zip', 'Count', 'Price', 'Id', 'Day']]);
    expect(xml).toMatch(/<pane ySplit="1" [^>]*state="frozen"/);
    const font = Number(styles[Number(/<c r="E1" s="(\d+)"/.exec(xml)![1])][2]);
    expect(part('xl/styles.xml').split('<font>')[font + 1]).toContain('<b/>');
    expect(columnFormatIds).toEqual([49, 1, 0, 49, 164]);
    expect(part('xl/styles.xml')).toContain('numFmtId="164" formatCode="yyyy-mm-dd"');
    expect(await conform(schema, readRows(bytes)).toArray()).toEqual([]);
  });

  it('with no header freezes nothing, and has its lists from the first row', async () => {
    const { xml, lists } = await opened(toRows(defineSchema({ v: column(1, { enum: ['a'] }) }), []));
    expect(xml).not.toContain('<pane');
    expect(lists).toEqual([['B1:B1048576', '&quot;a&quot;']]);
  });

  it.each([
    [['new', 'R&D', 'größer'], 'new,R&amp;D,größer'],
    [Size, '1,2'],
    [['x'.repeat(127), 'y'.repeat(127)], `${'x'.repeat(127)},${'y'.repeat(127)}`],
  ])('lists %j in the rule itself', async (members, list) => {
    const { lists, book } = await opened(toRows(one({ enum: members }), []));
    expect(lists).toEqual([['A2:A1048576', `&quot;${list}&quot;`]]);
    expect(book.SheetNames).toEqual(['Sheet1']);
  });

  it.each([
    [['Bolt, long', 'Nut']],
    [['5" nail', 'a;b']],
    [['=A1', '007', 'TRUE']],
    [[1.5, true]],
    [['x'.repeat(128), 'y'.repeat(127)]],
    [Array.from({ length: 300 }, (_, index) => `country ${index}`)],
  ])('lists awkward or many members on a hidden sheet (%#)', async (members) => {
    const schema = one({ enum: members });
    const records = [{ v: members[0] }] as never[];
    const { lists, book, bytes } = await opened(toRows(schema, records));
    expect(lists).toEqual([['A2:A1048576', `Lists!$A$1:$A$${members.length}`]]);
    expect(book.Sheets.Lists['!data']!.map(([{ v }]) => v)).toEqual(members);
    expect(book.Workbook!.Sheets!.map(({ Hidden }) => Hidden)).toEqual([0, 1]);
    expect(await conform(schema, readRows(bytes)).toArray()).toEqual(records);
  });

  it('gives the hidden sheet a name that is free', async () => {
    const { book, lists } = await opened(toRows(one({ enum: ['a,b'] }), []), { sheet: 'LISTS' });
    expect([book.SheetNames, lists[0][1]]).toEqual([['LISTS', 'Choices'], 'Choices!$A$1:$A$1']);
  });

  it.each([{ split: '|' }, { write: String }, { preprocess: String }])(
    'has no list where a cell need not be a member: %p',
    async (options) => expect((await opened(toRows(one({ enum: ['a'], ...options }), []))).lists).toEqual([]),
  );

  it('holds at most 16384 columns', async () => {
    await expect(bytesOf(toRows(defineSchema({ v: column(16_384) }), []))).rejects.toMatchObject({
      code: 'limit',
    });
  });
});

describe('a long sheet', () => {
  it('keeps texts that no longer fit the shared table, and has room for numbers that come late', async () => {
    const rows = Array.from({ length: 18_000 }, (_, index): unknown[] => [`ü<${index}>&山`, index / 8]);
    rows.push([' _x0041_\r😀', -999_999_999_999_999]);
    const { cells, widths, xml } = await opened(rows);
    expect(cells.map((row) => row.map(({ v }) => v))).toEqual(rows);
    expect(xml).toContain('inlineStr');
    expect(widths[1]).toBeGreaterThan(16);
  });

  it('is held back by a stream that is not read, and stopped when that closes', async () => {
    let [taken, isClosed] = [0, false];
    function* rows() {
      try {
        for (;;) yield [Math.sin(++taken), Math.cos(taken)];
      } finally {
        isClosed = true;
      }
    }
    let size = 0;
    const stream = new Writable({ write: (bytes, _, done) => (size += bytes.length) < 100_000 && done() });
    const writing = writeRows(stream, rows(), { format: 'xlsx' });
    while (size < 100_000) await setTimeout(5);
    await setTimeout(100);
    expect(taken).toBeLessThan(20_000);
    stream.destroy();
    await expect(writing).rejects.toMatchObject({ code: 'io' });
    expect(isClosed).toBe(true);
  });

  it('has the same bytes in a web stream', async () => {
    const rows = Array.from({ length: 15_000 }, (_, index) => [index, Math.sin(index)]);
    const { readable, writable } = new TransformStream();
    const [bytes] = await Promise.all([
      new Response(readable).arrayBuffer(),
      writeRows(writable, rows, { format: 'xlsx' }),
    ]);
    expect(Buffer.from(bytes).equals(await bytesOf(rows))).toBe(true);
  });

  it('states sizes and offsets beyond 4 GiB in Zip64 records', () => {
    const entry = { name: 'a', offset: 7, checksum: 1, size: 2 ** 33 + 1, packedSize: 2 ** 32 + 2 };
    const trailer = Buffer.from(entryTrailer(entry));
    expect([trailer.readBigUInt64LE(8), trailer.readBigUInt64LE(16)]).toEqual([
      2n ** 32n + 2n,
      2n ** 33n + 1n,
    ]);
    const end = Buffer.from(centralDirectory([entry], 2 ** 32 + 100));
    expect([20, 24, 42, end.length - 6].map((at) => end.readInt32LE(at))).toEqual([-1, -1, 7, -1]);
    const [extra, record] = [47 + 4, 47 + 20];
    expect(
      [extra, extra + 8, record + 48, record + 56 + 8].map((at) => Number(end.readBigUInt64LE(at))),
    ).toEqual([entry.size, entry.packedSize, 2 ** 32 + 100, 2 ** 32 + 100 + record]);
  });
});

describe('a workbook for people', () => {
  const schema = defineSchema({
    sku: column('SKU', { required: true }),
    day: column('Day', { type: 'isoDate' }),
    note: column('Note'),
  });
  const records = [{ sku: 'A', day: '2024-03-15', note: null }];

  it('has filter buttons, and marks a required column by its fill alone', async () => {
    const { xml, cells } = await opened(toRows(schema, records));
    expect(xml).toMatch(/<autoFilter ref="A1:C\d+"/);
    const [required, ...optional] = cells[0].map(({ s }) => s.fgColor.rgb);
    expect([cells[0].map(({ v }) => v), optional[0] === optional[1], required === optional[0]]).toEqual([
      ['SKU', 'Day', 'Note'],
      true,
      false,
    ]);
  });

  it('has the columns that are chosen, under their new names', async () => {
    const { cells } = await opened(toRows(schema, records, { columns: { day: 'Tag', sku: 'Artikel' } }));
    expect(cells.map((row) => row.map(({ t, w }) => `${t} ${w}`))).toEqual([
      ['s Tag', 's Artikel'],
      ['n 2024-03-15', 's A'],
    ]);
    expect(() => toRows(schema, records, { columns: { day: 'X', sku: 'X' } })).toThrow(/repeated/);
    expect(() => toRows(schema, records, { columns: ['skew'] as never })).toThrow(/skew/);
  });

  it('has a sheet for each key, and CSV has not', async () => {
    const { bytes, book } = await opened({ Orders: toRows(schema, records), Lines: slowly([['a', 1]]) });
    expect(book.SheetNames).toEqual(['Orders', 'Lines']);
    expect(await all(readRows(bytes, { sheet: 'Lines' }))).toEqual([['a', '1']]);
    for (const [sheets, format] of [
      [{ A: [], B: [] }, 'csv'],
      [{ A: [], a: [] }, 'xlsx'],
      [{ 'a/b': [] }, 'xlsx'],
    ] as const)
      await expect(writeRows(new PassThrough(), sheets, { format })).rejects.toMatchObject({
        name: 'SchemaError',
      });
  });
});

describe('CSV in a code page', () => {
  const options = { format: 'csv', encoding: 'windows-1252' };

  it('has its bytes', async () => {
    expect([...(await bytesOf([['ä€']], options))]).toEqual([0xe4, 0x80, 0x0a]);
  });

  it('refuses a character that the code page lacks, at its line', async () => {
    await expect(bytesOf([['a?'], ['b', 'Łódź']], options)).rejects.toMatchObject({
      name: 'RowError',
      line: 2,
    });
  });
});
