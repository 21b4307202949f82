import { column, conform, defineSchema, parseRows, readRows, writeRows } from 'conformist-ts';
import { encode } from 'iconv-lite';
import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { all, inChunks, recordsOf, thrownBy } from '../support/rows';

const TABLE = '<table><tr><td>sku</td><td>qty</td></tr><tr><td>A1</td><td>2</td></tr></table>';
const ROWS = [
  ['sku', 'qty'],
  ['A1', '2'],
];

async function csvOf(rows) {
  const stream = new PassThrough();
  return (await Promise.all([buffer(stream), writeRows(stream, rows)]))[0];
}

describe('a page', () => {
  it.each([
    '<h2>Stock</h2>',
    '<p>Stock, "March"</p>\n<p>Bins 1, 2</p>\n',
    '<font size="2">',
    '<link rel="stylesheet" href="a.css">\n',
    'Stock list\n',
    'Stock, March\r\n\r\n',
    'Stock list<br>',
    '<?xml version="1.0"?><html xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"><body>',
  ])('that opens with %j gives its table, however it arrives', async (opening) => {
    expect([...parseRows(opening + TABLE)]).toEqual(ROWS);
    expect(await all(readRows(inChunks(Buffer.from(opening + TABLE), [1, 7])))).toEqual(ROWS);
  });

  it.each([
    `id,body\n1,${TABLE}\n`,
    `id,body\n1,"<p>a</p>\n${TABLE}"\n`,
    `<p>a</p>,1\n${TABLE},2\n`,
    `1,<p>a</p>${TABLE}\n2,b\n`,
  ])('is not seen in the cells of %j', (text) => {
    expect([...parseRows(text)].map(({ length }) => length)).toEqual([2, 2]);
  });

  it.each([
    ['x:num="4006381333931">4.00638E+12', '4006381333931'],
    ['x:num="3.14159">3.14', '3.14159'],
    ['x:num="12345">####', '12345'],
    ['x:num="1234.5">1,234.50', '1,234.50'],
    ['x:num="45366">15.03.2024', '15.03.2024'],
    ['x:num="45366">2024', '2024'],
    ['x:num>7', '7'],
  ])('gives the cell %s as %s', (cell, text) => {
    expect([...parseRows(`<table><tr><td ${cell}</td></tr></table>`)]).toEqual([[text]]);
  });
});

describe('JSON', () => {
  it.each(
    [
      '{"sku":"A1","qty":2}\n{"sku":"B2","qty":3}\n',
      '[\n  {\n    "sku": "A1",\n    "qty": 2\n  }\n]',
      '[{"sku":"a];b","qty":2}]',
      '["A1",2]\n["B2",3]\n',
      '[[1,2],[3,4]]',
      JSON.stringify(Array(20_000).fill({ a: 1, b: 2 })),
    ].map((text) => [text.slice(0, 30), text]),
  )('%j is refused with what to do', (_, text) => {
    expect(thrownBy(() => [...parseRows(text)])).toMatchObject({
      name: 'SourceError',
      code: 'format',
      message: expect.stringMatching(/JSON.*to conform/),
    });
  });

  it('in a first cell is read', () => {
    const schema = defineSchema({ data: column(0, { type: 'json' }) });
    for (const text of ['{"a":1}\t5\n', '{"a":1}\n', '"{""a"":1}",5\n'])
      expect(recordsOf(schema, parseRows(text))).toEqual([{ data: { a: 1 } }]);
  });
});

describe('CSV that is written', () => {
  it.each([
    [[['Stock'], [`<p>a</p>${TABLE}`]]],
    [[[`a <b>b</b>${TABLE}`], ['c']]],
    [[['[1', '2]']]],
    [[['-5%', "'-5%", '-1,5%']]],
  ])('of %j reads back', async (rows) => {
    expect([...parseRows(await csvOf(rows))]).toEqual(rows);
  });

  it('has no guard before a percentage, and one of an earlier release is still dropped', async () => {
    expect(String(await csvOf([['-5%']]))).toBe('-5%\n');
    expect([...parseRows("'-5%\n")]).toEqual([['-5%']]);
  });

  it.each(['jsonl', 'json', 'parquet', 'xml'])('does not get the name .%s', async (extension) => {
    await expect(writeRows(`a.${extension}`, ROWS)).rejects.toMatchObject({ name: 'SchemaError' });
  });
});

it.each([
  ['gb18030', '\n', [...'王李张刘陈杨黄赵吴周徐孙马朱胡']],
  ['gb18030', '\r\n', [...'王李张刘']],
  ['euc-kr', '\n', [...'김이박최정강조윤장임']],
  ['macintosh', '\r', ['René', 'Müller', 'Jürgen Köhler', 'François']],
  ['macintosh', '\r', ['José', 'Muñoz']],
  ['windows-1252', '\r', ['René', 'Müller', 'Jürgen Köhler', 'François']],
])("encoding: 'auto' reads names in %s with the line end %j", (encoding, end, names) => {
  const bytes = encode(['id,name', ...names.map((name, id) => `${id},${name}`), ''].join(end), encoding);
  const records = conform(defineSchema({ name: column('name') }), parseRows(bytes, { encoding: 'auto' }), {
    onWarning() {},
  });
  expect(records.map(({ name }) => name).toArray()).toEqual(names);
});
