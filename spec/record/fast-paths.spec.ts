import fc from 'fast-check';
import { column, conform, defineSchema, parseRows, readRows } from '../../src';
import { SEEDED } from '../convert/outcome';
import { withoutFastPaths } from '../support/fast-paths';
import { written } from '../workbook/build-workbook';

const TEXTS = [
  'a',
  'UHF',
  'uhf',
  'é山',
  ' a',
  'a\u00a0',
  '',
  '-',
  'n/a',
  "'=1",
  '"q"',
  'throw',
  'promise',
  'true',
  'No',
];
const NUMBERS = [
  '0',
  '-12',
  '1.250',
  '1.25',
  '1,250',
  '7,5',
  '4.00638E+12',
  '$5',
  '5 €',
  '6 €',
  '7 EUR',
  '-$1',
  '9 €',
];
const DATES = ['2024-03-15', '15.03.2024', '3/15/2024', '08:30', '02:30', '2024-10-27'];
const cell = fc.constantFrom(...TEXTS, ...NUMBERS, ...NUMBERS, ...DATES);

function preprocess(input, context, { line }) {
  if (input === 'throw') throw new Error(`${context} ${line}`);
  if (input === 'promise') return Promise.resolve(input);
  return input === 'No' ? 5 : [input].flat().join('').replace('a', '');
}

const COLUMNS = [
  ...(
    ['string', 'number', 'integer', 'decimal', 'bigint', 'boolean', 'date', 'isoDate', 'time'] as const
  ).map((type) => column(1, { type })),
  column(1, { enum: ['UHF', 'n/a', 0, 1.25] }),
  column(1, { type: 'number', enum: [0, 1.25] }),
  column(1, { trim: false }),
  column(1, { preprocess }),
  column(1, { type: 'string', preprocess, required: true }),
  column(1, { type: 'decimal', preprocess }),
  column(1, 2, { preprocess }),
  column(1, 2),
  column(1, 2, { join: '`${1}' }),
  column(1, 2, { type: 'date' }),
  column(1, 2, { type: 'number' }),
  column(1, 2, { type: 'number', join: '.' }),
  column(1, { validate: (text) => text !== 'a' }),
  column(1, { type: 'number', validate: (number) => number !== 0 }),
];

const runs = fc.record({
  declared: fc.constantFrom(...COLUMNS),
  rows: fc.array(fc.array(cell, { maxLength: 2 }), { minLength: 4, maxLength: 12 }),
  colSep: fc.constantFrom(';', ','),
  isText: fc.boolean(),
  options: fc.record({
    locale: fc.constantFrom(undefined, 'de-DE', 'en-US'),
    timeZone: fc.constantFrom(undefined, 'Europe/Berlin'),
    nullValues: fc.constantFrom(undefined, undefined, ['n/a', '-', 'a a'], ['0', '9 €', '2024-03-15']),
    strict: fc.boolean(),
  }),
});

function resultOf({ declared, rows, colSep, isText, options }) {
  const cells = rows.map((row) => ['id', ...row]);
  const quoted = (text) => (/[";,]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const input = isText
    ? parseRows(cells.map((row) => row.map(quoted).join(colSep)).join('\n'), { colSep })
    : cells;
  const schema = defineSchema({ value: declared });
  const { records, errors, warnings } = conform(schema, input, {
    ...options,
    context: 'c',
    onWarning() {},
  }).collect();
  return {
    records,
    errors: errors.map(({ issues }) => issues),
    warnings: warnings.map(({ message }) => message),
  };
}

function withoutCodeGeneration(run) {
  const spy = jest.spyOn(globalThis, 'Function').mockImplementation(() => {
    throw new EvalError('forbidden');
  });
  try {
    const result = run();
    expect(spy).toHaveBeenCalled();
    return result;
  } finally {
    spy.mockRestore();
  }
}

describe('a run', () => {
  it('gives the same records, issues and warnings with fast paths, without them, and without code generation', () => {
    fc.assert(
      fc.property(runs, (run) => {
        const expected = withoutFastPaths(() => resultOf(run));
        expect(resultOf(run)).toEqual(expected);
        expect(withoutCodeGeneration(() => resultOf(run))).toEqual(expected);
      }),
      { ...SEEDED, numRuns: 400 * Number(process.env.MORE_RUNS ?? 1) },
    );
  });

  it("gives the same with and without fast paths for a sheet's numbers and days", async () => {
    const numbers = [0, -12, 1.25, 0.1 + 0.2, 45_366, 45_592, 45_366.5, 60, 1e15, 2 ** 53 + 2];
    const formats = ['General', '0.00', '000', '0%', '0 "€"', 'yyyy-mm-dd', 'hh:mm'];
    const rows = formats.flatMap((z) => numbers.map((v) => ['id', { t: 'n', v, z }]));
    const bytes = written('xlsx', {
      Sheet: [...rows, ['id', '7'], ['id', '2024-03-15'], ['id', true], ['id']],
    });
    const typed = (['number', 'integer', 'date', 'isoDate', 'string'] as const).map((type) =>
      column(1, { type }),
    );
    const formatted = [
      column(1, { type: 'number', format: 'percent' }),
      column(1, { type: 'date', format: 'dd.MM.yyyy' }),
    ];
    for (const value of [...typed, ...formatted]) {
      for (const options of [
        {},
        { locale: 'de-DE', timeZone: 'Europe/Berlin' },
        { nullValues: ['1.25', '000'] },
      ]) {
        const read = () =>
          conform(defineSchema({ value }), readRows(bytes), { ...options, onWarning() {} }).collect();
        const expected = await withoutFastPaths(read);
        expect(expected.records.length).toBeGreaterThan(5);
        expect(await read()).toEqual(expected);
      }
    }
  });

  it('reads a model that is too wide for generated code', () => {
    const names = Array.from({ length: 300 }, (_, index) => `c${index}`);
    const schema = defineSchema(
      Object.fromEntries(names.map((name) => [name, column(name, { type: 'integer' })])),
    );
    const values = names.map((_, index) => (index % 7 === 3 ? null : index));
    const [record] = conform(schema, parseRows(`${names.join()}\n${values.join()}`));
    expect(Object.entries(record)).toEqual(names.map((name, index) => [name, values[index]]));
  });

  it('doubts a second currency after it has learnt the first', () => {
    const schema = defineSchema({ value: column(0, { type: 'decimal', locale: 'de-DE' }) });
    const rows = parseRows('1 €\n2 €\n3 $\n4 $\n5 €', { colSep: ';' });
    const { errors } = conform(schema, rows, { strict: true }).collect();
    expect(errors.map(({ line, issues }) => [line, issues[0].doubt])).toEqual([
      [3, 'mixed-units'],
      [4, 'mixed-units'],
    ]);
  });

  it("takes no enum's key for a currency", () => {
    const schema = defineSchema({ value: column(0, { type: 'integer', enum: { Low: 1, High: 2 } }) });
    const records = conform(schema, [['lOw'], ['hIgh']], { locale: 'de-DE', strict: true }).toArray();
    expect(records).toEqual([{ value: 1 }, { value: 2 }]);
  });
});

describe("locale 'auto'", () => {
  it('looks past blanks, integers and ISO times to the cells that prove a notation', () => {
    const schema = defineSchema({
      amount: column(0, { type: 'number' }),
      day: column(1, { type: 'isoDate' }),
      days: column(2, { type: 'isoDate', split: '|' }),
    });
    const text =
      '-12;2024-03-15 08:30;2024-01-01|02/05/2024\n;;\n1.250;02/05/2024;\n7,5;25/05/2024;25/05/2024';
    expect(
      conform(schema, parseRows(text, { colSep: ';' }), { locale: 'auto', strict: true }).toArray(),
    ).toEqual([
      { amount: -12, day: '2024-03-15', days: ['2024-01-01', '2024-05-02'] },
      { amount: 1250, day: '2024-05-02', days: null },
      { amount: 7.5, day: '2024-05-25', days: ['2024-05-25'] },
    ]);
  });
});
