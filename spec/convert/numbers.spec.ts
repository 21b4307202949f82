import fc from 'fast-check';
import { createCodec } from '../../src/convert/codecs';
import { adviceFor, outcome, SEEDED, SHEET_NOON, SHEET_TRUE, sheetDate, sheetNumber } from './outcome';

const NUMERIC_TYPES = ['number', 'integer', 'decimal', 'bigint'] as const;
const number = createCodec('number', {});

describe('a number with no locale', () => {
  it.each([
    ['12.5', 12.5],
    ['-.5', -0.5],
    ['+7', 7],
    ['12.', 12],
    ['007', 7],
    ['1.234', 1.234],
    [' 12 ', 12],
    ['-0', -0],
    ['1.25E+03', 1250],
    ['1e−2', 0.01],
    ['6.02e23', 6.02e23],
    ['0e999', 0],
    ['5e-324', 5e-324],
    ['−7', -7],
    ['(12.50)', -12.5],
    ['(1,234.50)', -1234.5],
    ['－１２．５', -12.5],
    ['\u200e-5', -5],
    ['1,234.5', 1234.5],
    ['1,234,567', 1234567],
    ['1 234', 1234],
    ['1\u00a0234.5', 1234.5],
    ['1\u202f234\u202f567', 1234567],
    ["1'234.5", 1234.5],
    ['1’234', 1234],
    ['9007199254740991', 9007199254740991],
    ['0.1234567890123456789', Number('0.1234567890123456789')],
  ])('reads %j as %p', (text, value) => expect(number.read(text)).toBe(value));

  it.each([
    '1,234',
    '7,25',
    '0,123',
    '1234,567',
    '1.234,5',
    '1.234.567',
    '1 234,5',
    '-1,234',
    '(7,25)',
    ',5',
    '1,5e3',
  ])('finds %j ambiguous and asks for a locale', (text) => {
    expect(outcome(number, text)).toBe('<ambiguous>');
    expect(adviceFor(number, text)).toContain('"locale"');
  });

  it.each([
    'NaN',
    'Infinity',
    '-Infinity',
    '0x1F',
    '0b1',
    '1_000',
    '12 kW',
    '50%',
    '$5',
    '-',
    '.',
    'e5',
    '1e',
    '--5',
    '+-5',
    '12-',
    '(-5)',
    '-(5)',
    '(5',
    '5)',
    '1.2.3',
    '1,2,3',
    '12 34',
    '1 2345',
    '012 345',
    '0,123,456',
    '1,234 567',
    '12,34,567',
    '1.234 567',
    '1/2',
    '10²',
    '½',
    '1\n2',
    '٥',
    '1e999',
    '-1e999',
    '1e-999',
    '9007199254740993',
    '9007199254740993.0',
    '9,007,199,254,740,993',
    ' ',
  ])('refuses %j', (text) => expect(outcome(number, text)).toBe('<invalid>'));

  it('points to bigint for digits that a number would lose', () => {
    expect(adviceFor(number, '9007199254740993')).toContain('"bigint"');
    expect(adviceFor(createCodec('integer', {}), '9007199254740993')).toContain('"bigint"');
  });

  it('equals Number(text) bit for bit', () => {
    const texts = fc.stringMatching(/^[+-]?\d{1,15}(\.\d{1,25})?([eE][+-]?\d{1,2})?$/);
    fc.assert(
      fc.property(texts, (text) => Object.is(number.read(text), Number(text))),
      { ...SEEDED, numRuns: 5000 },
    );
  });
});

describe('a number with a locale', () => {
  it.each([
    ['de-DE', '7,25', 7.25],
    ['de-DE', '1.234', 1234],
    ['de-DE', '-1.234,50 €', -1234.5],
    ['de-DE', '1,5E3', 1500],
    ['de-DE', '7.25', '<invalid>'],
    ['de-DE', '0.123', '<invalid>'],
    ['de-DE', '1,234.5', '<invalid>'],
    ['de-DE', '1234.567', '<invalid>'],
    ['de-AT', '€ 1.234,5', 1234.5],
    ['de-AT', '1 234,5', 1234.5],
    ['de-CH', "CHF 1'234.50", 1234.5],
    ['en-US', '1,234', 1234],
    ['en-US', '($1,250.50)', -1250.5],
    ['en-US', '$-5', -5],
    ['en-US', '-$.5', -0.5],
    ['en-US', 'US$5', 5],
    ['en-US', '7,25', '<invalid>'],
    ['en-US', '0,123', '<invalid>'],
    ['en-US', '1234,567', '<invalid>'],
    ['en-US', '$5€', '<invalid>'],
    ['en-US', '$$5', '<invalid>'],
    ['en-US', '$', '<invalid>'],
    ['en-US', '50¢', '<invalid>'],
    ['en-US', '$5M', '<invalid>'],
    ['en-US', '5M$', '<invalid>'],
    ['fr-CA', '5 M$', '<invalid>'],
    ['fr-FR', '5 K€', '<invalid>'],
    ['en-US', '2 CUP', '<invalid>'],
    ['en-US', '12 kW', '<invalid>'],
    ['en-US', '50%', '<invalid>'],
    ['en-IN', '₹12,34,567.5', 1234567.5],
    ['en-IN', '1,234,567', '<invalid>'],
    ['en-PK', 'Rs.500', 500],
    ['fr-FR', '1\u202f234,5', 1234.5],
    ['fr-FR', '1 234,5', 1234.5],
    ['fr-FR', '1.234', '<invalid>'],
    ['es-ES', '1.234', 1234],
    ['pt-BR', 'R$ 1.234,50', 1234.5],
    ['pl-PL', '12,50 zł', 12.5],
    ['da-DK', '12,50 kr.', 12.5],
    ['sv-SE', '−12,50 kr', -12.5],
    ['ja-JP', '￥1,234', 1234],
    ['ar-EG', '١٬٢٣٤٫٥', 1234.5],
    ['ar-EG', '1234.5', 1234.5],
  ])('under %s reads %j as %p', (locale, text, expected) => {
    expect(outcome(createCodec('number', { locale }), text)).toBe(expected);
  });

  it.each(
    'en-US en-IN en-ZA de-DE de-AT de-CH fr-FR fr-CH es-ES pt-PT nl-NL sv-SE ru-RU he-IL ar-EG ar-MA fa-IR bn-BD mr-IN my-MM ja-JP'.split(
      ' ',
    ),
  )('reads what Intl prints for %s, as a number and as money', (locale) => {
    const codec = createCodec('number', { locale });
    const formats = [
      {},
      { style: 'currency', currency: 'EUR' },
      { style: 'currency', currency: 'EUR', currencySign: 'accounting' },
    ] as const;
    for (const options of formats) {
      const format = new Intl.NumberFormat(locale, options);
      for (const value of [0.5, -7.25, 1234, -12345.67, ...('currencySign' in options ? [] : [1234567.89])])
        expect(codec.read(format.format(value))).toBe(value);
    }
  });
});

describe('the exact types', () => {
  it.each([
    ['integer', '010', 10],
    ['integer', '12.0', 12],
    ['integer', '1.25e3', 1250],
    ['integer', '(1 000)', -1000],
    ['integer', '12.5', '<invalid>'],
    ['integer', '1e-1', '<invalid>'],
    ['integer', '1.0000000000000000001', '<invalid>'],
    ['integer', '6.02e23', '<invalid>'],
    ['integer', '1,000', '<ambiguous>'],
    ['decimal', '1,250.50', '1250.50'],
    ['decimal', '+007.10', '7.10'],
    ['decimal', '-.5', '-0.5'],
    ['decimal', '12.', '12'],
    ['decimal', '-0.00', '0.00'],
    ['decimal', '(12.50)', '-12.50'],
    ['decimal', '1.50e1', '15.0'],
    ['decimal', '1.5E-7', '0.00000015'],
    ['decimal', '1.5e3', '1500'],
    ['decimal', '12345678901234567890.123456789', '12345678901234567890.123456789'],
    ['decimal', '1e999999999', '<invalid>'],
    ['decimal', '1e-999999999', '<invalid>'],
    ['bigint', '9007199254740993', 9007199254740993n],
    ['bigint', '-9,007,199,254,740,993', -9007199254740993n],
    ['bigint', '12.00', 12n],
    ['bigint', '1e30', 10n ** 30n],
    ['bigint', '-0', 0n],
    ['bigint', '1.5', '<invalid>'],
    ['bigint', '0x1F', '<invalid>'],
    ['bigint', '12n', '<invalid>'],
    ['bigint', '1e999999999', '<invalid>'],
  ] as const)('%s reads %j as %p', (type, text, expected) => {
    expect(String(outcome(createCodec(type, {}), text))).toBe(String(expected));
    expect(typeof outcome(createCodec(type, {}), text)).toBe(typeof expected);
  });

  it.each(NUMERIC_TYPES)('%s names its limit for a huge cell', (type) => {
    expect(adviceFor(createCodec(type, {}), '1'.repeat(5_000_000))).toContain('10000 characters');
  });
});

describe('a typed cell in a column of numbers', () => {
  it.each([
    ['number', 1.234, 1.234],
    ['number', sheetNumber(1.234), 1.234],
    ['number', sheetNumber(6.02e23), 6.02e23],
    ['number', 12n, 12],
    ['number', 2n ** 60n, '<invalid>'],
    ['integer', sheetNumber(501, '00501'), 501],
    ['integer', sheetNumber(0.1 * 3 * 10), 3],
    ['integer', 12n, 12],
    ['integer', 1.5, '<invalid>'],
    ['integer', 2 ** 53, '<invalid>'],
    ['integer', sheetNumber(123456789012345.6), '<invalid>'],
    ['decimal', sheetNumber(0.1 + 0.2), '0.3'],
    ['decimal', sheetNumber(1e-7), '0.0000001'],
    ['decimal', sheetNumber(1e21), '1000000000000000000000'],
    ['decimal', sheetNumber(1234567890123456), '1234567890123456'],
    ['decimal', 1.234, '1.234'],
    ['decimal', 12n, '12'],
    ['bigint', sheetNumber(1234567890123456), 1234567890123456n],
    ['bigint', 12, 12n],
    ['bigint', 2n ** 70n, 2n ** 70n],
    ['bigint', 2 ** 53, '<invalid>'],
    ['bigint', sheetNumber(1e18), '<invalid>'],
    ['bigint', 1.5, '<invalid>'],
  ] as const)('%s under de-DE reads %p as %p', (type, cell, expected) => {
    expect(outcome(createCodec(type, { locale: 'de-DE' }), cell)).toBe(expected);
  });

  it.each(NUMERIC_TYPES)('%s refuses what is no finite number', (type) => {
    for (const cell of [
      NaN,
      Infinity,
      true,
      new Date(0),
      [1],
      {},
      SHEET_TRUE,
      SHEET_NOON,
      sheetDate('2024-03-15T00:00'),
    ]) {
      expect(outcome(createCodec(type, {}), cell)).toBe('<invalid>');
    }
  });
});
