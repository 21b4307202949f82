import fc from 'fast-check';
import { csv, workbook } from './support/run';
import { readWith, scaffolded, sourceFor } from './support/scaffolded';

async function columnOf(cells: string[], flags: string[] = [], header = 'value') {
  const input = csv([['item', header], ...cells.map((cell) => ['bolt', cell])]);
  const { source, records, comments } = await scaffolded(input, ['--skip-first', ...flags]);
  const [, options, declared] = /\{ (type: .*) \}\)\n.*!: (.*);\n\}\n$/.exec(source)!;
  const values = records.map((record) => Object.values(record)[1]);
  return { options: options.replace(/, required: \w+/, ''), declared, values, comments };
}

describe('the type that scaffold gives a column', () => {
  // prettier-ignore
  it.each<[string[], string, unknown[]]>([
    [['1', '-20'], "type: 'integer'", [1, -20]],
    [['1', '2.5'], "type: 'number'", [1, 2.5]],
    [['12.0', '13.0'], "type: 'number'", [12, 13]],
    [['6.02e23', '1'], "type: 'number'", [6.02e23, 1]],
    [['0.30000000000000004', '31.953764719999999'], "type: 'number'", [0.1 + 0.2, 31.95376472]],
    [['1,234.5', '(7)'], "type: 'number'", [1234.5, -7]],
    [['1,234', '2.5'], "type: 'number', locale: 'en-US'", [1234, 2.5]],
    [['1,234', '1,234,567'], "type: 'integer', locale: 'en-US'", [1234, 1234567]],
    [['12,34,567'], "type: 'integer', locale: 'en-IN'", [1234567]],
    [['1.234', '7,25'], "type: 'number', locale: 'de-DE'", [1234, 7.25]],
    [['1.234', '1.234.567'], "type: 'integer', locale: 'de-DE'", [1234, 1234567]],
    [['1,234', '1.234.567'], "type: 'number', locale: 'de-DE'", [1.234, 1234567]],
    [['1 234,5'], "type: 'number', locale: 'fr-FR'", [1234.5]],
    [['1', '9007199254740991'], "type: 'integer'", [1, 9007199254740991]],
    [['1', '9007199254740993'], "type: 'bigint'", [1n, 9007199254740993n]],
    [['0.12345678901234567890123'], "type: 'decimal'", ['0.12345678901234567890123']],
    [['$1,250.50', '$3'], "type: 'decimal', locale: 'en-US'", ['1250.50', '3']],
    [['1.250,50 €'], "type: 'decimal', locale: 'de-DE'", ['1250.50']],
    [['000.00', '012.50'], "type: 'number'", [0, 12.5]],
    [['19%', '7,5 %'], "type: 'number', format: 'percent', locale: 'de-DE'", [0.19, 0.075]],
    [['%18', '%8'], "type: 'number', format: 'percent'", [0.18, 0.08]],
    [['(0.25%)', '+1.5%'], "type: 'number', format: 'percent'", [-0.0025, 0.015]],
    [['1.204,50-', '3,00'], "type: 'number', locale: 'de-DE'", [-1204.5, 3]],
    [['8:30', '23:59:59'], "type: 'time'", ['08:30:00', '23:59:59']],
    [['WAHR', 'FALSCH'], "type: 'boolean', locale: 'de'", [true, false]],
    [['31.01.2024', '3. März 2024'], "type: 'isoDate', locale: 'de-DE'", ['2024-01-31', '2024-03-03']],
    [['0', '1'], "type: 'integer'", [0, 1]],
    [['yes', 'NO', '1'], "type: 'boolean'", [true, false, true]],
    [['Y', 'N'], "type: 'boolean'", [true, false]],
    [['2024-03-15', '31 Jan 2024', '01.02.2024'], "type: 'isoDate'", ['2024-03-15', '2024-01-31', '2024-02-01']],
    [['02/05/2024', '31/01/2024'], "type: 'isoDate', locale: 'en-GB'", ['2024-05-02', '2024-01-31']],
    [['02/05/2024', '1/31/2024'], "type: 'isoDate', locale: 'en-US'", ['2024-02-05', '2024-01-31']],
    [['31/01/2024'], "type: 'isoDate', locale: 'en-GB'", ['2024-01-31']],
    [['2024-03-15', '2024-03-15 08:30'], "type: 'date'", [new Date('2024-03-15'), new Date('2024-03-15T08:30Z')]],
    [['1/31/2024 8 pm'], "type: 'date', locale: 'en-US'", [new Date('2024-01-31T20:00Z')]],
  [['31/01/24'], "type: 'isoDate', locale: 'en-GB', twoDigitYears: 1970", ['2024-01-31']],
[['15.03.99'], "type: 'isoDate', twoDigitYears: 1970", ['1999-03-15']],
[['15-Mar-24', '1-Apr-2024'], "type: 'isoDate', twoDigitYears: 1970", ['2024-03-15', '2024-04-01']],
[['1', '2', 'NA'], "type: 'integer', nullValues: ['NA']", [1, 2, null]],
[['-', 'n/a', '4.50', '#N/A'], "type: 'number', nullValues: ['-', 'n/a', '#N/A']", [null, null, 4.5, null]],
[['DE', 'NA'], "type: 'string'", ['DE', 'NA']],
[['4.00638E+12'], "type: 'raw'", ['4.00638E+12']],
[['bolt', '#REF!'], "type: 'raw'", ['bolt', '#REF!']],
])('of %j is %s', async (cells, options, values) => {
    expect(await columnOf(cells)).toMatchObject({ options, values });
  });

  it.each<[string[], string]>([
    [['12345', '00501'], '"00501" on line 3 has a leading zero'],
    [['+61412345678'], 'phone number'],
    [['192.168.100.200'], 'IP address'],
    [['12', '12E3'], 'may be a code'],
    [['$5', '€5'], 'another currency'],
    [['1,234', '5,678'], '"1,234" on line 2 is ambiguous'],
    [['02/05/2024', '03/05/2024'], '"02/05/2024" on line 2 is ambiguous'],
    [['24-03-15'], 'lacks a century'],
    [['1.2.10', '1.3.12'], ''],
    [['18', '65+', '40'], 'or more'],
    [['3', '1,2', '4'], 'may be a list'],
    [['1.5', '7,25'], 'no one notation'],

    [['2023-02-28', '2023-02-30'], '"2023-02-30" on line 3'],
    [['1.50', '2.75', '3..25'], '"3..25" on line 4'],
    [['2024-03-15', '2024-03-155'], '"2024-03-155" on line 3'],

    [['-', '-'], 'nullValues'],

    [['-', '4.00', '5.00', '1O.00'], '"1O.00" on line 5'],
    [['1,200.00 Cr', '700.00 Dr'], 'letters for its sign'],
    [['4111111111111111', '5500005555555559'], 'card number'],

    [['5.50 GBP'], 'names a currency'],
    [['19%', '7'], 'lacks the %'],
    [['F', 'F'], ''],
    [['NO', 'ON'], ''],
    [['F1', 'F2'], ''],
    [['2024-001'], ''],
    [['50%', '08:30'], ''],
  ])('of %j stays text, and a comment says %j', async (cells, comment) => {
    const comments = expect.stringContaining(comment);
    expect(await columnOf(cells)).toEqual({
      options: "type: 'string'",
      declared: 'string',
      values: cells,
      comments,
    });
  });

  it.each([
    'Phone',
    'ZIP',
    'postal_code',
    'homePhone',
    'Fax No.',
    'Account',
    'Card No.',
    'Kontonummer',
    'BLZ',
    'bankCode',
  ])('is text for digits under %j', async (header) => {
    expect((await columnOf(['55512'], [], header)).values).toEqual(['55512']);
  });

  it.each([
    ['Price', '12', "type: 'number'"],
    ['Account Balance', '12', "type: 'number'"],
    ['Betrag (EUR)', '12', "type: 'number'"],
    ['Payment ID', '12', "type: 'integer'"],
    ['TradeDate', '20230522', "type: 'isoDate', format: 'yyyyMMdd'"],
    ['TradeDate', '20231322', "type: 'integer'"],
    ['Order', '20230522', "type: 'integer'"],
    ['created_at', '1710491400', "type: 'date', format: 'unix'"],
  ])('under %j, of %j, is %s', async (header, cell, options) => {
    expect((await columnOf([cell], [], header)).options).toBe(options);
  });

  it('takes the cents of whole prices in the notation of the other columns', async () => {
    const source = await sourceFor('Preis;Gewicht\n12;0,5\n');
    expect(await readWith(source, 'Preis;Gewicht\n12,50;1\n')).toEqual([{ preis: 12.5, gewicht: 1 }]);
  });

  it('leaves the notation of cents open where only a semicolon hints at it', async () => {
    const source = await sourceFor('Artikel;Preis\nA1;12\n');
    expect(await readWith(source, 'Artikel;Preis\nA1;12,50\n')).toEqual([{ artikel: 'A1', preis: 12.5 }]);
  });

  it('has a note on timeZone for times with no offset, and only for those', async () => {
    expect((await columnOf(['2024-03-15 08:30'])).comments).toContain('timeZone');
    expect((await columnOf(['2024-03-15T08:30:00+01:00', '2024-03-15T08:30Z'])).comments).not.toContain(
      'timeZone',
    );
  });

  it('comes from all rows, the last included', async () => {
    const cells = Array.from({ length: 30_000 }, (_, index) => String(index));
    expect((await columnOf([...cells, '007'])).declared).toBe('string');
    expect((await columnOf([...cells, '0.5', ''])).declared).toBe('number | null');
  });

  it('is required without blanks, and nullable with a blank', async () => {
    const { source, records } = await scaffolded('a,b,c,d\n1,2,3,\n4, ,,\n');
    expect(source).toContain("@Column('a', { type: 'integer', required: true })\n  a!: number;");
    expect(source).toContain("@Column('b', { type: 'integer', required: false })\n  b!: number | null;");
    expect(source).toContain('c!: number | null;');
    expect(source).toContain('d!: string | null;');
    expect(records[1]).toEqual({ a: 4, b: null, c: null, d: null });
  });

  it('is not a fraction for "1.234" in a file with decimal commas', async () => {
    const { records, comments } = await scaffolded('price;weight\n7,25;1.234\n');
    expect(records).toEqual([{ price: 7.25, weight: '1.234' }]);
    expect(comments).toContain('"1.234" on line 2 is ambiguous');
  });

  it.each<[string[], string[], unknown[]]>([
    [['--locale', 'de-DE'], ['1.234'], [1234]],
    [['--locale', 'en-US'], ['1,234'], [1234]],
    [['--locale', 'en-AU'], ['02/05/2024'], ['2024-05-02']],
    [['--locale', 'de-DE'], ['3. März 2024'], ['2024-03-03']],
    [['--time-zone', 'Asia/Tokyo'], ['2024-01-01 09:00'], [new Date('2024-01-01T00:00Z')]],
    [
      ['--null-value', 'n/a', '--null-value', '-'],
      ['1', 'n/a', '-'],
      [1, null, null],
    ],
  ])('follows %j for %j', async (flags, cells, values) => {
    expect((await columnOf(cells, flags)).values).toEqual(values);
  });

  it("comes from a workbook's typed cells", async () => {
    const [day, moment] = [45366, 45366.5].map((v) => ({
      t: 'n',
      v,
      z: v % 1 ? 'dd/mm/yyyy hh:mm' : 'dd/mm/yyyy',
    }));
    const input = workbook({
      Stock: [
        ['count', 'weight', 'sold', 'day', 'moment', 'code', 'huge'],
        [3, 1.234, true, day, moment, { t: 'n', v: 501, z: '00000' }, 1e20],
      ],
    });
    expect((await scaffolded(input)).records).toEqual([
      {
        count: 3,
        weight: 1.234,
        sold: true,
        day: '2024-03-15',
        moment: new Date('2024-03-15T12:00Z'),
        code: '00501',
        huge: 1e20,
      },
    ]);
  });

  it('reads any mixture of spellings without an issue, and declares null exactly where it gives one', async () => {
    // prettier-ignore
    const families = [
      ['0', '1', '-7', '1.5', '1.234', '1,234', '7,25', '1.234.567', '1,234,567', '1 234 567', "1'234.5", '1e3', '1.5e-7',
        '1e400', '9007199254740993', '9007199254740993.5', '1e20', '$5', '5 €', '(3)', '-0', '１２', '007', '.5', '5.', ''],
      ['2024-03-15', '02/05/2024', '31/01/2024', '1/31/2024', '01.02.2024', '1.31.2024', '5-5-2024', '31 Jan 2024',
        '2024-03-15T10:00Z', '2024-03-15 24:00', '+012024-01-01', '20240315', '0000-01-01', '2024年3月5日', ''],
      ['0', '1', 'y', 'N', 'true', 'off', 'F', '2', ''],
    ];
    const columns = fc.oneof(
      ...families.map((cells) => fc.array(fc.constantFrom(...cells), { minLength: 1, maxLength: 3 })),
    );
    await fc.assert(
      fc.asyncProperty(columns, async (cells) => {
        const { values, declared } = await columnOf(cells);
        expect(values.map((value) => value === null)).toEqual(cells.map((cell) => cell === ''));
        expect(declared.endsWith('| null')).toBe(cells.includes(''));
      }),
      { seed: 8, numRuns: 400 },
    );
  });
});

it.each([[['2024-01', '2024-02']], [['5', '10-20']], [['10-20', '30-40']], [['12/34/56/7']]])(
  'scaffold calls none of %j a typo',
  async (cells) => {
    expect(await columnOf(cells)).toMatchObject({
      values: cells,
      comments: expect.not.stringContaining('typo'),
    });
  },
);
