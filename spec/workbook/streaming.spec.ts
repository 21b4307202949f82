import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { column, conform, defineSchema, parseRows, readRows } from 'conformist-ts';
import fc from 'fast-check';
import { portableCrc32 } from '../../src/platform/crc32';
import { cellsOf } from '../../src/rows/cursor';
import { type CursorSource, openCursors, plainRequest } from '../../src/rows/source';
import { faultOf, rowsOf, SHEET_PART, streamedRowsOf, written, xlsx, xlsxParts, zip } from './build-workbook';

const folder = mkdtempSync(join(tmpdir(), 'workbooks-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(bytes: Buffer) {
  const path = join(folder, `${readdirSync(folder).length}.xlsx`);
  writeFileSync(path, bytes);
  return path;
}

const cell = (address: string, value: number) => `<c r="${address}"><v>${value}</v></c>`;
const numbered = (count: number) =>
  Array.from({ length: count }, (_, at) => `<row>${cell(`A${at + 1}`, at + 1)}</row>`).join('');
/** Its last row is the widest. */
const LONG = xlsx(`${numbered(9999)}<row>${cell('B10000', 7)}</row>`);

it.each([
  ['a path', () => saved(LONG)],
  ['a gzipped file', () => saved(gzipSync(LONG))],
  ['bytes', () => LONG],
  ['a Blob', () => new Blob([new Uint8Array(LONG)])],
  ['a stream', () => Readable.from([LONG.subarray(0, 3), LONG.subarray(3)])],
  [
    'an archive that is not compressed',
    () => zip(xlsxParts(`${numbered(9999)}<row>${cell('B10000', 7)}</row>`), { isStored: true }),
  ],
])('pads the first row to the width of the last, from %s', async (_, input) => {
  const rows = await streamedRowsOf(input());
  expect([rows.length, rows[0], rows[5000], rows.at(-1)]).toEqual([
    10_000,
    ['1', ''],
    ['5001', ''],
    ['', '7'],
  ]);
});

describe('a sheet whose values are too many to keep', () => {
  const long = (at: number) => `<c t="str"><v>${String(at).padEnd(30_000, '.')}</v></c>`;
  const rows = Array.from({ length: 900 }, (_, at) => `<row>${long(at + 1)}</row>`).join('');
  const starts = async (bytes: Buffer, options = {}) =>
    (await streamedRowsOf(bytes, options)).map((row) => row.map((text) => text.slice(0, 3)).join());

  it('is read in a second pass, and counts once against the limit', async () => {
    const after = '<mergeCells><mergeCell ref="A1:B899"/></mergeCells>';
    const bytes = xlsx(`${rows}<row>${cell('B901', 7)}</row>`, { after });
    const plain = await starts(bytes, { maxUnpackedSize: 28e6 });
    expect(plain).toEqual([
      ...Array.from({ length: 900 }, (_, at) => `${String(at + 1).padEnd(3, '.')},`),
      ',7',
    ]);
    expect((await starts(bytes, { fillMerged: true })).slice(-3)).toEqual(['1..,1..', '900,', ',7']);
  });

  it('is still put in order', async () => {
    const read = await starts(xlsx(`${rows}<row r="1">${cell('B1', 7)}</row>`));
    expect([read.length, read[0], read[899]]).toEqual([900, '1..,7', '900,']);
  });
});

it('puts rows and cells where their addresses say', () => {
  const rows = `<row r="3">${cell('B3', 4)}${cell('A3', 3)}</row><row r="1">${cell('A1', 1)}${cell('B2', 2)}</row>`;
  expect(rowsOf(xlsx(rows))).toEqual([
    ['1', ''],
    ['', '2'],
    ['3', '4'],
  ]);
});

it('gives no row of a sheet that is damaged at its end', async () => {
  const bytes = zip({ ...xlsxParts(''), [SHEET_PART]: `<worksheet><sheetData>${numbered(9999)}` });
  await expect(readRows(bytes)[Symbol.asyncIterator]().next()).rejects.toMatchObject({ code: 'workbook' });
});

it('reads only the start for a preview, and says which sheet that is', async () => {
  const request = { ...plainRequest(), previewRows: 10 };
  const rows = [];
  for await (const cursor of (readRows(LONG) as unknown as CursorSource)[openCursors](request)) {
    while (cursor.advance()) rows.push(cellsOf(cursor));
  }
  expect(rows.length).toBeLessThan(5000);
  expect(rows.slice(0, 10)).toEqual(Array.from({ length: 10 }, (_, at) => [String(at + 1)]));
  expect(request.found).toEqual({ kind: 'workbook', sheets: ['Stock'], sheet: 'Stock' });
});

(existsSync('/proc/self/fd') ? it : it.skip)(
  'closes the file after a break, a fault and an abort',
  async () => {
    const path = saved(LONG);
    const openFiles = () => readdirSync('/proc/self/fd').length;
    await streamedRowsOf(path);
    const before = openFiles();
    for await (const row of readRows(path)) if (row) break;
    await expect(streamedRowsOf(path, { maxColumns: 1 })).rejects.toMatchObject({
      code: 'limit',
      line: 10_000,
    });
    const controller = new AbortController();
    const records = conform(defineSchema({ a: column(0) }), readRows(path), { signal: controller.signal });
    await expect(records.forEach(() => controller.abort())).rejects.toMatchObject({ name: 'AbortError' });
    expect(openFiles()).toBe(before);
  },
);

it('reports progress by the share of the rows, up to the size of the file', async () => {
  const onProgress = jest.fn();
  await conform(defineSchema({ a: column(0) }), readRows(saved(LONG)), { onProgress }).count();
  expect(onProgress.mock.lastCall[0]).toMatchObject({ bytes: LONG.length, totalBytes: LONG.length });
});

it('refuses an archive that inflates beyond reason, without inflating it', async () => {
  const bytes = zip({ 'zeros.csv': Buffer.alloc(400_000, 'x') }, { isStored: true, declaredSize: 400e6 });
  await expect(streamedRowsOf(bytes)).rejects.toMatchObject({
    code: 'limit',
    message: expect.stringContaining('maxUnpackedSize'),
  });
});

it('ends in rows or a SourceError, the same sync and async, whatever byte of the archive is damaged', async () => {
  const sound = xlsx(numbered(3));
  const outcome = (error: unknown) => (error as Error).name;
  const property = fc.asyncProperty(
    fc.noBias(fc.nat(sound.length - 1)),
    fc.integer({ min: 1, max: 255 }),
    async (at, bits) => {
      const bytes = Buffer.from(sound);
      bytes[Math.max(at, 4)] ^= bits;
      const streamed = await streamedRowsOf(bytes).catch(outcome);
      expect([[['1'], ['2'], ['3']], 'SourceError']).toContainEqual(streamed);
      expect(streamed === 'SourceError' ? outcome(faultOf(bytes)) : rowsOf(bytes)).toEqual(streamed);
    },
  );
  await fc.assert(property, { seed: 1989, numRuns: Number(process.env.RUNS ?? 100) });
});

it('has a checksum for platforms without one', () => {
  expect(portableCrc32(Buffer.from('6789'), portableCrc32(Buffer.from('12345'), 0))).toBe(0xcbf43926);
});

it('converts a cell by the shortcuts as it does by its column', () => {
  const values = [0, 1, -7, 59, 60, 61, 45366, 45366.5, 0.1 + 0.2, 1e15, 2 ** 53, 2_958_466];
  const cells = ['General', '0.00', '00000', '000\\-00', '0%', '"$"0', 'yyyy-mm-dd', 'h:mm'].flatMap((z) =>
    values.map((v) => ({ t: 'n', v, z })),
  );
  const bytes = written('xlsx', {
    Stock: [...cells, true, { t: 'e', v: 7 }, '12', ' 12 ', '2024-03-15'].map((each) => [each]),
  });
  for (const type of ['string', 'number', 'integer', 'date', 'isoDate'] as const) {
    const [quick, slow] = [undefined, () => true].map((validate) => {
      const { records, errors } = conform(
        defineSchema({ a: column(0, { type, validate }) }),
        parseRows(bytes),
      ).collect();
      return [records, errors.map(({ message }) => message)];
    });
    expect(quick).toEqual(slow);
  }
});

describe('a zip archive of one data file', () => {
  const csv = 'sku;qty\nA1;2\n';
  const expected = [
    ['sku', 'qty'],
    ['A1', '2'],
  ];

  it.each([
    ['CSV', { 'out/stock.csv': csv }],
    [
      'CSV and what a Mac adds',
      { 'out/': '', 'stock.txt': csv, '__MACOSX/._stock.txt': '\0', '.DS_Store': '\0' },
    ],
    ['CSV and notes', { 'README.txt': 'Hello', 'stock.csv': csv, 'fields.pdf': '%PDF-1.4' }],
    ['xlsx', { 'stock.xlsx': written('xlsx', { Stock: expected }) }],
    ['xls', { 'stock.xls': written('biff8', { Stock: expected }) }],
  ])('is read: %s', async (_, parts) => {
    expect(rowsOf(zip(parts))).toEqual(expected);
    expect(await streamedRowsOf(saved(zip(parts)))).toEqual(expected);
  });

  it('is under the options and the limits', async () => {
    const bytes = zip({ 'stock.csv': Buffer.from('é|b\n'.repeat(1000), 'latin1') });
    expect(rowsOf(bytes, { encoding: 'windows-1252' })[999]).toEqual(['é', 'b']);
    for (const limit of ['maxBytes', 'maxUnpackedSize']) {
      await expect(streamedRowsOf(bytes, { encoding: 'latin1', [limit]: 3999 })).rejects.toThrow(limit);
    }
  });

  it('does not pass for a shorter file when it is damaged', () => {
    const bytes = zip({ 'stock.csv': csv }, { isStored: true });
    bytes[bytes.indexOf('A1')]++;
    expect(faultOf(bytes)).toMatchObject({ message: expect.stringContaining('checksum') });
  });

  it('may not be another such archive', () => {
    expect(faultOf(zip({ 'inner.zip': zip({ 'stock.csv': csv }) }))).toMatchObject({ code: 'format' });
  });
});
