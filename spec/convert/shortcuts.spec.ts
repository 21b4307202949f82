import fc from 'fast-check';
import { createCodec } from '../../src/convert/codecs';
import { plainDay, plainInteger, plainNumber } from '../../src/convert/in-place';
import { outcome, SEEDED } from './outcome';

const numerals = fc.oneof(
  fc.stringMatching(/^-?\d{1,18}(\.\d{1,20})?$/),
  fc.stringMatching(/^[-.0-9]{1,6}$/),
  fc.stringMatching(/^-?\d{1,3}\.0{1,14}$/),
);
const days = fc.stringMatching(/^\d{4}-(0\d|1[0-3])-[0-3]\d$/);
const IN_PLACE = {
  number: [numerals, plainNumber, (value) => value],
  integer: [numerals, plainInteger, (value) => value],
  date: [days, plainDay, (value) => new Date(value).toISOString()],
  isoDate: [days, plainDay, (value) => new Date(value).toISOString().slice(0, 10)],
} as const;

describe('a shortcut', () => {
  it.each([
    ['number', {}],
    ['number', { locale: 'en-IN' }],
    ['number', { locale: 'de-CH' }],
    ['number', { locale: 'ar-EG' }],
    ['integer', {}],
    ['integer', { locale: 'en-US' }],
    ['date', {}],
    ['date', { timeZone: 'Etc/UTC', locale: 'de-DE' }],
    ['date', { format: 'yyyy-MM-dd' }],
    ['isoDate', { timeZone: 'Asia/Tokyo', locale: 'th-TH' }],
    ['isoDate', { format: ['dd/MM/yyyy', 'yyyy-MM-dd', 'excel'] }],
  ] as const)('agrees with the codec of %s in %j wherever it accepts', (type, notation) => {
    const codec = createCodec(type, notation);
    const [texts, readInPlace, valueOf] = IN_PLACE[type];
    expect(codec.shortcut).toBe(type);
    fc.assert(
      fc.property(texts, (text) => {
        const value = readInPlace(`7${text}7`, 1, text.length + 1);
        fc.pre(!Number.isNaN(value));
        return Object.is(outcome(codec, text), valueOf(value));
      }),
      { ...SEEDED, numRuns: 2000 },
    );
  });

  it('finds the same days as the calendar', () => {
    const dates = fc.date({
      min: new Date('0001-01-01T00:00Z'),
      max: new Date('9999-12-31T00:00Z'),
      noInvalidDate: true,
    });
    fc.assert(
      fc.property(dates, (date) => plainDay(date.toISOString(), 0, 10) === date.setUTCHours(0, 0, 0, 0)),
      SEEDED,
    );
  });

  it.each(['string', 'raw'] as const)('is text for %s', (type) =>
    expect(createCodec(type, {}).shortcut).toBe('text'),
  );

  it.each([
    ['number', { locale: 'de-DE' }],
    ['integer', { locale: 'de-AT' }],
    ['decimal', {}],
    ['date', { timeZone: 'Europe/London' }],
    ['date', { format: 'excel' }],
    ['isoDate', { format: 'yyyy-dd-MM' }],
    ['isoDate', { format: ['yyyy-MM-dd', 'yyyy-dd-MM'] }],
  ] as const)('is not offered by %s in %j', (type, notation) =>
    expect(createCodec(type, notation).shortcut).toBeUndefined(),
  );
});
