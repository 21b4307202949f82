import fc from 'fast-check';
import { column, conform, defineSchema, nested, parseRows, toRows } from '../../src';
import { settleLocales } from '../../src/conform/auto-locale';
import { LANGUAGES } from '../../src/convert/auto-notation';
import { calendarWordsOf } from '../../src/convert/dates/common-spellings';
import { planOf, settledLocales } from '../../src/plan/plan-of';
import { resolveSchema } from '../../src/schema/resolve-schema';

const AUTO = { locale: 'auto', onWarning: () => {} };
const times = <Item>(count: number, item: Item) => Array<Item>(count).fill(item);

/** For each row its values, or the code of its first issue. */
function outcomes(schema, rows: Iterable<unknown>, options = {}) {
  const results: unknown[] = [];
  const onError = ({ issues }) => results.push(issues[0].doubt ?? issues[0].code);
  for (const record of conform(schema, rows, { ...AUTO, onError, ...options })) {
    const values = Object.values(record);
    results.push(values.length === 1 ? values[0] : values);
  }
  return results;
}
const columnOf = (type, cells: unknown[], own = {}, options = {}) =>
  outcomes(
    defineSchema({ value: column(0, { type, ...own }) }),
    cells.map((cell) => [cell]),
    options,
  );

describe("locale 'auto' in one column", () => {
  // prettier-ignore
  it.each<[string, string[], unknown[]]>([
    ['number', ['1.000', '3,50'], [1000, 3.5]],
    ['number', ['1.000', '3.50'], [1, 3.5]],
    ['number', ['1,000', '3.50'], [1000, 3.5]],
    ['number', ['1,000', '0,125'], [1, 0.125]],
    ['number', ['7', '1,234', '12,34,567'], [7, 1234, 1234567]],
    ['number', ['3,5', '1 234,5', '1.234,5', '1.204,50-'], [3.5, 1234.5, 1234.5, -1204.5]],
    ['number', ['3.5', "1'234.5", '1 234.5', '1,234.5'], [3.5, 1234.5, 1234.5, 1234.5]],
    ['number', ['1.000 USD', '3,50 USD'], [1000, 3.5]],
    ['number', ['$5', '($7)'], [5, -7]],
    ['number', ['5 zł', '1 234 zł'], [5, 1234]],
    ['number', ['1,234', '5,678'], ['ambiguous', 'ambiguous']],
    ['number', ['1,234 €', '1.234 €'], ['ambiguous', 'ambiguous']],
    ['number', ['1,234', 'v1.5', '3 cups'], ['ambiguous', 'invalid', 'invalid']],
    ['number', ['1,234', '3,5', '3,5', '3,5', '4.25'], ['ambiguous', 'ambiguous', 'ambiguous', 'ambiguous', 4.25]],
    ['integer', ['1.000', '1.234.567'], [1000, 1234567]],
    ['integer', ['1,234', '12'], ['ambiguous', 12]],
    ['bigint', ['1,000', '1,234,567'], [1000n, 1234567n]],
    ['decimal', ['1.250', '12,50 €'], ['1250', '12.50']],
    ['isoDate', ['02/05/2024', '25/05/2024'], ['2024-05-02', '2024-05-25']],
    ['isoDate', ['2024-01-31', '5/5/2024', '2/5/2024 8 pm', '5/25/2024'], ['2024-01-31', '2024-05-05', '2024-02-05', '2024-05-25']],
    ['isoDate', ['02.05.2024'], ['2024-05-02']],
    ['isoDate', ['02/05/2024', '31/02/2024', '2024-05-25', '25 May 2024'], ['ambiguous', 'invalid', '2024-05-25', '2024-05-25']],
    ['isoDate', ['02/05/2024', '25/05/2024', '05/25/2024'], ['ambiguous', '2024-05-25', '2024-05-25']],
    ['isoDate', ['25/05/24'], ['ambiguous']],
    ['isoDate', ['3. März 2024', '1 août 2024', '9 мая 2024 г.', '2024年3月5日'], ['2024-03-03', '2024-08-01', '2024-05-09', '2024-03-05']],
    ['boolean', ['WAHR', 'non', 'ЛОЖЬ', 'yes', 'O', 'maybe'], [true, false, false, true, 'invalid', 'invalid']],
  ])('reads the %s cells %j', (type, cells, expected) => {
    expect(columnOf(type, cells)).toEqual(expected);
  });

  it.each<['number' | 'date', string, string, string]>([
    ['number', '3,5', '4.25', 'have a decimal comma'],
    ['number', '3.5', '4,25', 'have a decimal point'],
    ['date', '25/05/2024', '05/25/2024 8:30 PM', 'put the day first'],
  ])('refuses a %s in another notation once it is settled', (type, usual, odd, cause) => {
    const schema = defineSchema({ value: column(0, { type }) });
    const { records, errors } = conform(schema, [...times(21, [usual]), [odd]], AUTO).collect();
    expect(records).toHaveLength(21);
    expect(errors).toMatchObject([
      { line: 22, issues: [{ code: 'invalid', reason: expect.stringContaining(cause) }] },
    ]);
  });

  it('doubts what nothing settles as no locale does', () => {
    expect(columnOf('integer', ['1.000'], {}, { strict: true })).toEqual(['notation']);
  });

  it('doubts a change of currency, before and after the column is settled', () => {
    expect(columnOf('number', ['$5', '€6', '€7.50'], {}, { strict: true })).toEqual([
      5,
      'mixed-units',
      'mixed-units',
    ]);
  });

  it('serves percentages, patterns, lists, enums and preprocessors', () => {
    expect(columnOf('number', ['1,250%', '7,5%'], { format: 'percent' })).toEqual([0.0125, 0.075]);
    expect(columnOf('isoDate', ['3 Mai 24'], { format: 'd MMM yy' })).toEqual(['2024-05-03']);
    expect(columnOf('number', ['1.000|2', '3,5'], { split: '|' })).toEqual([[1000, 2], [3.5]]);
    expect(columnOf('number', ['1.000', '3,5'], { enum: [1000, 3.5] })).toEqual([1000, 3.5]);
    const strip = jest.fn((text: string) => text.replace(' kg', ''));
    const schema = defineSchema({ weight: column(0, { type: 'number', preprocess: strip }) });
    expect(outcomes(schema, [['1.000 kg'], ['3,5 kg']])).toEqual([1000, 3.5]);
    expect(strip).toHaveBeenCalledTimes(2);
  });

  it('may be set on the column alone, which toRows writes as with no locale', () => {
    const schema = defineSchema({ value: column(0, { type: 'number', locale: 'auto' }) });
    expect(outcomes(schema, [['1.000'], ['3,5']], { locale: 'en-US' })).toEqual([1000, 3.5]);
    expect(toRows(schema, [{ value: 3.5 }], { locale: 'de-DE' }).toArray()).toEqual([[3.5]]);
    expect(() => toRows(schema, [], { locale: 'auto' })).toThrow(/auto/);
  });

  it('knows no month that two of its languages number differently', () => {
    const months = LANGUAGES.flatMap((locale) => [...calendarWordsOf(locale).months]);
    const numbers = new Map(months);
    expect(months.filter(([name, month]) => numbers.get(name) !== month)).toEqual([]);
  });
});

describe("locale 'auto' across columns", () => {
  const number = (position) => column(position, { type: 'number' });
  const three = defineSchema({ a: number(0), b: number(1), c: number(2) });

  it('takes the notation that the others agree on', () => {
    expect(
      outcomes(three, [['1', '3,5', '2'], ...times(30, ['1', '2', '3']), ['1.000', '2', '0,5']]).at(-1),
    ).toEqual([1000, 2, 0.5]);
  });

  it('takes none if they disagree', () => {
    expect(outcomes(three, [['1,000', '3,5', '0.5']])).toEqual(['ambiguous']);
  });

  it('prefers its own cells, however late', () => {
    expect(outcomes(three, [...times(500, ['1.000', '3,5', '1']), ['2.5', '1', '1']])[0]).toEqual([
      1, 3.5, 1,
    ]);
  });

  it('learns nothing of dates from numbers', () => {
    const schema = defineSchema({ amount: number(0), day: column(1, { type: 'isoDate' }) });
    expect(outcomes(schema, [['3,5', '02/05/2024']])).toEqual(['ambiguous']);
  });

  it('reaches nested models, and takes no evidence from rows that are skipped', () => {
    const schema = defineSchema({
      inner: nested(defineSchema({ sum: column('sum', { type: 'number' }) })),
    });
    const rows = parseRows('name;sum\na;1.000\n#;2.5\nb;3,5\nend;2.5\n');
    const options = { skipLast: 1, skipIf: ([name]) => name === '#' };
    expect(outcomes(schema, rows, options)).toEqual([{ sum: 1000 }, { sum: 3.5 }]);
  });

  it('gives parts of a file what one run over the whole of it settles', async () => {
    const cell = fc.constantFrom('1', '', '1.000', '1,000', '3,5', '2.5', '$4', 'x');
    const stretch = fc.tuple(fc.integer({ min: 1, max: 30 }), fc.tuple(cell, cell, cell));
    const plan = planOf(resolveSchema('test', three), AUTO);
    await fc.assert(
      fc.asyncProperty(fc.array(stretch, { maxLength: 4 }), fc.nat(60), async (stretches, cut) => {
        const rows = stretches.flatMap(([count, row]) => times(count, row));
        const stored = JSON.parse(JSON.stringify(await settleLocales(plan, rows, AUTO)));
        const parts = [rows.slice(0, cut), rows.slice(cut)];
        expect(parts.flatMap((part) => outcomes(three, part, { [settledLocales]: stored }))).toEqual(
          outcomes(three, rows),
        );
      }),
      { seed: 14, numRuns: 100 },
    );
  });
});

describe("the look-ahead of locale 'auto'", () => {
  const schema = defineSchema({ amount: column(0, { type: 'number' }) });
  function rowsPulled(rowAt: (index: number) => string[]) {
    let count = 0;
    function* endless() {
      for (;;) yield rowAt(count++);
    }
    conform(schema, endless(), { ...AUTO, strict: true })
      .take(1)
      .toArray();
    return count;
  }

  it('does not start while the cells read alike in every notation', () => {
    expect(rowsPulled(() => ['12'])).toBe(1);
  });

  it('ends twenty rows after a proof', () => {
    expect(rowsPulled((index) => [index === 4 ? '3,5' : '1.000'])).toBe(25);
  });

  it('ends after 10,000 rows, or sooner if they are large', () => {
    expect(rowsPulled(() => ['1.000'])).toBe(10_000);
    const large = 'x'.repeat(1 << 20);
    expect(rowsPulled(() => ['1.000', large])).toBeLessThan(20);
  });

  it('starts wherever the first cell needs it', () => {
    expect(columnOf('number', [...times(10_500, '1'), '1.000', '3,5']).slice(-2)).toEqual([1000, 3.5]);
  });

  it('gives the rows above a fault of an async input before the fault', async () => {
    async function* failing() {
      yield* [['1.000'], ['3,5']];
      throw new Error('lost');
    }
    const amounts: unknown[] = [];
    await expect(
      conform(schema, failing(), AUTO).forEach(({ amount }) => amounts.push(amount)),
    ).rejects.toThrow('lost');
    expect(amounts).toEqual([1000, 3.5]);
  });
});
