import { createCodec, keepsText } from '../../src/convert/codecs';
import { createEnumCodec } from '../../src/convert/enum';
import { Refusal } from '../../src/convert/refusal';
import { createWriter } from '../../src/write/value-writers';
import { outcome, SHEET_TRUE, sheetNumber, wordsOf } from './outcome';

enum Signal {
  Digital = 'D',
  Analogue = 'A',
}
enum Mode {
  Off,
  Digital,
  Half = 1.5,
  Reverse = -1,
}
const number = createCodec('number', {});
const german = createCodec('number', { locale: 'de-DE' });
const string = createCodec('string', {});

describe('an enum', () => {
  it.each([
    [['UHF', 'VHF'], 'uhf', 'UHF'],
    [['UHF', 'VHF'], 'FM', '<enum>'],
    [['UHF'], '0', '<enum>'],
    [['UHF'], ['UHF'], '<enum>'],
    [['mW', 'MW'], 'MW', 'MW'],
    [['mW', 'MW'], 'mw', '<ambiguous>'],
    [['Straße'], 'STRASSE', 'Straße'],
    [['é'], 'E\u0301', 'é'],
    [['01', '1'], sheetNumber(1, '01'), '01'],
    [['1', '2'], 2, '2'],
    [[true], SHEET_TRUE, true],
    [Signal, 'D', 'D'],
    [Signal, 'a', 'A'],
    [Signal, 'digital', 'D'],
    [Signal, 'toString', '<enum>'],
    [{ A: 'B', B: 'A' }, 'A', 'A'],
    [{ A: 'B', B: 'A' }, 'a', 'A'],
    [{ a: 'x', B: 'A' }, 'a', 'x'],
  ])('%j reads %p as %p', (members, cell, expected) => {
    expect(outcome(createEnumCodec(members, undefined), cell)).toBe(expected);
    expect(outcome(createEnumCodec(members, string), cell)).toBe(expected);
  });

  it.each([
    ['0', 0],
    ['-0', 0],
    ['1', 1],
    ['01', 1],
    ['1.50', 1.5],
    ['-1', -1],
    ['Digital', 1],
    ['OFF', 0],
    [' half ', 1.5],
    [1, 1],
    [sheetNumber(1, '001'), 1],
    ['2', '<enum>'],
    ['Loud', '<enum>'],
  ])('of numbers reads %p as %p', (cell, expected) => {
    expect(outcome(createEnumCodec(Mode, undefined), cell)).toBe(expected);
    expect(outcome(createEnumCodec(Mode, number), cell)).toBe(expected);
  });

  it("reads and writes values in the column's notation", () => {
    const codec = createEnumCodec([1.234, 1234], german);
    const write = createWriter('number', { locale: 'de-DE' }, [1.234, 1234]);
    expect([codec.read('1.234'), codec.read('1,234'), write(1.234)]).toEqual([1234, 1.234, '1,234']);
    expect(outcome(createEnumCodec([1234], number), '1,234')).toBe('<ambiguous>');
    expect(createEnumCodec(['1.50'], createCodec('decimal', { locale: 'de-DE' })).read('1,50')).toBe('1.50');
    expect(outcome(createEnumCodec(['1.234'], createCodec('decimal', { locale: 'de-DE' })), '1.234')).toBe(
      '<enum>',
    );
  });

  it("gives values of the column's type", () => {
    expect(createEnumCodec([1, 2], createCodec('bigint', {})).read('2')).toBe(2n);
  });

  it('lists the allowed values, and cuts a long list short', () => {
    const expected = (members) => wordsOf(createEnumCodec(members, undefined).read('?')).expected;
    expect(expected(Signal)).toBe('one of "D", "A"');
    expect(expected(Mode)).toBe('one of 0, 1, 1.5, -1');
    expect(expected(Array.from({ length: 100 }, (_, index) => index))).toMatch(
      /^one of 0, .* 11 and 88 more$/,
    );
  });

  it('writes members only', () => {
    const write = createWriter(undefined, {}, Mode);
    expect(write(Mode.Off)).toBe(0);
    expect(write('Off')).toBeInstanceOf(Refusal);
  });

  it('never lets text pass unchecked', () => expect(keepsText(createEnumCodec(Signal, string))).toBe(false));
});
