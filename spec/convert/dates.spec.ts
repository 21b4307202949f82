import { createCodec } from '../../src/convert/codecs';
import { describeWestAndEast } from './machine-zone';
import { adviceFor, outcome, SHEET_NOON, SHEET_TRUE, sheetDate, sheetNumber } from './outcome';

const date = (cell, notation = {}) => outcome(createCodec('date', notation), cell);
const isoDate = (cell, notation = {}) => outcome(createCodec('isoDate', notation), cell);

describeWestAndEast('a date with no format', () => {
  it.each([
    '2024-01-31',
    ' 2024-01-31 ',
    '2024-1-31',
    '2024/01/31',
    '2024.01.31',
    '2024. 1. 31.',
    '2024年1月31日',
    '２０２４／０１／３１',
    '2024-W05-3',
    '2024W053',
    '2024-031',
    '31.01.2024',
    '31. 1. 2024',
    '31/01/2024',
    '1/31/2024',
    '31-01-2024',
    '31 Jan 2024',
    '31-Jan-2024',
    '31JAN2024',
    '2024-Jan-31',
    'January 31, 2024',
    'Jan. 31st, 2024',
    '31st of January 2024',
    'Wednesday, 31 January 2024',
  ])('reads %j as 31 January', (text) => {
    expect(isoDate(text)).toBe('2024-01-31');
    expect(date(text)).toBe('2024-01-31T00:00:00.000Z');
  });

  it.each([
    ['05/05/2024', '2024-05-05'],
    ['02.05.2024', '2024-05-02'],
    ['2024-02-29', '2024-02-29'],
    ['0099-12-31', '0099-12-31'],
    ['31/12/0099', '0099-12-31'],
    ['1 Sept 2024', '2024-09-01'],
    ['2020-W53-7', '2021-01-03'],
    ['2024-03-15T23:30:00-10:00', '2024-03-15'],
    ['2024-03-15T24:00', '2024-03-15'],
    ['0000-01-01', '<invalid>'],
  ])('gives the day of %j as %s', (text, day) => expect(isoDate(text, { timeZone: 'Asia/Tokyo' })).toBe(day));

  it.each([
    ['2024-03-15 08:30', '08:30:00.000'],
    ['2024-03-15T08', '08:00:00.000'],
    ['2024-03-15t08:30:15z', '08:30:15.000'],
    ['20240315T083015Z', '08:30:15.000'],
    ['2024-03-15T08:30:15,5', '08:30:15.500'],
    ['2024-03-15 23:59:59.9999999', '23:59:59.999'],
    ['2024-03-15T18:30:00+10:00', '08:30:00.000'],
    ['2024-03-15 18:30:00+10', '08:30:00.000'],
    ['2024-03-15 05:00 -0330', '08:30:00.000'],
    ['2024-03-15T08:00−00:30', '08:30:00.000'],
    ['2024-03-15 08:30:00 UTC', '08:30:00.000'],
    ['2024-03-14T24:00:00', '00:00:00.000'],
    ['3/15/2024 8:30 PM', '20:30:00.000'],
    ['3/15/2024, 8:30:15\u202fAM', '08:30:15.000'],
    ['15 Mar 2024 12:05 a.m.', '00:05:00.000'],
    ['March 15, 2024 at 12pm', '12:00:00.000'],
    ['15.03.2024  8:30', '08:30:00.000'],
    ['Fri, 15 Mar 2024 08:30:00 GMT', '08:30:00.000'],
    ['Fri Mar 15 2024 18:30:00 GMT+1000 (Australian Eastern Standard Time)', '08:30:00.000'],
  ])('reads %j as %s UTC', (text, time) => expect(date(text)).toBe(`2024-03-15T${time}Z`));

  it.each([
    '02/05/2024',
    '2-5-2024 08:30',
    '31/01/24',
    '31.01.24',
    '31-Jan-24',
    '45366',
    '20240315',
    '2024',
    '1710460800',
  ])('finds %j ambiguous and asks for a format', (text) => {
    expect(date(text)).toBe('<ambiguous>');
    expect(adviceFor(createCodec('date', {}), text)).toContain('"format"');
  });

  it.each([
    '2023-02-30',
    '2023-02-29',
    '1900-02-29',
    '2024-13-01',
    '0000-00-00',
    '31/04/2024',
    '13/13/2024',
    '01.31.2024',
    '31/01-2024',
    '2023-366',
    '2024-W53-1',
    '2024-03',
    'March 2024',
    '15 March',
    '08:30',
    'Aisle 7',
    'Aisle 7 2024',
    '1 Marx 2024',
    '1 Jan Feb 2024',
    'Mon, 31 Jan 2024',
    '2024-03-15x',
    '2024-03-15T',
    '2024-03-15 08',
    '2024-03-15 24:01',
    '2024-03-15 25:00',
    '2024-03-15 08:60',
    '2024-03-15 13:00 PM',
    '2016-12-31T23:59:60Z',
    '2024-03-15 08:30 EST',
    '2024-03-15T08:30+25:00',
    '2024-03-15T08:30+10:60',
    '2024-03-15T08.5',
    '+999999-01-01',
  ])('refuses %j', (text) => {
    expect(date(text)).toBe('<invalid>');
    expect(isoDate(text)).toBe('<invalid>');
  });

  it('refuses a huge cell', () => expect(date(`2024-03-15${' 1'.repeat(2_000_000)}`)).toBe('<invalid>'));

  it('gives a new Date each time', () => {
    const codec = createCodec('date', {});
    (codec.read('31 Jan 2024') as Date).setTime(0);
    expect(outcome(codec, '31 Jan 2024')).toBe('2024-01-31T00:00:00.000Z');
  });
});

describeWestAndEast('a date with a locale', () => {
  it.each([
    ['en-AU', '02/05/2024', '2024-05-02'],
    ['en-US', '02/05/2024', '2024-02-05'],
    ['en-US', '31/01/2024', '<invalid>'],
    ['en-GB', '1/31/2024', '<invalid>'],
    ['en-GB', '02/05/24', '<ambiguous>'],
    ['de-DE', '2024-05-02', '2024-05-02'],
    ['sv-SE', '02/05/2024', '<ambiguous>'],
    ['de-DE', '2 May 2024', '2024-05-02'],
    ['fr-FR', '1er AOÛT 2024', '2024-08-01'],
    ['es-ES', 'mar, 5 mar 2024', '2024-03-05'],
    ['ar-EG', '٢\u200f/٥\u200f/٢٠٢٤', '2024-05-02'],
    ['th-TH', '2/5/2567', '<invalid>'],
  ])('under %s reads %j as %s', (locale, text, day) => expect(isoDate(text, { locale })).toBe(day));

  it.each(
    'en-US en-GB en-AU de-DE fr-FR es-ES pt-BR it-IT nl-NL pl-PL cs-CZ bg-BG ru-RU fi-FI sv-SE hu-HU tr-TR el-GR he-IL ar-EG hi-IN ja-JP ko-KR zh-CN'.split(
      ' ',
    ),
  )('reads what Intl prints for %s', (locale) => {
    for (const month of ['numeric', 'short', 'long'] as const) {
      const format = new Intl.DateTimeFormat(locale, {
        year: 'numeric',
        month,
        day: 'numeric',
        timeZone: 'UTC',
      });
      for (let index = 0; index < 12; index++) {
        const day = new Date(Date.UTC(2024, index, 3));
        const text = format.format(day);
        expect([text, date(text, { locale })]).toEqual([text, day.toISOString()]);
      }
    }
  });
});

describeWestAndEast('a date in a time zone', () => {
  it.each([
    ['Australia/Brisbane', '2024-03-15 08:30', '2024-03-14T22:30:00.000Z'],
    ['Australia/Brisbane', '2024-03-15', '2024-03-14T14:00:00.000Z'],
    ['Australia/Brisbane', '2024-03-15T08:30Z', '2024-03-15T08:30:00.000Z'],
    ['+05:30', '2024-03-15 08:30', '2024-03-15T03:00:00.000Z'],
    ['UTC-3', '2024-03-15 08:30', '2024-03-15T11:30:00.000Z'],
    ['America/New_York', '2024-03-10 01:59', '2024-03-10T06:59:00.000Z'],
    ['America/New_York', '2024-03-10 02:30', '<invalid>'],
    ['America/New_York', '2024-03-10 03:00', '2024-03-10T07:00:00.000Z'],
    ['America/New_York', '2024-11-03 01:30', '<ambiguous>'],
    ['America/New_York', '2024-11-03 01:30-05:00', '2024-11-03T06:30:00.000Z'],
    ['America/New_York', '2024-11-03 02:00', '2024-11-03T07:00:00.000Z'],
    ['America/New_York', '0050-01-01', '0050-01-01T04:56:02.000Z'],
    ['Australia/Lord_Howe', '2024-04-07 01:45', '<ambiguous>'],
    ['America/Sao_Paulo', '2018-11-04', '2018-11-04T03:00:00.000Z'],
    ['America/Sao_Paulo', '2018-11-04 00:00', '<invalid>'],
    ['America/Havana', '2024-11-03', '2024-11-03T04:00:00.000Z'],
    ['Pacific/Apia', '2011-12-30', '<invalid>'],
  ])('in %s reads %j as %s', (timeZone, text, expected) => expect(date(text, { timeZone })).toBe(expected));
});

describeWestAndEast('a typed cell in a column of dates', () => {
  const notation = { timeZone: 'Asia/Tokyo', format: 'dd/MM/yyyy', locale: 'de-DE' };

  it("takes a sheet's date as wall-clock time", () => {
    expect(date(sheetDate('2024-03-15T08:30'), notation)).toBe('2024-03-14T23:30:00.000Z');
    expect(isoDate(sheetDate('2024-03-15T23:30'), notation)).toBe('2024-03-15');
    expect(isoDate(sheetDate('1969-12-31T23:30'))).toBe('1969-12-31');
  });

  it('takes a Date as an instant, whose day is that of timeZone', () => {
    const evening = new Date('2024-03-15T20:00:00Z');
    expect(date(evening, notation)).toBe('2024-03-15T20:00:00.000Z');
    expect(isoDate(evening, notation)).toBe('2024-03-16');
    expect(isoDate(evening)).toBe('2024-03-15');
  });

  it.each([45366, sheetNumber(45366)])('asks for format "excel" for %p', (cell) => {
    expect(adviceFor(createCodec('date', {}), cell)).toContain('"excel"');
    expect(adviceFor(createCodec('date', notation), cell)).toContain('"excel"');
  });

  it.each([[new Date(NaN)], [NaN], [true], [{}], [SHEET_TRUE], [SHEET_NOON]])('refuses %p', (cell) => {
    expect(date(cell, { format: 'excel' })).toBe('<invalid>');
    expect(isoDate(cell)).toBe('<invalid>');
  });
});
