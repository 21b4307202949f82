import fc from 'fast-check';
import { Settings } from 'luxon';
import type { Codec, Notation } from '../../src/convert/codec';
import { createCodec } from '../../src/convert/codecs';
import type { ColumnType } from '../../src/convert/column-types';
import { parseIsoDay } from '../../src/convert/dates/calendar';
import { createEnumCodec } from '../../src/convert/enum';
import { enumReader, typeReader } from '../../src/convert/fast/by-type';
import type { FastReader } from '../../src/convert/fast/fast-reader';
import { outcome, SEEDED } from './outcome';

const PIECES = [
  ...'0123456789',
  ...`0139-+.,:/ 'TZeE%$€()\u00a0\u202f’٣`,
  'AM',
  'pm',
  '00',
  '24',
  '60',
  'Mar',
];
const piece = fc.constantFrom(...PIECES, '', '', '');
const edit = fc.tuple(fc.nat(40), fc.nat(2), piece);

const pairOf = (type: ColumnType, notation: Notation) =>
  [createCodec(type, notation), typeReader(type, notation)!] as const;

/**
 * Each sample must be read by the fast reader. Then texts near the samples, between characters that would fit them, must give
 * what the codec gives, or nothing. The reader learns from all of them, as it does in a run.
 */
function expectAgreement(codec: Codec, reader: FastReader, samples: string[], numRuns = 1200) {
  samples.forEach((sample) => reader.learn?.(sample));
  expect(samples.filter((sample) => reader.readString(sample) === undefined)).toEqual([]);
  const texts = fc
    .tuple(
      fc.constantFrom(...samples),
      fc.array(edit, { maxLength: 3 }),
      fc.array(fc.tuple(fc.nat(20), fc.nat(9)), { maxLength: 3 }),
    )
    .map(([sample, edits, digits]) => {
      let text = sample;
      for (const [nth, digit] of digits) {
        let count = 0;
        text = text.replace(/\d/g, (old) => (count++ === nth ? String(digit) : old));
      }
      for (const [place, cut, added] of edits) {
        const at = place % (text.length + 1);
        text = text.slice(0, at) + added + text.slice(at + cut);
      }
      return text;
    });
  fc.assert(
    fc.property(texts, piece, fc.array(piece, { maxLength: 3 }), (text, before, after) => {
      const whole = before + text + after.join('');
      const codes = Uint16Array.from(`${whole}\n`, (character) => character.charCodeAt(0));
      const inText = reader.read(codes, before.length, before.length + text.length, whole);
      const values = [inText, reader.readString(text)].filter((value) => value !== undefined);
      if (values.length === 0) reader.learn?.(text);
      for (const value of values) {
        const [fast, slow] = [value instanceof Date ? value.toISOString() : value, outcome(codec, text)];
        if (!Object.is(fast, slow)) expect(fast).toBe(slow);
      }
    }),
    { ...SEEDED, numRuns: numRuns * Number(process.env.MORE_RUNS ?? 1) },
  );
}

describe('a fast reader agrees with its codec', () => {
  describe.each(['number', 'decimal'] as const)('for %s', (type) => {
    it.each([
      [undefined, ['12.5', '-0.001', '0', '123456789.012345', '(12.50)', '+7']],
      ['en-US', ['1,234.50', '-1,234,567', '$5.00', '($1,250.50)', '12-', '1234.5']],
      ['de-DE', ['1.234,50', '-0,5', '1.204,50-', '-1.234,50 €', '7 €', '1234', '12.345.678']],
      ['fr-FR', ['1 234,5', '1\u202f234\u00a0567,5', '1 234,50\u00a0€']],
      ['de-CH', ["1'234.50", 'CHF 1’234.50']],
      ['en-IN', ['₹567.5', '1234567.5']],
      ['ar-EG', ['1,234.5']],
    ])('under %s', (locale, samples) => expectAgreement(...pairOf(type, { locale }), samples));
  });

  it.each([
    ['number', {}, ['40.922326000000005', '-9007199254740.9']],
    ['number', { format: 'percent' }, ['19%', '-1.1 %', '0.123456789012%']],
    ['number', { format: 'percent', locale: 'tr-TR' }, ['%19', '%1.019,5']],
    ['integer', {}, ['007', '-0', '999999999999999']],
    ['integer', { locale: 'de-DE' }, ['1.000', '-12', '5 €']],
    ['bigint', { locale: 'en-US' }, ['1,000', '-0', '(12)']],
    ['boolean', {}, ['true', 'FALSE', 'Yes', '0', 'n']],
    ['boolean', { locale: 'ru-RU' }, ['ИСТИНА', 'Нет', '1']],
    ['time', {}, ['08:30', '23:59:59']],
    ['date', { format: 'unix' }, ['1710491400', '0', '253402300799']],
    ['date', { format: 'unixMillis', locale: 'de-DE' }, ['1710491400123']],
  ] as const)('for %s in %j', (type, notation, samples) =>
    expectAgreement(...pairOf(type, notation), [...samples]),
  );

  const ISO = [
    '2024-02-29',
    '0001-01-01T00:00Z',
    '2024-03-15T08:30:15.123456+10:00',
    '2024-03-15 23:59:59 -0330',
  ];
  const NEAR_CHANGES = [
    '2024-03-31 01:59',
    '2024-03-31 03:00',
    '2024-10-27 03:00',
    '2024-10-27',
    '1893-04-02 00:00',
  ];

  describe.each(['date', 'isoDate'] as const)('for %s', (type) => {
    it.each<[Notation, string[]]>([
      [
        {},
        [...ISO, '02.05.2024', '31/1/2024 8:30', '1-31-2024', '5/5/2024', '15-Mar-2024', '2024/1/31 8:30+01'],
      ],
      [{ locale: 'de-DE', timeZone: 'Europe/Berlin' }, [...NEAR_CHANGES, '15.03.2024, 08:30:15', '2/5/2024']],
      [
        { locale: 'en-US', timeZone: '-05:00' },
        ['3/15/2024 8:30 AM', '02.05.2024 12:30:15pm', '5 MAY 2024', '2024-Mar-5'],
      ],
      [{ locale: 'ja-JP' }, ['2024/3/15 8:30', '25/05/2024']],
      [{ locale: 'th-TH' }, ISO],
      [{ timeZone: 'America/Sao_Paulo' }, ['2018-11-04', '2018-11-04 01:00', '2018-02-18 00:00']],
      [
        { format: 'dd.MM.yyyy HH:mm', locale: 'de-DE', timeZone: 'Europe/Berlin' },
        ['31.03.2024 03:00', '27.10.2024 01:30'],
      ],
      [{ format: 'd/M/yyyy', timeZone: 'America/Sao_Paulo' }, ['4/11/2018', '29/02/2024']],
      [
        { format: 'M/d/yy h:mm:ss a' },
        ['3/15/24 12:30:00 AM', '12/1/61 1:05:09 pm', '3/15/2024 11:30:00 PM'],
      ],
      [{ format: 'dd-MMM-yyyy', locale: 'en-GB' }, ['15-Mar-2024', '01-SEP-1999']],
      [{ format: 'yyyyMdHmm' }, ['202411121030']],
      [{ format: "yyyy-MM-dd'T'HH:mm:ss.uZZ" }, ['2024-03-15T08:30:15.1234-00:30', '2024-03-15T08:30:15.5Z']],
      [{ format: 'yyyyMMdd HHmmss.SSS ZZZ' }, ['20240315 083015.123 +1000']],
      [{ format: "yyyy年M月d日 H:mm'Z'", timeZone: 'Asia/Tokyo' }, ['2024年3月15日 8:30Z']],
      [
        { format: ['dd-MM-yyyy', 'yyyy-MM-dd', 'dd-MM-yyyy HH:mm', 'MM/dd/yyyy', 'excel'] },
        ['02-05-2024', '2024-05-02', '02/05/2024'],
      ],
    ])('in %j', (notation, samples) => expectAgreement(...pairOf(type, notation), samples));
  });

  it.each([
    [['mW', 'MW', 'kW', "'=A", ' x'], undefined, ['mW', 'MW', 'KW']],
    [['A101Z', 'A102Z', 'A103Z', 'A201Z', 'A202Z'], undefined, ['A101Z', 'a202z']],
    [{ Analog: 0, Digital: 1, 0: 'Analog', 1: 'Digital' }, undefined, ['0', 'digital']],
    [{ Low: 1, High: 1.234, Top: 1234 }, createCodec('number', { locale: 'de-DE' }), ['1', 'HIGH', '1234']],
  ])('for the enum %j', (members, base, samples) => {
    const codec = createEnumCodec(members, base);
    expectAgreement(codec, enumReader(members, codec)!, samples);
  });
});

describe('a fast reader', () => {
  const numerals = fc.oneof(
    fc.stringMatching(/^-?\d{1,18}(\.\d{1,20})?$/),
    fc.stringMatching(/^[-.0-9]{1,6}$/),
    fc.stringMatching(/^-?\d{1,3}\.0{1,14}$/),
  );
  const days = fc.stringMatching(/^\d{4}-(0\d|1[0-3])-[0-3]\d$/);

  it.each<[ColumnType, Notation]>([
    ['number', {}],
    ['number', { locale: 'en-IN' }],
    ['number', { locale: 'de-CH' }],
    ['number', { locale: 'ar-EG' }],
    ['number', { locale: 'de-DE' }],
    ['integer', {}],
    ['integer', { locale: 'en-US' }],
    ['integer', { locale: 'de-AT' }],
    ['date', {}],
    ['date', { timeZone: 'Etc/UTC', locale: 'de-DE' }],
    ['date', { timeZone: 'Europe/London' }],
    ['date', { format: 'yyyy-MM-dd' }],
    ['isoDate', { timeZone: 'Asia/Tokyo', locale: 'th-TH' }],
    ['isoDate', { format: 'yyyy-dd-MM' }],
    ['isoDate', { format: ['dd/MM/yyyy', 'yyyy-MM-dd', 'excel'] }],
  ])('of %s in %j agrees with its codec on any plain numeral or ISO day that it reads', (type, notation) => {
    const [codec, reader] = pairOf(type, notation);
    fc.assert(
      fc.property(type === 'number' || type === 'integer' ? numerals : days, (text) => {
        const value = reader.readString(text);
        fc.pre(value !== undefined);
        return Object.is(outcome(codec, text), value instanceof Date ? value.toISOString() : value);
      }),
      SEEDED,
    );
  });

  it('finds the same days as the calendar', () => {
    const reader = typeReader('date', {})!;
    const [min, max] = [new Date('0001-01-01T00:00Z'), new Date('9999-12-31T00:00Z')];
    fc.assert(
      fc.property(fc.date({ min, max, noInvalidDate: true }), (date) => {
        const text = date.toISOString().slice(0, 10);
        const start = date.setUTCHours(0, 0, 0, 0);
        expect([Number(reader.readString(text)), parseIsoDay(text)]).toEqual([start, start]);
      }),
      SEEDED,
    );
  });

  it.each([
    [['dd/MM/yyyy', 'MM/dd/yyyy']],
    [['dd/MM/yyyy', 'MM/dd/yy']],
    [['dd/MM/yyyy', 'D']],
    [['yyyy-MM-dd', 'yyyy-dd-MM']],
    [['yyyyMMdd', 'unix']],
    [["d'x'M'x'yyyy", "M'X'd'X'yyyy"]],
  ])('is not offered where the formats %j could contradict each other', (format) => {
    expect(typeReader('date', { format })).toBeUndefined();
  });

  it.each(['number', 'decimal'] as const)('of %s leaves only a doubtful point to the codec', (type) => {
    const reader = typeReader(type, {}, true)!;
    const texts = ['1.250', '-999.000', '0.250', '1234.250', '1.25', '1.2500'];
    expect(texts.filter((text) => reader.readString(text) === undefined)).toEqual(['1.250', '-999.000']);
  });

  it("follows Luxon's cutoff for short years", () => {
    const cutoff = Settings.twoDigitCutoffYear;
    Settings.twoDigitCutoffYear = 20;
    try {
      expect(typeReader('isoDate', { format: 'dd.MM.yy' })!.readString('15.03.24')).toBe('1924-03-15');
    } finally {
      Settings.twoDigitCutoffYear = cutoff;
    }
  });
});
