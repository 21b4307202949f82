import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import * as XLSX from '@e965/xlsx';
import { column, conform, defineSchema, parseRows, writeRows } from 'conformist-ts';
import {
  compound,
  faultOf,
  ods,
  odsParts,
  rowsOf,
  SHEET_PART,
  streamedRowsOf,
  unzip,
  written,
  xlsStream,
  xlsxParts,
  zip,
} from './build-workbook';

const stock = defineSchema({ sku: column('sku') });
const collect = (bytes, read = {}) =>
  conform(stock, parseRows(bytes, read), { strict: true, onWarning() {} }).collect();
const inline = (text: string) => `<row><c t="inlineStr"><is><t>${text}</t></is></c></row>`;

it.each([
  [1.5, '[h]:mm;;0', '36:00:00'],
  [12.5, '[<1000]0.00;dd/mm/yyyy', '12.50'],
  [45366, '[<1000]0.00;dd/mm/yyyy', '2024-03-15'],
  [45366, 'dd/mm/yyyy;;', '2024-03-15'],
  [-0.5, '[h]:mm;-[h]:mm', '-12:00:00'],
  [-3, 'dd/mm/yyyy;-0', '-3'],
  [1, 'BOOLEAN', 'TRUE'],
])('%d under the format %s is %s', (v, z, text) => {
  expect(rowsOf(written('xlsx', { S: [[{ t: 'n', v, z }]] }))).toEqual([[text]]);
});

describe('skipHidden', () => {
  const linesOf = (bytes, skipHidden) =>
    conform(stock, parseRows(bytes, { skipHidden }))
      .withLines()
      .map(({ line }) => line)
      .toArray();
  const sheet = {
    ...XLSX.utils.aoa_to_sheet([['sku'], ['A'], ['B'], ['C'], ['D']]),
    '!rows': [{}, { hidden: true }, {}, { hidden: true }],
  };
  const odsRow = (text, attributes = '') =>
    `<table:table-row ${attributes}><table:table-cell><text:p>${text}</text:p></table:table-cell></table:table-row>`;
  /** SheetJS writes no ROW records into xls. */
  function xls() {
    const stream = xlsStream(written('xls', { S: sheet }));
    const hidden = (row) =>
      Buffer.from([8, 2, 16, 0, row, 0, 0, 0, 1, 0, 255, 0, 0, 0, 0, 0, 0x20, 1, 15, 0]);
    const end = stream.lastIndexOf(Buffer.from([10, 0, 0, 0]));
    return compound({
      Workbook: Buffer.concat([stream.subarray(0, end), hidden(1), hidden(3), stream.subarray(end)]),
    });
  }

  it.each([
    ...(['xlsx', 'xlsb', 'xlml'] as const).map((type) => [type, written(type, { S: sheet })]),
    ['xls', xls()],
    [
      'ods',
      ods(
        odsRow('sku') +
          odsRow('A', 'table:visibility="collapse"') +
          odsRow('B') +
          odsRow('C', 'table:visibility="filter"') +
          odsRow('D'),
      ),
    ],
    ['html', '<table><tr><td>sku<tr hidden><td>A<tr><td>B<tr style="display:none"><td>C<tr><td>D</table>'],
  ])('leaves out the hidden rows of %s, and lines stay true', (_, bytes) => {
    expect([linesOf(bytes, true), linesOf(bytes, false)]).toEqual([
      [3, 5],
      [2, 3, 4, 5],
    ]);
  });

  it('still fills a merge that starts in a hidden row', () => {
    const merged = { ...sheet, '!merges': [{ s: { r: 1, c: 0 }, e: { r: 2, c: 0 } }] };
    expect(rowsOf(written('xlsx', { S: merged }), { skipHidden: true, fillMerged: true }).flat()).toEqual([
      'sku',
      '',
      'A',
      '',
      'D',
    ]);
  });
});

describe('several sheets', () => {
  const sheets = { March: [['sku'], ['A']], Notes: [['text']], April: [['sku'], ['B']] };

  it('that fit give a warning with their names, unless one is chosen or hidden', () => {
    const bytes = written('xlsx', sheets);
    expect(collect(bytes)).toMatchObject({
      records: [{ sku: 'A' }],
      warnings: [{ code: 'several-sheets', message: expect.stringMatching(/"March".*"April"/) }],
    });
    expect(collect(bytes, { sheet: 0 }).warnings).toEqual([]);
    expect(collect(written('xlsx', sheets, { Sheets: [{}, {}, { Hidden: 1 }] })).warnings).toEqual([]);
  });

  it('are read although one that is not needed is broken', () => {
    const broken = (book) =>
      zip({ ...unzip(written('xlsx', book)), 'xl/worksheets/sheet2.xml': '<worksheet><sheetData><row' });
    expect(collect(broken({ March: sheets.March, X: [] }), { maxUnpackedSize: 1e6 }).records).toEqual([
      { sku: 'A' },
    ]);
    expect(collect(broken({ Notes: sheets.Notes, X: [], April: sheets.April })).records).toEqual([
      { sku: 'B' },
    ]);
    expect(() => collect(broken({ Notes: sheets.Notes, X: [] }))).toThrow(/damaged/);
  });

  it('of an xls are found although their offsets are a few bytes off', () => {
    const stream = xlsStream(written('xls', sheets));
    for (let at = 0; stream.readUInt16LE(at) !== 10; at += 4 + stream.readUInt16LE(at + 2))
      if (stream.readUInt16LE(at) === 0x85) stream.writeUInt32LE(stream.readUInt32LE(at + 4) + 3, at + 4);
    expect(rowsOf(compound({ Workbook: stream }), { sheet: 'April' })).toEqual(sheets.April);
  });
});

describe('an xlsx', () => {
  it.each(['', ' \n', '<?xml version="1.0"?>'])('with %j for its strings and styles is read', (part) => {
    expect(
      rowsOf(zip({ ...xlsxParts(inline('a')), 'xl/sharedStrings.xml': part, 'xl/styles.xml': part })),
    ).toEqual([['a']]);
  });

  it.each(['latin1', 'utf8'] as const)('that declares ISO-8859-1, in %s, is read', (encoding) => {
    const parts = xlsxParts(inline('a'.repeat(70_000)) + inline('Köln'));
    const sheet = Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${parts[SHEET_PART]}`, encoding);
    expect(rowsOf(zip({ ...parts, [SHEET_PART]: sheet }))[1]).toEqual(['Köln']);
  });

  it('with two sheets under one name is damaged', () => {
    const parts = {
      ...xlsxParts(inline('a')),
      'xl/worksheets/Sheet1.xml': xlsxParts(inline('b'))[SHEET_PART],
    };
    expect(faultOf(zip(parts))).toMatchObject({
      code: 'workbook',
      message: expect.stringContaining('two parts'),
    });
  });

  it('that packs unusually well is measured, and then read', async () => {
    const rows = await streamedRowsOf(
      zip(xlsxParts(`<row>${'<c t="b"><v>1</v></c>'.repeat(20)}</row>`.repeat(2000))),
    );
    expect([rows.length, rows[1999][19]]).toEqual([2000, 'TRUE']);
  });

  it('that is written wraps text with a line break, and escapes what looks like a short code', async () => {
    const stream = new PassThrough();
    const rows = [['a\nb', 'size_x2_large']];
    const [bytes] = await Promise.all([buffer(stream), writeRows(stream, rows, { format: 'xlsx' })]);
    const parts = unzip(bytes);
    const style = Number(/<c r="A1" s="(\d+)"/.exec(String(parts[SHEET_PART]))[1]);
    expect(String(parts['xl/styles.xml']).split('<cellXfs')[1].split('<xf ')[style + 1]).toContain(
      'wrapText="1"',
    );
    expect(String(parts['xl/sharedStrings.xml'])).toContain('size_x005F_x2_large');
    expect(rowsOf(bytes)).toEqual(rows);
  });
});

describe('an ods', () => {
  const styles =
    '<number:date-style style:name="N1"/><style:style style:name="day" style:data-style-name="N1"/>';
  const row =
    '<table:table-row><table:table-cell office:value-type="float" office:value="45366"/></table:table-row>';
  const parts = odsParts(`<table:table-column table:default-cell-style-name="day"/>${row}`);
  const content = String(parts['content.xml']).replace('<office:body>', `${styles}$&`);

  it("takes a number's format from its column's default style", () => {
    expect(rowsOf(zip({ ...parts, 'content.xml': content }))).toEqual([['2024-03-15']]);
  });

  it('is read under other prefixes', () => {
    const names = { office: 'office', table: 'table', style: 'style', number: 'datastyle' };
    const declarations = Object.entries(names).map(
      ([prefix, name]) => ` xmlns:x${prefix}="urn:oasis:names:tc:opendocument:xmlns:${name}:1.0"`,
    );
    const renamed = content
      .replace(/\b(office|table|style|number):/g, 'x$1:')
      .replace('>', `${declarations.join('')}>`);
    expect(rowsOf(zip({ ...parts, 'content.xml': renamed }))).toEqual([['2024-03-15']]);
  });
});
