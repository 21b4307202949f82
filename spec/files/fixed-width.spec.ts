import { column, conform, defineSchema, parseRows, readRows, type ReadOptions } from 'conformist-ts';
import { encode } from 'iconv-lite';
import { dialectOf, readSettings } from '../../src/files/read-options';
import { rejectsLineWriter } from '../../src/rejects/rejects-csv';
import { all, inChunks, thrownBy } from '../support/rows';

const widths = [4, 3];
const stock = defineSchema({ sku: column('sku'), qty: column('qty', { type: 'integer' }) });
const positional = defineSchema({ sku: column(0), qty: column(1, { type: 'integer' }) });
const collect = (schema, text: string, options = {}) =>
  conform(schema, parseRows(text, { widths }), { onWarning() {}, ...options }).collect();

describe('fixed-width text is read alike whole and a byte at a time', () => {
  it.each<[string, string | Buffer, string[], ReadOptions?]>([
    ['padding on either side', 'A1    2\r\n B 23  \r', ['A1|2', 'B 2|3']],
    ['separators and quotes as text', '"a,b;"c\nsep=;', ['"a,b|;"c', 'sep=|;']],
    ['a first line that looks like sep=', 'sep=;\nabcdefg', ['sep=|;', 'abcd|efg']],
    ['characters outside the basic plane', '😀😀山é😀12\nabcdefg', ['😀😀山é|😀12', 'abcd|efg']],
    ['short and empty lines', 'A1\n\n  \nB2  3', ['A1|', '', '|', 'B2|3']],
    ['text beyond the last width', 'A1    2 more \nB2    3   ', ['A1|2|more', 'B2|3']],
    ['cells after tabs', 'A1    2\tx\ty', ['A1|2|x|y']],
    ['notes after a row that was shortened', 'A1  2\t7\tline 7: bad', ['A1|2|7|line 7: bad']],
    ['comments', '# list\nA1    2\n\x1a', ['A1|2'], { skipLines: '#' }],
    [
      'a code page of two bytes',
      encode('東京都 123', 'shift_jis'),
      ['東京都|123'],
      { encoding: 'shift_jis' },
    ],
    ['UTF-16', encode('\ufeffKöln123', 'utf-16le'), ['Köln|123']],
    ['many columns', 'abcdefghi', ['a|b|c|d|e|f|g|h|i'], { widths: Array(9).fill(1) }],
  ])('%s', async (_, content, expected, options = undefined) => {
    const settings = { widths, ...options };
    for (const rows of [
      parseRows(content, settings),
      readRows(inChunks(Buffer.from(content), [1]), settings),
    ]) {
      expect((await all(rows)).map((cells) => cells.join('|'))).toEqual(expected);
    }
  });
});

describe('with a schema', () => {
  it('titles are skipped, lines are true, and a row that runs over is an error', () => {
    const { records, errors, warnings } = collect(
      stock,
      'The stock in March\n\nsku qty\nA1    2\nB2  12345\nC3    x',
    );
    expect(records).toEqual([{ sku: 'A1', qty: 2 }]);
    expect(errors.map(({ line, issues }) => `${line} ${issues[0].code}`)).toEqual([
      '5 extra-cells',
      '6 invalid',
    ]);
    expect(warnings).toEqual([]);
  });

  it('where no header shows the end of a row, text beyond it is a doubt', () => {
    const text = `${'A1    2\n'.repeat(200)}B2  12345`;
    expect(collect(positional, text).warnings).toMatchObject([{ code: 'dialect', line: 201 }]);
    expect(() => collect(positional, text, { strict: true })).toThrow(/line 201.*"45"/);
    expect(collect(stock, 'sku qty each\nB2  12345').warnings).toMatchObject([{ code: 'dialect', line: 1 }]);
  });
});

it('limits hold', async () => {
  const longest = readRows(inChunks(Buffer.from('abcdefg\n'), [1]), { widths, maxRecordSize: 7 });
  expect(await all(longest)).toEqual([['abcd', 'efg']]);
  const read = (text: string, limits) => thrownBy(() => [...parseRows(text, { widths, ...limits })]);
  expect(read('A1\nB2 and much more', { maxRecordSize: 9 })).toMatchObject({ code: 'limit', line: 2 });
  expect(read(`A1${'\tx'.repeat(99)}`, { maxColumns: 9 })).toMatchObject({ code: 'limit', line: 1 });
});

it.each<[object, RegExp]>([
  [{ widths: [] }, /whole numbers from 1/],
  [{ widths: [2, 0] }, /whole numbers from 1/],
  [{ widths: [1.5] }, /whole numbers from 1/],
  [{ widths, colSep: ',' }, /widths and colSep/],
  [{ widths, quoteChar: '"' }, /widths and quoteChar/],
  [{ widths, escapeChar: '\\' }, /widths and escapeChar/],
  [{ widths, maxColumns: 1 }, /maxColumns/],
  [{ widths, maxRecordSize: 6 }, /maxRecordSize/],
])('%j is refused', (options, message) => {
  expect(() => parseRows('', options)).toThrow(message);
});

it.each([[['😀é', '1']], [['=1', '=12']], [['#1', '']], [['A1', '2', 'more']]])(
  'the rejected row %j reads back with the same options',
  (cells) => {
    const options = { widths, skipLines: '#' };
    const writeLine = rejectsLineWriter(dialectOf(readSettings('spec', options), ''));
    const rows = [...parseRows(writeLine(cells, ['7', 'line 7:\tbad\nrow']), options)];
    expect(rows).toEqual([[...cells, '7', 'line 7: bad row']]);
  },
);
