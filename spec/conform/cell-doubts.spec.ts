import { column, conform, defineSchema, parseRows } from 'conformist-ts';
import { withoutFastPaths } from '../support/fast-paths';
import { written } from '../workbook/build-workbook';

const read = (options, input, run = {}) =>
  conform(defineSchema({ v: column('v', options) }), parseRows(input), { onWarning() {}, ...run }).collect();
const text = (cell: string) => `k;v\na;"${cell.replaceAll('"', '""')}"\n`;
const sheet = (...cells) => written('xlsx', { S: [['k', 'v'], ...cells.map((cell) => ['a', cell])] });
const number = (v: number, z = 'General') => ({ t: 'n', v, z });
const codesOf = (...given: Parameters<typeof read>) => read(...given).warnings.map(({ code }) => code);

describe('a cell that a spreadsheet has damaged', () => {
  it.each<[string, string | Buffer, object]>([
    ...['4.00638E+12', '4,00638E+12', '1E+15', ' 9.40011E+21 '].map((cell): [string, string, object] => [
      'rounded-number',
      text(cell),
      {},
    ]),
    ['rounded-number', sheet(number(4111111111111110)), {}],
    ['rounded-number', sheet(number(1.23456789012345e19, '0')), {}],
    ['rounded-number', text('4.00638E+12'), { preprocess: (cell) => `id-${cell.toLowerCase()}` }],
    ...[
      '#N/A',
      '#REF!',
      '#NAME?',
      '#NV',
      '#WERT!',
      '#¡VALOR!',
      '#¿NOMBRE?',
      '#DIV/0!',
      '#Н/Д',
      '#SAKNAS!',
    ].map((cell): [string, string, object] => ['error-cell', text(cell), {}]),
    ['error-cell', '<table><tr><td>v</td></tr><tr><td>#N/A</td></tr></table>', {}],
    ['error-cell', text('#N/A'), { split: ',' }],
    ...['a,"b, c"', '["a","b"]', '["a"]', 'Bolt (M8, zinc),nut', 'a\\,b', "'a, b',c", '{a,b}'].map(
      (cell): [string, string, object] => ['list', text(cell), { split: ',' }],
    ),
    ['list', sheet(number(101102, '#,##0')), { split: ',', type: 'integer' }],
    ['list', sheet(number(101.102)), { split: ',', locale: 'de' }],
  ])('%s: case %# warns, and under strict is an issue', (code, input, options) => {
    expect(codesOf(options, input)).toEqual([code]);
    expect(withoutFastPaths(() => codesOf(options, input))).toEqual([code]);
    const { records, errors } = read(options, input, { strict: true });
    expect([records, errors[0].issues]).toMatchObject([
      [],
      [{ code: 'ambiguous', doubt: code, line: 2, property: 'v' }],
    ]);
  });

  it.each<[string | Buffer, object]>([
    ...[
      '12E3',
      '1.5E+03',
      '1e+12',
      '1.234567890123E+12',
      '#1',
      '#NAME',
      '#ff0000',
      '#N/A or so',
      'N/A',
      'C++',
    ].map((cell): [string, object] => [text(cell), {}]),
    [text('4.00638E+12'), { type: 'raw' }],
    [text('4.00638E+12'), { type: 'number' }],
    [text('#N/A'), { nullValues: ['#N/A'] }],
    [text('#N/A'), { preprocess: (cell) => (cell.startsWith('#') ? null : cell) }],
    [sheet(number(4006381333931), number(1234567890123456), '#N/A'), {}],
    ...['3" pipe,5" pipe', "men's,kids'", 'a (b),c (d)', ':),:(', 'C:\\,D:\\'].map(
      (cell): [string, object] => [text(cell), { split: ',' }],
    ),
    [text('["a","b"]'), { split: ',', preprocess: (cell) => JSON.parse(cell).join() }],
    [sheet(number(101102), number(7, '#,##0')), { split: ',' }],
  ])('is not suspected in case %#', (input, options) => {
    expect(read(options, input, { strict: true })).toMatchObject({ errors: [], warnings: [] });
  });

  it('is found in any cell of several that are joined', () => {
    const schema = defineSchema({ name: column(0, 1) });
    expect(
      conform(schema, parseRows('Ada,#REF!\n'), { strict: true }).collect().errors[0].issues,
    ).toMatchObject([{ doubt: 'error-cell', column: 1 }]);
  });

  it('mixed-cells: a day among text warns at its line, whichever comes first, also under strict', () => {
    const day = number(45293, 'd-mmm');
    const warningsOf = (options, ...cells) => read(options, sheet(...cells), { strict: true }).warnings;
    expect(warningsOf({}, '1-13', '2-14', day)).toMatchObject([
      { code: 'mixed-cells', line: 4, property: 'v' },
    ]);
    expect(warningsOf({}, day, day, '1-13')).toMatchObject([{ code: 'mixed-cells', line: 2 }]);
    expect([
      warningsOf({}, day, day),
      warningsOf({}, 'a', number(3)),
      warningsOf({ type: 'raw' }, 'a', day),
    ]).toEqual([[], [], []]);
  });
});

it("under 'auto', a signed amount does not teach a column to read 65+", () => {
  const schema = defineSchema({ amount: column(1, { type: 'number' }) });
  const { errors } = conform(schema, parseRows('a;1,5\nb;12,50+\nc;65+'), { locale: 'auto' }).collect();
  expect(errors.map(({ line }) => line)).toEqual([3]);
});

it('rows above the header that fill two of three typed columns are no labels', () => {
  const schema = defineSchema({ name: column('name'), count: column('count', { type: 'integer' }) });
  const { warnings } = conform(schema, parseRows('bolt,5,\nscrew,7,\nname,count,note\nnut,3,x'), {
    onWarning() {},
  }).collect();
  expect(warnings).toMatchObject([{ code: 'skipped-rows', line: 1 }]);
});

it.each([
  ['Bolt <b>M8</b> <table><tr><td>1</td></tr></table> steel,5\nNut,6\nWasher,7\n', 3],
  ['desc\n<p>a</p><table><tr><td>1</td></tr></table>\nplain\nother\n', 4],
])('a table in a cell of %j does not make it a page', (text, count) => {
  expect([...parseRows(text)]).toHaveLength(count);
});

it.each(['ja-JP', 'sv-SE'])('twoDigitYears takes no last number for the year in %s', (locale) => {
  expect(read({ type: 'isoDate' }, 'v\n24/03/15', { locale, twoDigitYears: 1970 }).errors).toHaveLength(1);
});
