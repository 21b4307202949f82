import { checkOptions } from '../../src/check-options';
import { NOTATION_RULES } from '../../src/convert/notation';

const ACCEPTED = {
  locale: ['en', 'de-DE', 'en-IN', 'es-419', 'zh-Hant-TW', 'ar-EG-u-nu-latn'],
  timeZone: ['UTC', 'utc', 'Etc/UTC', 'Europe/Berlin', 'Etc/GMT+3', 'CET', '+10:00', 'UTC-3'],
  format: [
    'excel',
    'yyyy',
    'MMM yyyy',
    'd/M/yy h:mm a',
    "yyyy-MM-dd'T'HH:mm:ss.SSSZZ",
    "kkkk-'W'WW-c",
    'D T',
    'ff',
    'yyyy年M月d日',
    ['yyyyMMdd', 'excel'],
  ],
};
const REFUSED = {
  locale: ['', 'xx', 'german', 'de_DE', 'en-UJ', 'und', 5, ['de-DE']],
  timeZone: ['', 'local', 'system', 'default', 'Mars/Olympus', 'BST', 'IST', '+25:00', 10],
  format: [
    '',
    [],
    [''],
    5,
    'dd/MM',
    'HH:mm',
    'YYYY-MM-DD',
    'yyyy-mm-dd',
    'yyyy-MM-DD',
    'yyyy-MM-dd HH:MM',
    'yyyy-MM-dd hh:mm',
    'yyyy-MM-dd HH:mm a',
    'yyyy-MM-ddTHH:mm',
    "yyyy-MM-dd'T",
    '%Y-%m-%d',
    '#,##0.00',
    'X',
  ],
};
const cases = (table) =>
  Object.entries<unknown[]>(table).flatMap(([name, values]) => values.map((value) => [name, value] as const));

describe('the notation options', () => {
  it.each(cases(ACCEPTED))('accept the %s %j', (name, value) => {
    expect(() => checkOptions('Meter.day', { [name]: value }, NOTATION_RULES)).not.toThrow();
  });

  it.each(cases(REFUSED))('refuse the %s %j', (name, value) => {
    expect(() => checkOptions('Meter.day', { [name]: value }, NOTATION_RULES)).toThrow(
      `option "${name}" must be`,
    );
  });
});
