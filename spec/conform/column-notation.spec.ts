import { column, conform, defineSchema, nested, parseRows, toRows } from 'conformist-ts';
import { IANAZone } from 'luxon';
import { withoutFastPaths } from '../support/fast-paths';
import { recordsOf, thrownBy } from '../support/rows';

/** The value or the code of the issue for each cell of one column, which must be the same without the fast paths. */
function outcomes(options, cells: string[], run = {}) {
  const read = () => {
    const results = [];
    const rows = parseRows(`k;v\n${cells.map((cell) => `a;${cell}`).join('\n')}`);
    const onError = ({ issues }) => results.push(issues[0].code);
    conform(defineSchema({ v: column('v', options) }), rows, { strict: true, onError, ...run }).forEach(
      ({ v }) => results.push(v),
    );
    return results;
  };
  expect(withoutFastPaths(read)).toEqual(read());
  return read();
}

describe('twoDigitYears', () => {
  const [type, twoDigitYears] = ['isoDate', 1970];

  it('reads a year that stands last by the rules for four digits', () => {
    expect(
      outcomes({ type, twoDigitYears }, [
        '15.03.24',
        '3/25/69',
        '15-Mar-70',
        'Mar 15, 24',
        '02/05/24',
        '29.02.23',
      ]),
    ).toEqual(['2024-03-15', '2069-03-25', '1970-03-15', '2024-03-15', 'ambiguous', 'invalid']);
  });

  it("lets such dates prove an order under 'auto'", () => {
    expect(outcomes({ type }, ['02/05/24', '25/03/99'], { twoDigitYears, locale: 'auto' })).toEqual([
      '2024-05-02',
      '1999-03-25',
    ]);
  });

  it("moves a format's yy, and a column's own wins", () => {
    const own = (format, cells) => outcomes({ type, format, twoDigitYears: 1900 }, cells, { twoDigitYears });
    expect(own('dd/MM/yy', ['15/03/24', '29/02/00', '15/03/2024'])).toEqual([
      '1924-03-15',
      'invalid',
      '2024-03-15',
    ]);
    expect(own('yyMMdd', ['240315', '200101', '191919'])).toEqual(['1924-03-15', '1920-01-01', 'invalid']);
    expect(own('EEE d MMMM yy', ['Sat 15 March 24', 'Fri 15 March 24'])).toEqual(['1924-03-15', 'invalid']);
  });

  it('lets toRows write the years that read back', () => {
    const schema = defineSchema({ v: column(0, { type: 'isoDate', format: 'dd/MM/yy' }) });
    expect(toRows(schema, [{ v: '1950-03-15' }], { twoDigitYears: 1940 }).toArray()).toEqual([['15/03/50']]);
  });

  it('must be a whole year', () => {
    expect(thrownBy(() => outcomes({ type, twoDigitYears: 70 }, []))).toMatchObject({ name: 'SchemaError' });
  });
});

describe("a column's own nullValues", () => {
  const schema = defineSchema({
    country: column('country', { nullValues: [] }),
    qty: column('qty', { type: 'integer' }),
  });

  it("replace the call's, also for a row that has nothing else", () => {
    expect(recordsOf(schema, parseRows('country,qty\nNA,NA\n,NA\n'), { nullValues: ['NA'] })).toEqual([
      { country: 'NA', qty: null },
    ]);
  });

  it('make a nested model blank, and prove no notation', () => {
    const outer = defineSchema({
      sku: column('sku'),
      size: nested(defineSchema({ mm: column('mm', { type: 'number', nullValues: ['-'] }) })),
    });
    expect(recordsOf(outer, parseRows('sku,mm\nA,-\n'))).toEqual([{ sku: 'A', size: null }]);
    expect(
      outcomes({ type: 'number', nullValues: ['-9.99'] }, ['-9.99', '1.200', '2,5'], { locale: 'auto' }),
    ).toEqual([null, 1200, 2.5]);
  });
});

it.each<[string, object, string[], unknown[]]>([
  [
    'an initial that means no',
    { type: 'boolean', locale: 'id-ID' },
    ['T', 't', 'tidak', 'Y', 'TRUE'],
    ['ambiguous', 'ambiguous', false, true, true],
  ],
  ['the same in Turkish', { type: 'boolean', locale: 'tr-TR' }, ['Y', 'yes'], ['ambiguous', true]],
  [
    'a plus under auto',
    { type: 'number', locale: 'auto' },
    ['65+', '1.5', '65+', '65+', '1,000+', '12.50+', '$5+'],
    ['invalid', 1.5, 'invalid', 'invalid', 'invalid', 12.5, 'invalid'],
  ],
  ['a plus under a locale', { type: 'integer', locale: 'de' }, ['65+'], [65]],
  [
    'a fraction among whole numbers',
    { type: 'integer', locale: 'auto' },
    ['1.200', '2,5'],
    [1200, 'invalid'],
  ],
  [
    'one that would make 1 of 1,000',
    { type: 'integer', locale: 'auto' },
    ['1,000', '2,5'],
    ['ambiguous', 'ambiguous'],
  ],
  [
    'an accounting zero',
    { type: 'number', locale: 'en-US' },
    ['$-', ' $ -   ', '$5', '-', 'x-'],
    [0, 0, 5, 'invalid', 'invalid'],
  ],
  ['the same in German', { type: 'decimal', locale: 'de' }, ['-   €', '1,50 €'], ['0', '1.50']],
])('%s', (_, options, cells, expected) => {
  expect(outcomes(options, cells)).toEqual(expected);
});

it('gives the preprocessor of several cells an array, even if one is mapped', () => {
  const schema = defineSchema({ name: column('First', 'Last', { preprocess: (parts) => parts.join(' ') }) });
  expect(recordsOf(schema, parseRows('Full\nAda Lovelace\n'), { mapping: { name: 'Full' } })).toEqual([
    { name: 'Ada Lovelace' },
  ]);
});

it("keeps the spellings of a cell's zone out of Luxon's cache", () => {
  const create = jest.spyOn(IANAZone, 'create');
  const zones = ['asia/tokyo', 'ASIA/tokyo', 'Asia/TOKYO', 'No/Where'];
  const instant = new Date('2024-03-15T01:00Z');
  expect(
    outcomes(
      { type: 'date', format: 'yyyy-MM-dd HH:mm z' },
      zones.map((zone) => `2024-03-15 10:00 ${zone}`),
    ),
  ).toEqual([instant, instant, instant, 'invalid']);
  expect(new Set(create.mock.calls.flat())).toEqual(new Set(['Asia/Tokyo']));
  create.mockRestore();
});
