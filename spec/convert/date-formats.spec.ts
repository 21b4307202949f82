import { Settings } from 'luxon';
import { createCodec } from '../../src/convert/codecs';
import { describeWestAndEast } from './machine-zone';
import { outcome, sheetNumber } from './outcome';

const date = (cell, notation) => outcome(createCodec('date', notation), cell);

describeWestAndEast('a date with a format', () => {
  it.each([
    ['dd/MM/yyyy', '02/05/2024', '2024-05-02T00:00'],
    ['dd/MM/yy', '02/05/60', '2060-05-02T00:00'],
    ['dd/MM/yy', '02/05/61', '1961-05-02T00:00'],
    ['yyyyMMdd', '20240502', '2024-05-02T00:00'],
    ['MMM yyyy', 'may 2024', '2024-05-01T00:00'],
    ['M/d/yyyy h:mm a', '5/2/2024 8:30\u202fpm', '2024-05-02T20:30'],
    ["yyyy-MM-dd'T'HH:mmZZ", '2024-05-02T08:30+10:00', '2024-05-01T22:30'],
    ["yyyy-MM-dd'T'HH:mmZZ", '2024-05-02T08:30Z', '2024-05-02T08:30'],
    ['yyyy-MM-dd HH:mm z', '2024-05-02 08:30 Asia/Tokyo', '2024-05-01T23:30'],
    [['dd/MM/yyyy', 'MM/dd/yyyy'], '05/25/2024', '2024-05-25T00:00'],
    [['dd/MM/yyyy', 'MM/dd/yyyy'], '05/05/2024', '2024-05-05T00:00'],
    [['yyyyMMdd', 'excel'], '45366', '2024-03-15T00:00'],
    [['excel', 'yyyyMMdd'], '20240315', '2024-03-15T00:00'],
    ['yyyyMMdd', sheetNumber(20240502), '2024-05-02T00:00'],
    ['excel', '45366.75', '2024-03-15T18:00'],
    ['excel', sheetNumber(45366 + 17 / 48), '2024-03-15T08:30'],
    ['excel', 1, '1900-01-01T00:00'],
    ['excel', '59', '1900-02-28T00:00'],
    ['excel', '61', '1900-03-01T00:00'],
    ['excel', '2958465', '9999-12-31T00:00'],
  ])('%j reads %p as %s', (format, cell, time) => expect(date(cell, { format })).toBe(`${time}:00.000Z`));

  it.each([
    ['dd/MM/yyyy', '05/25/2024'],
    ['dd/MM/yyyy', '30/02/2023'],
    ['dd/MM/yyyy', '2024-05-02'],
    ['dd/MM/yyyy', '02/05/24'],
    ['d/M/y', '2/5/24'],
    ['M/d/yyyy h:mm a', '5/2/2024 13:30 AM'],
    ['EEE dd/MM/yyyy', 'Mon 02/05/2024'],
    ['yyyy-MM-dd HH:mmZZ', '2024-05-02 08:30+99:00'],
    ['yyyy-MM-dd HH:mm z', '2024-03-10 02:30 America/New_York'],
    ['yyyy-MM-dd HH:mm z', '2024-03-10 02:30 BST'],
    ['excel', '60'],
    ['excel', '60.5'],
    ['excel', '0'],
    ['excel', '-1'],
    ['excel', '2958466'],
    ['excel', '1e300'],
    ['excel', 'soon'],
  ])('%j refuses %j', (format, text) => expect(date(text, { format })).toBe('<invalid>'));

  it('finds a text ambiguous that two patterns read differently', () => {
    expect(date('02/05/2024', { format: ['dd/MM/yyyy', 'MM/dd/yyyy'] })).toBe('<ambiguous>');
  });

  it.each([
    ['de-DE', 'd. MMMM yyyy', '2. März 2024', '2024-03-02'],
    ['en-GB', 'dd-MMM-yyyy', '02-Sep-2024', '2024-09-02'],
    ['en-GB', 'D', '02/05/2024', '2024-05-02'],
    ['th-TH', 'dd/MM/yyyy', '02/05/2024', '2024-05-02'],
    ['ar-EG', 'dd/MM/yyyy', '٠٢/٠٥/٢٠٢٤', '2024-05-02'],
    ['de-DE', 'excel', '45366,5', '2024-03-15'],
    ['en-GB', 'dd/MM/yyyy HH:mm ZZ', '02/05/2024 23:30 -10:00', '2024-05-02'],
    ['en-GB', 'dd/MM/yyyy HH:mm', '02/05/2024 24:00', '2024-05-02'],
    ['en-GB', 'dd/MM/yyyy HH:mmZZ', '02/05/2024 24:00Z', '2024-05-02'],
    ['ar-EG', 'dd/MM/yyyy HH:mm', '٠٢/٠٥/٢٠٢٤ ٢٤:٠٠', '2024-05-02'],
  ])('under %s, %j gives the day of %j as %s', (locale, format, text, day) => {
    expect(createCodec('isoDate', { locale, format }).read(text)).toBe(day);
  });

  it.each([
    ['dd/MM/yyyy HH:mm', '02/05/2024 08:30', '2024-05-02T06:30:00.000Z'],
    ['dd/MM/yyyy HH:mm', '31/03/2024 02:30', '<invalid>'],
    ['dd/MM/yyyy HH:mm', '27/10/2024 02:30', '<ambiguous>'],
    ["yyyy-MM-dd'T'HH:mm'Z'", '2024-05-02T08:30Z', '2024-05-02T08:30:00.000Z'],
    ['excel', '45366.5', '2024-03-15T11:00:00.000Z'],
  ])('in Berlin, %j reads %j as %s', (format, text, expected) => {
    expect(date(text, { format, timeZone: 'Europe/Berlin' })).toBe(expected);
  });

  it("is not swayed by the application's Luxon settings", () => {
    const { defaultLocale, defaultZone, defaultNumberingSystem, throwOnInvalid } = Settings;
    Object.assign(Settings, {
      defaultLocale: 'fr',
      defaultZone: 'Asia/Tokyo',
      defaultNumberingSystem: 'arab',
      throwOnInvalid: true,
    });
    try {
      expect(date('2 May 2024', { format: 'd MMMM yyyy' })).toBe('2024-05-02T00:00:00.000Z');
      expect(date('32 May 2024', { format: 'd MMMM yyyy' })).toBe('<invalid>');
    } finally {
      Object.assign(Settings, { defaultLocale, defaultZone, defaultNumberingSystem, throwOnInvalid });
    }
  });
});

it('loads Luxon only for a pattern or a named zone', () => {
  jest.isolateModules(() => {
    const load = jest.fn(() => jest.requireActual('luxon'));
    jest.doMock('luxon', load);
    const fresh: typeof createCodec = jest.requireActual('../../src/convert/codecs').createCodec;
    for (const text of ['2024-03-15', '2024-03-15T08:30+10:00', '31 Jan 2024'])
      fresh('date', { timeZone: 'UTC' }).read(text);
    expect(load).not.toHaveBeenCalled();
    fresh('date', { format: 'yyyy' }).read('2024');
    expect(load).toHaveBeenCalled();
  });
  jest.dontMock('luxon');
});
