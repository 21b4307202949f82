import { Readable } from 'node:stream';
import { anyOf, column, conform, defineSchema, parseRows, readRows } from 'conformist-ts';
import { SheetCell } from '../../src/convert/sheet-cell';
import { all, inChunks, recordsOf, thrownBy } from '../support/rows';

const stock = defineSchema({ sku: column('sku'), qty: column('qty', { type: 'integer' }) });
const parts = defineSchema({ sku: column('sku'), name: column('name') });
const amounts = defineSchema({ amount: column('amount', { type: 'decimal' }) });
const positional = defineSchema({ a: column(0), b: column(1) });

const collect = (schema, input, options = {}) =>
  conform(schema, typeof input === 'string' ? parseRows(input) : (input as unknown[][]), {
    onWarning() {},
    ...options,
  }).collect();
const warningsOf = (...given: Parameters<typeof collect>) =>
  collect(...given).warnings.map(({ code, line }) => [code, line]);

describe('a doubt about a row', () => {
  const money = (unit: string) => [new SheetCell('number', '5', 5, unit)];
  it.each<[string, string, object, unknown, number[], object?]>([
    ['uneven-row', 'a file that is cut short', parts, 'sku,name\nA1,bolt\nB2\nC3', [3, 4]],
    ['uneven-row', 'a short row of positions', positional, 'a,b\nc\nd,e', [2]],
    ['uneven-row', 'a row that is shifted into a blank', parts, 'sku,name,note\nA,b,\nB,nut, big,', [3]],
    ['total-row', 'a last row', stock, 'sku,qty\nA1,2\nTotal,2\n\n', [3]],
    ['total-row', 'a label that ends in Total', stock, 'sku,qty\nA1,2\nMarch Total:,2', [3]],
    ['total-row', 'a label further right', stock, 'no,sku,qty\n1,A1,2\n,TOTAL,2', [3]],
    ['total-row', 'German', stock, 'sku;qty\nA1;2\nGesamtsumme;2', [3]],
    ['total-row', 'Russian', stock, 'sku;qty\nA1;2\nИТОГО:;2', [3]],
    ['total-row', 'Japanese', stock, 'sku,qty\nA1,2\n合計,2', [3]],
    ['total-row', 'totals above a footer', stock, 'sku,qty\nA,2\nSubtotal,2\nTotal,2\nPage 1,', [3, 4]],
    ['total-row', 'a total above a summary', stock, 'sku,qty\nA,2\nTotal,2\nCount,1', [3]],
    [
      'total-row',
      'joined files',
      stock,
      'sku,qty\nA,2\nTotal,2\nsku,qty\nB,3\nTotal,3',
      [3],
      { skipLast: 1 },
    ],
    ['notation', 'tabs, where auto finds no proof', amounts, 'n\tamount\na\t1.250', [2], { locale: 'auto' }],
    ['notation', 'a whole number', stock, 'sku,qty\nA,1.000\nB,3\nC,-12.000', [2, 4]],
    ['notation', 'semicolons', amounts, 'memo;amount\na;1.250\nb;0.250\nc;1.25\nd;1234.500', [2]],
    ['rounded-number', 'a cut id', stock, 'sku,qty\nA,4.00638E+12\nB,1e3\nC,1.2345678E+07', [2]],
    ['rounded-number', 'German', stock, 'sku;qty\nA;4,00638E+12', [2], { locale: 'de' }],
    ['mixed-units', 'signs', amounts, 'amount\n5\n$1\n€2\nUSD 3\n£4', [4, 6], { locale: 'en-US' }],
    ['mixed-units', 'Dr and Cr', amounts, [['amount'], money('Dr'), money('Cr'), money('Dr')], [3]],
  ])(
    '%s: %s warns once, and under strict refuses each row',
    (code, _, schema, input, lines, options = {}) => {
      const lax = collect(schema, input, options);
      expect([lax.errors, lax.warnings.map((each) => [each.code, each.line])]).toEqual([
        [],
        [[code, lines[0]]],
      ]);
      const strict = collect(schema, input, { ...options, strict: true });
      expect(strict.errors.flatMap(({ issues }) => issues)).toMatchObject(
        lines.map((line) => ({ code: 'ambiguous', doubt: code, line })),
      );
      expect([strict.records.length, strict.warnings]).toEqual([lax.records.length - lines.length, []]);
    },
  );

  it('warns once for each column, and says where and how to settle it', () => {
    const schema = defineSchema({ a: column('a', { type: 'integer' }), b: column('b', { type: 'integer' }) });
    const heard: unknown[] = [];
    const { warnings } = collect(schema, 'a,b\n1.000,1\n2.000,3.000', {
      onWarning: (each) => heard.push(each),
    });
    expect(heard).toEqual(warnings);
    expect(warnings).toMatchObject([
      { line: 2, column: 0, header: 'a', property: 'a', message: expect.stringContaining('set "locale"') },
      {
        line: 3,
        column: 1,
        reason:
          'The point in "3.000" may stand before decimals or thousands; leave out any mark between thousands.',
      },
    ]);
  });

  it('lets what onWarning throws end the run', () => {
    const onWarning = (warning) => {
      throw warning;
    };
    expect(thrownBy(() => collect(stock, 'sku,qty\nA,1.000', { onWarning }))).toMatchObject({
      code: 'notation',
    });
  });

  it('doubts what a preprocessor passes on, and not what it spells itself', () => {
    const schema = (preprocess) => defineSchema({ v: column(1, { type: 'number', preprocess }) });
    expect(
      warningsOf(
        schema((text) => text.replace(' kg', '')),
        'a;1.250 kg',
      ),
    ).toEqual([['notation', 1]]);
    expect(
      warningsOf(
        schema((text) => text.replace(',', '.')),
        'a;1,250 \nb;2',
      ),
    ).toEqual([]);
  });
});

describe('a doubt about the header', () => {
  const priced = (name) => defineSchema({ sku: column('sku'), price: column(name, { allowMissing: true }) });
  it.each<[string, string, object, string, number]>([
    ['skipped-rows', 'an older header', stock, 'sku,name\nA1,bolt\nsku,name,qty\nB2,nut,3', 1],
    ['skipped-rows', 'data', stock, 'Stock\nA1,2\nsku,qty\nB2,3', 2],
    ['skipped-rows', 'another table', stock, 'a,b,c\n1,2,3\nsku,qty,d,e,f,g\nB2,3,,,,', 1],
    ['near-header', 'a slip', priced('Unit Price'), 'sku,Unit Prise\nA1,3', 1],
    ['near-header', 'swapped letters', priced('Price'), 'sku,Pirce\nA1,3', 1],
    ['near-header', 'a remark', priced('Price'), 'List\nsku,Price (EUR)\nA1,3', 2],
  ])('%s: %s warns, and under strict is a HeaderError', (code, _, schema, text, line) => {
    expect(warningsOf(schema, text)).toEqual([[code, line]]);
    expect(thrownBy(() => collect(schema, text, { strict: true }))).toMatchObject({
      name: 'HeaderError',
      code,
      line,
    });
  });

  it('skipped-rows: data with one of the nullValues is still data', () => {
    expect(warningsOf(stock, 'A1,NULL\nsku,qty\nB2,3', { nullValues: ['NULL'] })).toEqual([
      ['skipped-rows', 1],
    ]);
  });

  it.each([
    ['Date', 'Rate'],
    ['Phone 1', 'Phone 2'],
    ['Min Price', 'Max Price'],
    ['Price', 'Supplier'],
  ])('does not take the missing %s for %s', (wanted, other) => {
    expect(warningsOf(priced(wanted), `sku,${other}\nA1,3`)).toEqual([]);
  });
});

it.each<[string, object, string, object?]>([
  ['titles', stock, 'Stock list,\nExported,15 March\nAccount:,4711\n\nsku,qty\nA1,2'],
  ["a bank's preamble", stock, 'Konto;4711\nZeitraum;2024\nsku;qty;a;b;c\nA1;2;;;'],
  ['data above that skipRows ignores', stock, 'A1,2\nsku,qty\nB2,3', { skipRows: 1 }],
  ['a separator at the end of every row', stock, 'sku;qty\nA1;2;\nB2;3;'],
  ['a short row that has all that is read', stock, 'sku,qty,note\nA1,2'],
  ['a wide row under allowExtraCells', stock, 'sku,qty\nA,1\nB,2,', { allowExtraCells: true }],
  ['a company called Total among the data', stock, 'sku,qty\nTotal Energies,2\nB2,3'],
  ['names that are like totals', stock, 'sku,qty\nSumner,1\nSuma Patel,2'],
  ['a total that skipLast ignores', stock, 'sku,qty\nA1,2\nTotal,2', { skipLast: 1 }],
  ['a total that skipIf ignores', stock, 'sku,qty\nA1,2\nTotal,2', { skipIf: ([a]) => a === 'Total' }],
  ['a round thousand under a locale', stock, 'sku;qty\nA1;1.000', { locale: 'de' }],
  ['three decimals between commas', amounts, 'memo,amount\na,2.500'],
  ['two names of one currency', amounts, 'memo;amount\na;1 €\nb;2 EUR\nc;(3 €)\nd;1e3', { locale: 'de' }],
])('%s is no doubt', (_, schema, text, options = {}) => {
  const { errors, warnings, records } = collect(schema, text, { ...options, strict: true });
  expect([errors, warnings, warningsOf(schema, text, options)]).toEqual([[], [], []]);
  expect(records).toEqual(collect(schema, text, options).records);
});

describe('looking past a row that is called a total', () => {
  const text = 'sku,qty\nA,1\nTotal Gym,2\nnote,\nB,3\nTotal,6\nPage 1,\n';
  it('keeps the order and the lines, and asks skipIf once for each row', async () => {
    const skipIf = jest.fn(() => false);
    const rows = readRows(inChunks(Buffer.from(text), [1]));
    const { records, errors } = await conform(stock, rows, { strict: true, skipIf }).withLines().collect();
    expect([records.map(({ line }) => line), errors.map(({ line }) => line)]).toEqual([[2, 3, 4, 5, 7], [6]]);
    expect(skipIf).toHaveBeenCalledTimes(6);
  });

  it('gives the rows above a fault of the input first', async () => {
    async function* failing() {
      yield* [
        ['sku', 'qty'],
        ['Total Gym', '2'],
      ];
      throw new Error('cut off');
    }
    const seen: unknown[] = [];
    await expect(conform(stock, failing()).forEach(({ sku }) => seen.push(sku))).rejects.toThrow('cut off');
    expect(seen).toEqual(['Total Gym']);
  });
});

describe('a header that stands again', () => {
  const both = [
    { sku: 'A1', name: 'bolt' },
    { sku: 'B2', name: 'nut' },
  ];
  it.each(['sku,name', '\ufeffsku,name', '\ufeff"sku","name"', 'SKU, Name,', '"sku","name"'])(
    'is skipped: %j',
    (again) => {
      const { records, errors, warnings } = collect(parts, `sku,name\nA1,bolt\n${again}\nB2,nut`, {
        strict: true,
      });
      expect([records, errors, warnings]).toEqual([both, [], []]);
    },
  );

  it('is skipped with its sep= line', () => {
    expect(recordsOf(parts, parseRows('sep=;\nsku;name\nA1;bolt\n\ufeffsep=;\nsku;name\nB2;nut'))).toEqual(
      both,
    );
  });

  it.each([
    [anyOf('Zip', 'Postcode'), 'name,Zip\nAnn,1\nPostcode,name'],
    [/^price/i, 'name,Price 2023\nAnn,1\nname,Price 2024'],
  ])('is a HeaderError under another name for %p', (source, text) => {
    const schema = defineSchema({ name: column('name'), other: column(source) });
    expect(thrownBy(() => collect(schema, text))).toMatchObject({ name: 'HeaderError', line: 3 });
  });

  it('is skipped among objects, under skipFirst, and where headers replace it', () => {
    const text = parseRows('x,y\nA1,bolt\nx,y\nB2,nut');
    expect(recordsOf(parts, [both[0], { sku: 'sku', name: 'name' }, both[1]])).toEqual(both);
    expect(recordsOf(parts, text, { headers: ['sku', 'name'], skipFirst: true })).toEqual(both);
    expect(recordsOf(positional, text, { skipFirst: true })).toHaveLength(2);
  });

  it.each(['name,sku', 'sku,size,name'])('is a HeaderError as %j, unless skipIf leaves it out', (again) => {
    const text = `sku,name\nA1,bolt\n${again}\nB2,nut`;
    expect(thrownBy(() => collect(parts, text))).toMatchObject({ name: 'HeaderError', line: 3 });
    expect(collect(parts, text, { skipIf: (cells) => cells.includes('sku') }).records).toEqual(both);
  });

  it.each([
    ['one name', defineSchema({ name: column('name') }), 'name\nname'],
    ['one cell like its name', parts, 'sku,name\nsku,bolt'],
    ['figures', defineSchema({ a: column('1'), b: column('2') }), '1,2\n2,1'],
  ])('is not seen in %s', (_, schema, text) => expect(collect(schema, text).records).toHaveLength(1));
});

describe("under locale: 'auto'", () => {
  const codesOf = (schema, text) =>
    collect(schema, text, { locale: 'auto' }).errors.map(({ line, issues }) => [line, issues[0].code]);

  it('a bad cell proves nothing for another column', () => {
    const schema = defineSchema(amounts, { qty: column('qty', { type: 'integer' }) });
    const { records } = collect(schema, 'qty,amount\n"1,5",1.250\n3,1.375', { locale: 'auto' });
    expect(records).toEqual([{ qty: 3, amount: '1.375' }]);
  });

  it('an amount that nothing settles is ambiguous', () => {
    expect(codesOf(amounts, 'amount\n1.250 €')).toEqual([[2, 'ambiguous']]);
  });
});

it('takes no two cells for one number, unless join or a preprocessor says how', () => {
  const read = (options) =>
    collect(defineSchema({ v: column(0, 1, { type: 'number', ...options }) }), '12,500\n,7');
  expect(read({})).toMatchObject({
    records: [{ v: 7 }],
    errors: [{ issues: [{ code: 'invalid', line: 1 }] }],
  });
  expect(read({ join: '.' }).records).toEqual([{ v: 12.5 }, { v: 7 }]);
  expect(read({ preprocess: ([a, b]) => +a + +b }).records).toEqual([{ v: 512 }, { v: 7 }]);
});

describe('a stream that no run reads is closed', () => {
  it.each<[string, (rows) => unknown]>([
    ['take(0)', (rows) => conform(stock, rows).take(0).toArray()],
    ['an aborted signal', (rows) => all(conform(stock, rows, { signal: AbortSignal.abort() }))],
    ['a wrong option', (rows) => conform(stock, rows, { skipRows: -1 })],
    ['a wrong mapping', (rows) => conform(stock, rows, { mapping: { nothing: 0 } })],
  ])('after %s', async (_, start) => {
    const stream = Readable.from(['sku,qty\n']);
    const cancel = jest.fn();
    for (const input of [stream, new ReadableStream({ cancel })]) {
      await (async () => start(readRows(input)))().catch(() => {});
    }
    expect([stream.destroyed, cancel.mock.calls.length]).toEqual([true, 1]);
  });
});
