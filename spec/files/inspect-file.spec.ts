import { Readable } from 'node:stream';
import iconv from 'iconv-lite';
import { Column, column, conform, defineSchema, inspectFile, nested, readRows } from '../../src';
import { workbook } from '../cli/support/run';

class Product {
  @Column('SKU', { required: true }) sku!: string;
  @Column('Price', { type: 'decimal' }) price!: string;
  @Column('Colour', { required: false, allowMissing: true }) colour?: string;
}

const inspect = (text: string, options = {}) => inspectFile(Buffer.from(text), options);
const headersOf = ({ columns }) => columns.map(({ header }) => header);

describe('inspectFile', () => {
  it('describes a text file in plain JSON', async () => {
    const found = await inspect('Stock list\n\nsku;Prize;Note\nA1;3,50;new\n\nB2;4;\n', { schema: Product });
    expect(found).toEqual({
      kind: 'text',
      encoding: 'utf-8',
      colSep: ';',
      sheets: [],
      headerLine: 3,
      headers: ['sku', 'Prize', 'Note'],
      rows: [
        ['A1', '3,50', 'new'],
        ['B2', '4', ''],
      ],
      columns: [
        { property: 'sku', type: 'string', required: true, header: 'sku' },
        { property: 'price', type: 'decimal', required: false, suggestion: 'Prize' },
        { property: 'colour', type: 'string', required: false },
      ],
      unusedHeaders: ['Prize', 'Note'],
    });
    expect(JSON.parse(JSON.stringify(found))).toEqual(found);
  });

  it('finds the header when no name matches, and a mapping then reads the file', async () => {
    const file = iconv.encode('Lagerliste März\nArtikel;Verkaufsgröße\nTür;3,50\n', 'windows-1252');
    const options = { schema: Product, encoding: 'auto', locale: 'auto' };
    const found = await inspectFile(file, options);
    expect(found).toMatchObject({
      encoding: 'windows-1252',
      headerLine: 2,
      headers: ['Artikel', 'Verkaufsgröße'],
    });
    expect(headersOf(found)).toEqual([undefined, undefined, undefined]);

    for (const mapping of [
      { sku: 'Artikel', price: found.headers[1] },
      { sku: 0, price: 1 },
    ]) {
      expect(headersOf(await inspectFile(file, { ...options, mapping }))).toEqual([
        ...found.headers,
        undefined,
      ]);
      const rows = readRows(file, { encoding: found.encoding });
      expect(await conform(Product, rows, { mapping, locale: 'auto' }).toArray()).toEqual([
        { sku: 'Tür', price: '3.50' },
      ]);
    }
  });

  // prettier-ignore
  it.each<[string, object, number | undefined, string[], string[][]]>([
    ['', {}, undefined, [], []],
    ['a,b\n', {}, 1, ['a', 'b'], []],
    ['bolt,3\nnut,4\n', {}, undefined, [], [['bolt', '3'], ['nut', '4']]],
    ['bolt,3\nnut,4\n', { skipFirst: true }, 1, ['bolt', '3'], [['nut', '4']]],
    ['bolt,box\n', { headers: ['a', 'b'] }, undefined, ['a', 'b'], [['bolt', 'box']]],
    ['x,y\nbolt,box\n', { headers: ['a', 'b'], skipFirst: true }, 1, ['a', 'b'], [['bolt', 'box']]],
    ['x,y\n\na,b\n1,2\n#,3\nend\n', { skipRows: 2, skipLast: 1, skipIf: ([first]) => first === '#' }, 3, ['a', 'b'], [['1', '2']]],
    ['Report\n,Plan,\nsku,qty,cost\nA1,1,9\n', { headerRows: 2 }, 2, ['sku', 'Plan qty', 'Plan cost'], [['A1', '1', '9']]],
    ['sku   qty\nA1      2\n', { widths: [6, 3] }, 1, ['sku', 'qty'], [['A1', '2']]],
    ['SKU\nsku,cost\nA1,2\nB2,3\n', { schema: Product }, 2, ['sku', 'cost'], [['A1', '2'], ['B2', '3']]],
    ['bolt,box\n', { schema: defineSchema({ item: column(0) }) }, undefined, [], [['bolt', 'box']]],
  ])('reads %j under %j', async (text, options, headerLine, headers, rows) => {
    const found = await inspect(text, options);
    expect([found.headerLine, found.headers, found.rows.map((cells) => cells.map((cell) => cell.trim()))]).toEqual([headerLine, headers, rows]);
  });

  it('takes a header that stands twice, or that a mapping names in vain, for missing', async () => {
    const found = await inspect('SKU,SKU,Price\na,b,1\n', { schema: Product, mapping: { price: 'Cost' } });
    expect(headersOf(found)).toEqual([undefined, undefined, undefined]);
    expect(found.columns.map(({ suggestion }) => suggestion)).toEqual([undefined, 'Price', undefined]);
  });

  it('says what strict requires, and names nested columns as mapping does', async () => {
    const { columns } = await inspect('a\n', {
      schema: defineSchema({ part: nested(Product) }),
      strict: true,
    });
    expect(columns.map(({ property, required }) => [property, required])).toEqual([
      ['part.sku', true],
      ['part.price', true],
      ['part.colour', false],
    ]);
  });

  it("lists a workbook's sheets, and reads the one with the headers", async () => {
    const file = workbook({
      Cover: [['Read me']],
      Stock: [
        ['SKU', 'Price'],
        ['A1', 3.5],
      ],
    });
    const stock = { kind: 'workbook', sheets: ['Cover', 'Stock'], sheet: 'Stock', rows: [['A1', '3.5']] };
    expect(await inspectFile(file, { schema: Product })).toMatchObject(stock);
    expect(await inspectFile(file, { sheet: 1 })).toMatchObject(stock);
    expect(await inspectFile(file)).toMatchObject({ sheet: 'Cover', colSep: undefined, encoding: undefined });
  });

  it('gives ten rows of an endless stream, and closes it', async () => {
    function* endless() {
      yield Buffer.from('sku,qty\n');
      for (;;) yield Buffer.from('A1,2\n'.repeat(100));
    }
    const stream = Readable.from(endless(), { objectMode: false });
    expect((await inspectFile(stream)).rows).toHaveLength(10);
    expect(stream.destroyed).toBe(true);
  });

  it.each([
    [{ shema: Product }, 'SchemaError', 'inspectFile: unknown option "shema"; did you mean "schema"?'],
    [{ schema: Product, mapping: { prize: 'x' } }, 'HeaderError', 'did you mean "price"?'],
    [{ signal: AbortSignal.abort() }, 'AbortError', 'aborted'],
  ])('rejects %j, and closes the stream', async (options, name, message) => {
    const stream = Readable.from([Buffer.from('a\n')]);
    await expect(inspectFile(stream, options as object)).rejects.toMatchObject({
      name,
      message: expect.stringContaining(message),
    });
    expect(stream.destroyed).toBe(true);
  });
});
