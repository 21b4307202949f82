import * as XLSX from '@e965/xlsx';
import { column, conform, defineSchema, parseRows } from 'conformist-ts';
import { faultOf, ods, rowsOf, unzip, written, xlsx, xlsxParts, zip } from './build-workbook';

const number = (address: string, value: number) => `<c r="${address}"><v>${value}</v></c>`;
const odsNumber = (value: number, attributes = '') =>
  `<table:table-cell ${attributes} office:value-type="float" office:value="${value}"/>`;
const lines = (bytes: Buffer, options = {}) =>
  conform(defineSchema({ first: column(0), last: column(-1) }), parseRows(bytes, options))
    .withLines()
    .map(({ line, record }) => [line, record.first, record.last])
    .toArray();

describe.each(['xlsx', 'xlsb', 'biff8', 'ods'] as const)('the sheets of %s', (type) => {
  const bytes = written(type, { Stock: [['bolt']], Prices: [['nut']], 1: [['washer']], Empty: [] });

  it.each([
    ['Prices', 'nut'],
    ['prices', 'nut'],
    ['1', 'washer'],
    [1, 'bolt'],
    [0, 'washer'],
  ])('are chosen by name or position: %j', (sheet, value) => {
    expect(rowsOf(bytes, { sheet })).toEqual([[value]]);
  });

  it('may be empty', () => expect(rowsOf(bytes, { sheet: 'Empty' })).toEqual([]));

  it.each([
    ['Price', 'no sheet "Price" (did you mean "Prices"?)'],
    ['constructor', 'no sheet "constructor"'],
    [4, 'no sheet at position 4, counted from 0'],
  ])('are listed when %j is none of them', (sheet, reason) => {
    const message = `the workbook has ${reason}; its sheets are "1", "Stock", "Prices", "Empty"`;
    expect(faultOf(bytes, { sheet })).toMatchObject({ code: 'sheet', message });
  });

  it('count rows from 1 and columns from A, and are padded to their width', () => {
    expect(lines(written(type, { Stock: [[], [null, 'a', 'b'], [], ['c']] }))).toEqual([
      [2, null, 'b'],
      [4, 'c', null],
    ]);
  });

  it('repeat a merged value only under fillMerged', () => {
    const sheet = XLSX.utils.aoa_to_sheet([
      ['bolt', null, 1],
      [null, null, 2],
    ]);
    const merged = written(type, { Stock: { ...sheet, '!merges': [XLSX.utils.decode_range('A1:B2')] } });
    expect(rowsOf(merged)).toEqual([
      ['bolt', '', '1'],
      ['', '', '2'],
    ]);
    expect(rowsOf(merged, { fillMerged: true })).toEqual([
      ['bolt', 'bolt', '1'],
      ['bolt', 'bolt', '2'],
    ]);
  });
});

describe('the default sheet', () => {
  const sheets = { Lists: [['a']], Secrets: [['b']], Stock: [['c']] };

  it.each(['xlsx', 'xlsb', 'biff8'] as const)('is the first visible one in %s', (type) => {
    const bytes = written(type, sheets, { Sheets: [{ Hidden: 1 }, { Hidden: 2 }, { Hidden: 0 }] });
    expect(rowsOf(bytes)).toEqual([['c']]);
    expect(rowsOf(bytes, { sheet: 0 })).toEqual([['a']]);
  });

  it('is not a chart', () => {
    const parts = unzip(written('xlsx', sheets));
    const links = String(parts['xl/_rels/workbook.xml.rels']).replace(
      /worksheet(" Target=")worksheets/,
      'chartsheet$1chartsheets',
    );
    const bytes = zip({
      ...parts,
      'xl/_rels/workbook.xml.rels': links,
      'xl/chartsheets/sheet1.xml': '<chartsheet/>',
    });
    expect(rowsOf(bytes)).toEqual([['b']]);
    expect(faultOf(bytes, { sheet: 'Lists' })).toMatchObject({
      code: 'sheet',
      message: expect.stringContaining('not a sheet of cells'),
    });
  });
});

describe.each(['xlsx', 'xlsb', 'biff8', 'ods'] as const)('the sheet for a schema in %s', (type) => {
  const part = defineSchema({ sku: column('sku'), qty: column('qty', { type: 'integer' }) });
  const table = (sku: string) => [['Stock'], [], ['sku', 'qty'], [sku, 2]];
  const notes = [['Fill in the next sheet'], ['sku']];
  const skus = (bytes: Buffer, reading = {}, options = {}) =>
    conform(part, parseRows(bytes, reading), options)
      .map(({ sku }) => sku)
      .toArray();
  const missing = expect.objectContaining({ name: 'HeaderError' });

  it('is the first if that has the headers', () => {
    expect(skus(written(type, { A: table('a'), B: table('b') }))).toEqual(['a']);
  });

  it('is the only other one that has them', () => {
    expect(skus(written(type, { Notes: notes, Empty: [], B: table('b') }))).toEqual(['b']);
  });

  it('is not guessed among several, nor changed from the one that is named', () => {
    expect(() => skus(written(type, { Notes: notes, A: table('a'), B: table('b') }))).toThrow(missing);
    expect(() => skus(written(type, { Notes: notes, A: table('a') }), { sheet: 0 })).toThrow(missing);
  });

  it('has them below skipRows', () => {
    const bytes = written(type, { A: table('a'), B: [[], [], [], ...table('b')] });
    expect(skus(bytes, {}, { skipRows: 3 })).toEqual(['b']);
  });

  if (type !== 'ods') {
    it('is never a hidden one', () => {
      const bytes = written(
        type,
        { Notes: notes, Old: table('a'), New: table('b') },
        { Sheets: [{}, { Hidden: 1 }, {}] },
      );
      expect(skus(bytes)).toEqual(['b']);
    });
  }
});

describe('the size of a sheet', () => {
  const twoRows = `<row r="1">${number('A1', 1)}</row><row r="2">${number('B2', 2)}</row>`;
  const expected = [
    ['1', ''],
    ['', '2'],
  ];

  it.each(['A1', 'B2:B2', 'A1:XFD1048576'])('is not the declared %s', (range) => {
    expect(rowsOf(xlsx(twoRows, { before: `<dimension ref="${range}"/>` }))).toEqual(expected);
  });

  it('does not grow by styled blanks or by a hyperlink', () => {
    const after = '<hyperlinks><hyperlink ref="A1:XFD1048576" location="A1"/></hyperlinks>';
    expect(rowsOf(xlsx(`${twoRows}<row r="900"><c r="Z900" s="1"/></row>`, { after }))).toEqual(expected);
  });

  it('does not grow by a merge of everything', () => {
    const after = '<mergeCells><mergeCell ref="A1:XFD1048576"/></mergeCells>';
    expect(rowsOf(xlsx(twoRows, { after }), { fillMerged: true })).toEqual([
      ['1', '1'],
      ['1', '1'],
    ]);
  });

  it('includes the rows of an ordinary merge under fillMerged', () => {
    const after = '<mergeCells><mergeCell ref="B2:B3"/></mergeCells>';
    expect(rowsOf(xlsx(twoRows, { after }), { fillMerged: true })).toEqual([...expected, ['', '2']]);
  });

  it('reaches a stray value in the far corner', () => {
    expect(lines(xlsx(`${twoRows}<row r="1048576">${number('XFD1048576', 3)}</row>`))).toEqual([
      [1, '1', null],
      [2, null, null],
      [1_048_576, null, '3'],
    ]);
  });

  it('follows the repeats of ods values, and not those of its blanks', () => {
    const blanks = '<table:table-cell table:number-columns-repeated="16000"/>';
    const bytes = ods(`<table:table-row/>
      <table:table-row table:number-rows-repeated="2">${odsNumber(7, 'table:number-columns-repeated="2"')}${blanks}</table:table-row>
      <table:table-row table:number-rows-repeated="1000000">${blanks}</table:table-row>`);
    expect(rowsOf(bytes)).toEqual([
      ['', ''],
      ['7', '7'],
      ['7', '7'],
    ]);
  });
});

describe('the limits', () => {
  const limit = (option: string, line?: number) => ({
    code: 'limit',
    line,
    message: expect.stringContaining(option),
  });

  it('count the blanks before values that stand far to the right as unpacked', () => {
    const rows = Array.from({ length: 100 }, (_, at) => `<row>${number(`XFD${at + 1}`, 1)}</row>`);
    expect(faultOf(xlsx(rows.join('')), { maxUnpackedSize: 1e6 })).toMatchObject({ code: 'limit' });
  });

  it('hold for a row', () => {
    const bytes = written('xlsx', { Stock: [['a'], ['bolt', 'nut', 'pin']] });
    expect(faultOf(bytes, { maxColumns: 2 })).toMatchObject(limit('maxColumns', 2));
    expect(faultOf(bytes, { maxRecordSize: 9 })).toMatchObject(limit('maxRecordSize', 2));
    expect(rowsOf(bytes, { maxColumns: 3, maxRecordSize: 10 })).toHaveLength(2);
  });

  it.each([undefined, 0, 10, 0xfffffff0])(
    'go by what an archive unpacks to, when it declares %p',
    (declaredSize) => {
      const parts = xlsxParts(`<row>${number('A1', 1)}</row>${' '.repeat(1e6)}`);
      const size = Object.values(parts).reduce((sum, part) => sum + part.length, 0);
      const bytes = zip(parts, { declaredSize });
      expect(faultOf(bytes, { maxUnpackedSize: size - 1 })).toMatchObject(limit('maxUnpackedSize'));
      expect(faultOf(bytes, { maxUnpackedSize: 100_000 })).toMatchObject(limit('maxUnpackedSize'));
      expect(rowsOf(bytes, { maxUnpackedSize: size })).toEqual([['1']]);
      expect(rowsOf(bytes, { maxUnpackedSize: Infinity })).toEqual([['1']]);
    },
  );

  it.each([
    ['values', 'table:number-rows-repeated="1000000"', odsNumber(1, 'table:number-columns-repeated="16000"')],
    ['spaces', '', '<table:table-cell><text:p><text:s text:c="2000000000"/></text:p></table:table-cell>'],
  ])('count the repeated %s of an ods as unpacked', (_, attributes, cell) => {
    expect(faultOf(ods(`<table:table-row ${attributes}>${cell}</table:table-row>`))).toMatchObject(
      limit('maxUnpackedSize'),
    );
  });
});
