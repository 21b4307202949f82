import fc from 'fast-check';
import { bareWord, BOOLEAN_LANGUAGES, ownWordsOf } from '../../src/convert/booleans';
import { createCodec } from '../../src/convert/codecs';
import { checkFormat, NOTATION_RULES } from '../../src/convert/notation';
import { SheetCell } from '../../src/convert/sheet-cell';
import { retyped } from '../../src/record/retyped';
import { bothWays, outcome, SEEDED, SHEET_NOON, SHEET_TRUE, sheetDate, sheetNumber } from './outcome';

const sheetPercent = (value: number) => new SheetCell('number', String(value), value, '%');

describe("format 'percent'", () => {
  it.each([
    ['number', undefined, '19%', 0.19],
    ['number', undefined, '1.1%', 0.011],
    ['number', undefined, '-.5 %', -0.005],
    ['number', undefined, '(7%)', -0.07],
    ['number', undefined, '1.9e1%', 0.19],
    ['number', 'de-DE', '1.019,5\u00a0%', 10.195],
    ['number', 'tr-TR', '-%19', -0.19],
    ['number', 'ja-JP', '１９％', 0.19],
    ['number', 'ar-EG', '١٩٪', 0.19],
    ['number', 'de-DE', sheetPercent(0.19), 0.19],
    ['decimal', undefined, '19.50%', '0.1950'],
    ['number', undefined, sheetPercent(1 / 3), 1 / 3],
    ['decimal', undefined, new SheetCell('number', '0.19', 0.19, '%', 2), '0.1900'],
    ['decimal', undefined, '20%', '0.20'],
    ['decimal', undefined, sheetPercent(0.2), '0.20'],
    ['integer', undefined, '200%', 2],
    ['integer', undefined, '50%', '<invalid>'],
    ['bigint', undefined, '200%', 2n],
    ...['19', '0.19', 0.19, sheetNumber(0.19)].map(
      (cell) => ['number', undefined, cell, '<ambiguous>'] as const,
    ),
    ['integer', undefined, 2, '<ambiguous>'],
    ...['%', '19%%', '%19%', '1%9', '$19%', '19‰', 'high', SHEET_TRUE].map(
      (cell) => ['number', 'en-US', cell, '<invalid>'] as const,
    ),
  ] as const)('as %s under %s reads %p as %p', (type, locale, cell, expected) => {
    expect(outcome(createCodec(type, { format: 'percent', locale }), cell)).toBe(expected);
  });

  it.each([undefined, 'de-DE'])('writes what reads back under %s', (locale) => {
    const codec = bothWays('number', { format: 'percent', locale });
    expect(codec.write(0.195)).toBe(locale ? '19,5%' : '19.5%');
    const numbers = fc.double({ noNaN: true, noDefaultInfinity: true });
    fc.assert(
      fc.property(numbers, (value) => codec.read(codec.write(value)) === value),
      SEEDED,
    );
  });
});

describe('a sign after the digits', () => {
  it.each([
    ['de-DE', '1.204,50-', '-1204.50'],
    ['de-DE', '1.204,50- €', '-1204.50'],
    ['de-DE', '1.204,50 €-', '-1204.50'],
    ['de-DE', '1.204,50+', '1204.50'],
    ['en-US', '$12-', '-12'],
    ['de-DE', '12,-', '<invalid>'],
    ['de-CH', 'CHF 12.-', '<invalid>'],
    ['de-DE', '-12-', '<invalid>'],
    ['de-DE', '(12)-', '<invalid>'],
    [undefined, '12-', '<invalid>'],
  ])('under %s makes %j %s', (locale, text, expected) => {
    expect(outcome(createCodec('decimal', { locale }), text)).toBe(expected);
  });
});

describe("a language's words", () => {
  it.each([
    ['de-AT', 'WAHR', 'Falsch'],
    ['de-DE', 'J', 'N'],
    ['fr-FR', 'VRAI', 'non'],
    ['es-MX', 'SI', 'FALSO'],
    ['ru-RU', 'ИСТИНА', 'нет'],
    ['ja-JP', 'ＴＲＵＥ', 'いいえ'],
    ['tr-TR', 'DOĞRU', 'YANLIŞ'],
    ['el-GR', 'ΑΛΗΘΕΣ', 'ΟΧΙ'],
    ['pl-PL', ' true ', 'FAŁSZ'],
  ])('under %s include %j and %j', (locale, yes, no) => {
    expect([yes, no].map((text) => createCodec('boolean', { locale }).read(text))).toEqual([true, false]);
  });

  it.each([undefined, 'fr-FR', 'sw'])('are not those of another under %s', (locale) => {
    expect(outcome(createCodec('boolean', { locale }), 'WAHR')).toBe('<invalid>');
  });

  it('have one meaning in all languages', () => {
    const [yes, no] = [0, 1].map((side) =>
      BOOLEAN_LANGUAGES.flatMap((each) => ownWordsOf(each)![side].map(bareWord)),
    );
    expect([...yes, 't', 'y', 'on'].filter((word) => [...no, 'f', 'n', 'no'].includes(word))).toEqual([]);
  });
});

describe("Excel's own spellings", () => {
  it.each([
    ['decimal', 'ja-JP', '\\1,234', '1234'],
    ['decimal', 'ja-JP', '1,234円', '1234'],
    ['decimal', 'en-US', '\\1,234', '<invalid>'],
    ['decimal', 'ru-RU', '-1 234,50р.', '-1234.50'],
    ['decimal', 'ru-RU', '1 234,50 руб.', '1234.50'],
    ['isoDate', 'ru-RU', '15 фев 2024', '2024-02-15'],
    ['isoDate', 'de-DE', '15. Mrz 2024', '2024-03-15'],
    ['isoDate', 'fr-FR', '15-févr-2024', '2024-02-15'],
  ] as const)('as %s under %s include %j', (type, locale, text, expected) => {
    expect(outcome(createCodec(type, { locale }), text)).toBe(expected);
  });
});

describe('Unix time', () => {
  it.each([
    ['unix', '1710491400', '2024-03-15T08:30:00.000Z'],
    ['unix', '1710491400.25', '2024-03-15T08:30:00.250Z'],
    ['unix', '-1', '1969-12-31T23:59:59.000Z'],
    ['unix', sheetNumber(1729992600), '2024-10-27T01:30:00.000Z'],
    ['unix', '1710491400000', '<invalid>'],
    ['unixMillis', 1710491400123, '2024-03-15T08:30:00.123Z'],
    ['unixMillis', '1.71049E+12', '<invalid>'],
    [['unix', 'yyyyMMdd'], '20240315', '<ambiguous>'],
  ])('%j reads %p as %s in any zone', (format, cell, expected) => {
    expect(outcome(createCodec('date', { format, timeZone: 'Europe/Berlin' }), cell)).toBe(expected);
  });

  it('gives and writes the day of the time zone', () => {
    const codec = bothWays('isoDate', { format: 'unix', timeZone: 'America/New_York' });
    expect(codec.read('1710460800')).toBe('2024-03-14');
    expect(codec.write('2024-03-15')).toBe(1710475200);
  });

  it.each([{ format: 'unix' }, { format: 'unixMillis' }, { format: 'unix', locale: 'de-DE' }])(
    'reads back in %j',
    (notation) => {
      const codec = bothWays('date', notation);
      const dates = fc.date({
        min: new Date('0001-01-01'),
        max: new Date('9999-12-31'),
        noInvalidDate: true,
      });
      fc.assert(
        fc.property(dates, (date) => outcome(codec, codec.write(date)) === date.toISOString()),
        SEEDED,
      );
    },
  );
});

describe("type 'time'", () => {
  it.each([
    ['8:30', '08:30:00'],
    ['8:30 pm', '20:30:00'],
    ['12am', '00:00:00'],
    ['08:30:15.25', '08:30:15.250'],
    ['０８：３０', '08:30:00'],
    ['24:00', '24:00:00'],
    [SHEET_NOON, '12:00:00'],
    [sheetDate('1899-12-30T08:30'), '08:30:00'],
    ...['830', '8', '8.30', '8,30', 0.5].map((cell) => [cell, '<ambiguous>']),
    ...['24:01', '8:60', '8:3', '08:30Z', '-08:30', '2024-03-15 08:30', '8 apples'].map((cell) => [
      cell,
      '<invalid>',
    ]),
    [new SheetCell('time', '36:00:00', 1.5), '<invalid>'],
    [sheetDate('2024-03-15T08:30'), '<invalid>'],
  ])('reads %p as %s', (cell, expected) => expect(outcome(createCodec('time', {}), cell)).toBe(expected));

  it.each([{}, { format: 'excel', locale: 'de-DE' }])('reads back in %j', (notation) => {
    const codec = bothWays('time', notation);
    const times = fc
      .nat(86_399_999)
      .map((time) => new Date(time).toISOString().slice(11, 23).replace('.000', ''));
    fc.assert(
      fc.property(times, (time) => codec.read(codec.write(time)) === time),
      SEEDED,
    );
  });

  it.each(['25:00:00', '8pm', 830])('does not write %p', (value) => {
    expect(bothWays('time', {}).write(value)).toMatchObject({ kind: 'wrong-type', expected: 'time-text' });
  });
});

describe("a sheet's day and time that one column joins", () => {
  const day = new SheetCell('date', '2024-03-05', Date.UTC(2024, 2, 5));
  const joined = (cells, separator) => retyped(cells.map((cell) => cell.text ?? cell).join(separator), cells);

  it.each([
    ['dd.MM.yyyy HH:mm', [day, SHEET_NOON], ' '],
    ['yyyy-dd-MM HH:mm:ss', [day, SHEET_NOON], ' '],
    ['HH:mm dd.MM.yyyy', [SHEET_NOON, day], ' '],
    ["dd.MM.yyyy'T'HHmm", [day, '1200'], 'T'],
    ['dd.MM.yyyy HHmm', [day, sheetNumber(1200)], ' '],
    ['M/d/yy h:mm a', [day, '12:00 PM'], ' '],
    ['M/d/yy, h:mm a', ['3/5/24', SHEET_NOON], ', '],
    ['excel', [day, SHEET_NOON], ''],
    [undefined, [day, SHEET_NOON], ' '],
  ])('is read under %j', (format, cells, separator) => {
    const codec = createCodec('date', { format, timeZone: 'Europe/Berlin' });
    expect(outcome(codec, joined(cells, separator))).toBe('2024-03-05T11:00:00.000Z');
  });

  it.each([
    [[day, new SheetCell('time', '36:00:00', 1.5)]],
    [[sheetDate('2024-03-05T08:30'), SHEET_NOON]],
    [[day, 'noon']],
    [['5 March', SHEET_NOON]],
  ])('is refused for %j', (cells) => {
    expect(outcome(createCodec('date', { format: 'dd.MM.yyyy HH:mm' }), joined(cells, ' '))).toBe(
      '<invalid>',
    );
  });

  it('stays text in a string column', () => {
    expect(createCodec('string', {}).read(joined([day, SHEET_NOON], ' '))).toBe('2024-03-05 12:00:00');
  });
});

describe('a format', () => {
  it.each([
    ['percent', 'decimal', true],
    ['percent', 'date', false],
    ['percent', 'string', false],
    ['unix', 'isoDate', true],
    ['unix', 'number', false],
    ['excel', 'time', true],
    ['dd/MM/yyyy', 'time', false],
  ] as const)('%j suits %s: %s', (format, type, suits) => {
    const check = () => checkFormat(format, type, 'price');
    if (suits) expect(check).not.toThrow();
    else expect(check).toThrow(/^price: "format" .*is for/);
  });

  it("has 'percent' in no list", () => expect(NOTATION_RULES.format[1](['percent', 'excel'])).toBe(false));
});
