import fc from 'fast-check';
import { createCodec } from '../../src/convert/codecs';
import { COLUMN_TYPES } from '../../src/convert/column-types';
import { bothWays, outcome, SEEDED, SHEET_NOON, SHEET_TRUE, sheetDate, sheetNumber } from './outcome';

describe('boolean', () => {
  const codec = createCodec('boolean', {});
  it.each(['true', 'T', 'Yes', 'y', 'ON', '1', ' yes ', true, 1, SHEET_TRUE, sheetNumber(1)])(
    'reads %p as true',
    (cell) => {
      expect(codec.read(cell)).toBe(true);
    },
  );
  it.each(['FALSE', 'f', 'No', 'N', 'off', '0', false, 0, -0, 0n, sheetNumber(0)])(
    'reads %p as false',
    (cell) => {
      expect(codec.read(cell)).toBe(false);
    },
  );
  it.each(['maybe', '2', '-1', 'constructor', 2, NaN, {}, sheetDate('1970-01-01T00:00')])(
    'refuses %p',
    (cell) => {
      expect(outcome(codec, cell)).toBe('<invalid>');
    },
  );
});

describe('string', () => {
  it.each([
    [' 0042 ', ' 0042 '],
    [sheetNumber(501, '00501'), '00501'],
    [12.5, '12.5'],
    [12n, '12'],
    [false, 'false'],
    [new Date(0), '1970-01-01T00:00:00.000Z'],
    [new Date(NaN), '<invalid>'],
    [NaN, '<invalid>'],
    [{}, '<invalid>'],
    [['a'], '<invalid>'],
  ])('reads %p as %j', (cell, expected) => expect(outcome(createCodec('string', {}), cell)).toBe(expected));
});

describe('raw', () => {
  const codec = createCodec('raw', {});
  it.each([' a ', 12, {}, new Date(0)])('keeps %p', (cell) => expect(codec.read(cell)).toBe(cell));
  it("gives the text of a sheet's cell", () => expect(codec.read(SHEET_NOON)).toBe('12:00:00'));
});

describe('json', () => {
  const codec = createCodec('json', {});
  it.each([
    ['{"a":[1]}', { a: [1] }],
    ['"a"', 'a'],
    ['false', false],
    ['[6.02e23, 0.12345678901234567]', [6.02e23, 0.12345678901234566]],
    ['{"id\\"":"9007199254740993"}', { 'id"': '9007199254740993' }],
    [{ a: 1 }, { a: 1 }],
    [sheetNumber(1.5), 1.5],
    [SHEET_TRUE, true],
  ])('reads %p', (cell, value) => expect(codec.read(cell)).toEqual(value));

  it.each([
    '{a:1}',
    '[1,]',
    'NaN',
    '{"id":9007199254740993}',
    '["\\\\",-9007199254740993]',
    '[1e999]',
    '[1e-999]',
    NaN,
    SHEET_NOON,
  ])('refuses %p', (cell) => expect(outcome(codec, cell)).toBe('<invalid>'));

  it('keeps __proto__ as an ordinary key', () => {
    expect(Object.keys(codec.read('{"__proto__":{"a":1}}') as object)).toEqual(['__proto__']);
  });

  it('reads a very long string of digits and escapes', () => {
    const text = '1234567890123456\n'.repeat(100_000);
    expect(codec.read(JSON.stringify(text)) === text).toBe(true);
  });
});

describe.each(COLUMN_TYPES)('%s', (type) => {
  const pieces = [
    '2024',
    '03',
    '1',
    '0',
    '-',
    '/',
    '.',
    ',',
    ':',
    ' ',
    'T',
    'Z',
    '+',
    'e',
    '(',
    ')',
    '$',
    'Mar',
    'pm',
    '٣',
  ];
  const texts = fc
    .array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 12 })
    .map((parts) => parts.join(''));
  const cells = fc.oneof(
    texts,
    fc.anything({ withBigInt: true, withDate: true, withNullPrototype: true }).filter((cell) => cell != null),
  );

  it.each([
    {},
    { locale: 'ar-EG', timeZone: 'Africa/Cairo' },
    { format: ['d/M/y', 'excel'], timeZone: 'Asia/Tokyo' },
  ])('in %j answers anything with a value or a refusal', (notation) => {
    const codec = bothWays(type, notation);
    fc.assert(
      fc.property(cells, (cell) => codec.read(cell) !== undefined && codec.write(cell) !== undefined),
      SEEDED,
    );
  });
});
