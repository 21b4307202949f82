import fc from 'fast-check';
import { Refusal } from '../../src/convert/refusal';
import { describeWestAndEast } from '../convert/machine-zone';
import { bothWays, SEEDED } from '../convert/outcome';

const MORNING = new Date('2024-03-15T08:30:00Z');
const between = (min, max) => fc.date({ min: new Date(min), max: new Date(max), noInvalidDate: true });
const modern = between('1900-01-02', '2100-01-01');

/** Reads each written cell as it is, which a workbook keeps, and as its text, which CSV keeps. */
function expectRoundTrip(type, notation, values) {
  const codec = bothWays(type, notation);
  fc.assert(
    fc.property(values, (value) => {
      const cell = codec.write(value);
      expect(cell).not.toBeInstanceOf(Refusal);
      expect([codec.read(cell), codec.read(String(cell))]).toEqual([value, value]);
    }),
    { ...SEEDED, numRuns: 150 },
  );
}

describe.each([undefined, 'en-IN', 'de-DE', 'fr-CH', 'ar-EG'])(
  'with the locale %s, writing then reading keeps',
  (locale) => {
    it.each([
      ['string', fc.string()],
      ['boolean', fc.boolean()],
      ['integer', fc.maxSafeInteger()],
      ['bigint', fc.bigInt()],
      [
        'number',
        fc
          .oneof(
            fc.double({ noNaN: true, noDefaultInfinity: true }),
            fc.double({ min: 1e15, max: 1e22, noNaN: true }),
          )
          .map((value) => value + 0),
      ],
      ['decimal', fc.stringMatching(/^(-?[1-9]\d{0,25}|0)(\.\d{1,6})?$/)],
      ['json', fc.json().map((text) => JSON.parse(text))],
    ])('any %s', (type, values) => expectRoundTrip(type, { locale }, values));
  },
);

describeWestAndEast('writing a date', () => {
  it.each([
    [{}, fc.date({ noInvalidDate: true })],
    [{ timeZone: 'America/New_York', locale: 'de-DE' }, between('0001-01-01', '9999-01-01')],
    [{ timeZone: 'America/New_York' }, between('2024-11-03T04:00Z', '2024-11-03T08:00Z')],
    [{ timeZone: 'Europe/Amsterdam', format: 'dd/MM/yyyy HH:mm:ss.SSS ZZ' }, modern],
    [{ timeZone: 'Asia/Kolkata', format: 'yyyy-MM-dd HH:mm:ss.SSS z' }, between('1950-01-01', '2100-01-01')],
    [{ timeZone: '-03:30', format: ['yyyy-MM-dd', 'EEE d MMM yyyy h:mm:ss.SSS a'], locale: 'es-ES' }, modern],
    [{ format: 'excel' }, modern],
    [{ format: 'excel', locale: 'de-DE', timeZone: '+10:00' }, modern],
  ])('in %j reads back', (notation, values) => expectRoundTrip('date', notation, values));

  it.each([
    {},
    { format: 'excel', timeZone: 'Pacific/Apia' },
    { format: 'dd/MM/yyyy', locale: 'ar-EG' },
    { format: 'd MMMM yyyy', locale: 'ru-RU' },
    { format: 'yyyy MMM d', locale: 'ja-JP' },
    { format: 'DDD', locale: 'de-DE' },
    { format: 'D', locale: 'th-TH' },
    { format: ['dd/MM/yyyy', 'MM/dd/yyyy'] },
  ])('as a day in %j reads back', (notation) => {
    const isOneReading = (day: Date) => !Array.isArray(notation.format) || day.getUTCDate() > 12;
    expectRoundTrip(
      'isoDate',
      notation,
      modern.filter(isOneReading).map((day) => day.toISOString().slice(0, 10)),
    );
  });

  it.each([
    [{}, '2024-03-15T08:30:00.000Z'],
    [{ timeZone: 'America/St_Johns' }, '2024-03-15T06:00:00.000-02:30'],
    [{ format: 'd. MMMM yyyy', locale: 'de-DE' }, '15. März 2024'],
    [{ format: 'dd/MM/yyyy HH:mm', timeZone: 'Asia/Tokyo' }, '15/03/2024 17:30'],
    [{ format: 'excel', timeZone: '+03:30' }, 45366.5],
  ])('in %j gives %p', (notation, cell) => expect(bothWays('date', notation).write(MORNING)).toBe(cell));

  it('writes a time that the clocks show twice as the format asks', () => {
    const codec = bothWays('date', { format: 'dd/MM/yyyy HH:mm', timeZone: 'Europe/Berlin' });
    expect(codec.write(new Date('2024-10-27T00:30Z'))).toBe('27/10/2024 02:30');
  });

  it.each([
    ['excel', '1899-12-31'],
    ['dd/MM/yy', '1950-05-02'],
    [['dd/MM/yyyy', 'MM/dd/yyyy'], '2024-05-02'],
  ])('in %j refuses %s, which would not read back', (format, day) => {
    expect(bothWays('isoDate', { format }).write(day)).toBeInstanceOf(Refusal);
  });
});

describe('writing', () => {
  it.each([
    ['number', {}, -1.5, -1.5],
    ['number', { locale: 'de-DE' }, 1234.5, '1234,5'],
    ['number', {}, 1e20, '1e+20'],
    ['integer', {}, 12, 12],
    ['decimal', { locale: 'de-DE' }, '1250.50', '1250,50'],
    ['bigint', {}, 12n, '12'],
    ['boolean', {}, false, false],
    ['json', {}, { a: [1], b: undefined }, '{"a":[1]}'],
    ['raw', {}, 12, 12],
    ['raw', {}, MORNING, '2024-03-15T08:30:00.000Z'],
  ] as const)('%s in %j turns %p into %p', (type, notation, value, cell) => {
    expect(bothWays(type, notation).write(value)).toBe(cell);
  });

  it.each([
    ['string', 12],
    ['number', '12'],
    ['number', NaN],
    ['integer', 1.5],
    ['integer', 2 ** 53],
    ['decimal', '1,5'],
    ['decimal', 1.5],
    ['bigint', 12],
    ['boolean', 'true'],
    ['date', '2024-03-15'],
    ['date', new Date(NaN)],
    ['isoDate', MORNING],
    ['isoDate', '2023-02-30'],
    ['json', { a: NaN }],
    ['json', { a: 1n }],
    ['json', new Map()],
    ['json', [undefined]],
    ['json', () => 1],
    ['raw', {}],
  ] as const)('%s refuses %p', (type, value) =>
    expect(bothWays(type, {}).write(value)).toBeInstanceOf(Refusal),
  );
});
