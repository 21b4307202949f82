import { column, conform, defineSchema, parseRows, rest } from 'conformist-ts';
import { recordsOf, thrownBy } from '../support/rows';

const stock = defineSchema({ sku: column('sku'), qty: column('qty', { type: 'integer' }) });
const warningsOf = (text: string, options = {}) => {
  const { warnings, errors } = conform(stock, parseRows(text), {
    strict: true,
    onWarning() {},
    ...options,
  }).collect();
  return [...warnings, ...errors].map(({ code, line }) => [code, line]);
};

describe('under strict, a row', () => {
  it.each(['Subtotal', 'Fruit Total', 'Zwischensumme', 'Total for fruit', '小計'])(
    'called %s among the data warns',
    (label) => {
      expect(warningsOf(`sku,qty\nA,2\n${label},2\nB,3\n`)).toEqual([['subtotal', 3]]);
    },
  );

  it.each([
    'A,2\nTotal,2\nB,3',
    'A,2\nTotal Energies,2\nB,3',
    'A,2\n"Population, total",2\nB,3',
    'Colgate Total,2\nB,3',
    'A,2\nTotal work,7\nTotal work,9',
    'Total work,7\nA,2\nTotal work,9',
  ])('of %j is data', (rows) => {
    expect(warningsOf(`sku,qty\n${rows}\n`)).toEqual([]);
  });

  it('called a total in each of two joined files is refused in both', () => {
    expect(warningsOf('sku,qty\nA,2\nMarch Total,2\nsku,qty\nB,3\nMarch Total,3')).toEqual([
      ['row', 3],
      ['row', 6],
    ]);
  });

  it.each([
    ['B2,3', [['skipped-data', 3]]],
    ['Total,5', []],
    ['Page 1,', []],
    ['Rows,many', []],
    ['Closing balance,5', []],
  ])('%j that skipLast leaves out gives %j', (last, warnings) => {
    expect(warningsOf(`sku,qty\nA1,2\n${last}\n`, { skipLast: 1 })).toEqual(warnings);
  });

  it.each([
    'Account;4711\nPeriod;March\n\nsku;name;qty\nA;b;1',
    'Holder;Ann;\nsku;name;qty\nA;b;1',
    'Account;4711\n\nsku;qty\nA;1',
    'From;1.3.2024;To;31.3.2024\nAccount;7;Currency;EUR\nsku;name;bin;qty\nA;b;c;1',
  ])('of labels and values above the header is a title: %j', (text) => {
    expect(warningsOf(text)).toEqual([]);
  });

  it('of data above the header is still refused', () => {
    expect(thrownBy(() => warningsOf('A1;bolt;\nsku;name;qty\nA;b;1'))).toMatchObject({
      code: 'skipped-rows',
    });
  });
});

describe('a row object', () => {
  it.each<[object, object, object]>([
    [{ a: 'x', _1: 'y' }, { v: column('_1') }, { v: 'y' }],
    [{ a: 'x', _1: 'y', c: 'z' }, { v: column(1) }, { v: 'y' }],
    [{ '': 'x', _1: 'y' }, { v: column(1) }, { v: 'y' }],
    [
      { a: 'x', _1: 'y' },
      { a: column('a'), v: rest() },
      { a: 'x', v: { _1: 'y' } },
    ],
  ])('%j keeps its key _1', (row, columns, record) => {
    expect(recordsOf(defineSchema(columns as never), [row])).toEqual([record]);
  });
});
