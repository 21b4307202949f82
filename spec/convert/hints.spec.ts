import type { Notation } from '../../src/convert/codec';
import { createCodec } from '../../src/convert/codecs';
import type { ColumnType } from '../../src/convert/column-types';
import { createEnumCodec } from '../../src/convert/enum';
import { Refusal } from '../../src/convert/refusal';
import { sheetDate, sheetNumber, wordsOf } from './outcome';

type Settings = Notation & { type: ColumnType };

/** Each way to follow the advice, found from its words alone. */
function waysToFollow(advice: string, given: Settings): Settings[] {
  if (advice.startsWith('add "excel"')) return [{ ...given, format: [given.format!, 'excel'].flat() }];
  const named = advice.replace('use type', '"type"').split(/"(format|locale|timeZone|type)"/);
  const options: object[][] = [];
  for (let at = 1; at < named.length; at += 2) {
    options.push([...named[at + 1].matchAll(/"([^"]+)"/g)].map(([, value]) => ({ [named[at]]: value })));
  }
  const changes = advice.includes(', and "')
    ? options[1].map((each) => ({ ...options[0][0], ...each }))
    : options.flat();
  return changes.map((change) => ({ ...given, ...change }));
}

const read = (settings: Settings, cell: unknown) => createCodec(settings.type, settings).read(cell);
const each = (settings: Settings, ...cells: unknown[]) => cells.map((cell) => [cell, settings] as const);

const HINTED = [
  ...each(
    { type: 'date' },
    '22.02.18',
    '15-Mar-55',
    '1/31/24',
    '31/1/24',
    '99-12-31',
    '15 March 55',
    'Mar 15, 55',
  ),
  ...each(
    { type: 'date' },
    'Fri, 15 Mar 24',
    '15th Mar 24',
    '15. 3. 24',
    '15.03.24.',
    '15 Mar. 24',
    '１５/０３/２４',
  ),
  ...each({ type: 'date' }, '15.03.24 08:30', '3/15/24 8:30:15 PM', '15/03/24, 8pm', '15/03/24 at 08:30'),
  ...each({ type: 'date' }, '15-03-24T08:30:15.25Z', '15/03/24 08:30 -0330', '15/03/24 08:30+10:00'),
  ...each({ type: 'isoDate' }, '02/05/2024', '02-05-2024', '2/5/2024', '2/5/2024 8:30 AM', '02 / 05 / 2024'),
  ...each({ type: 'date', locale: 'de-DE' }, '15. März 24', '03/15/2024', '15.03.24'),
  ...each({ type: 'date', locale: 'fr-FR' }, '15 janv. 24'),
  ...each({ type: 'date', locale: 'es-ES' }, '15 de marzo de 24'),
  ...each({ type: 'date', locale: 'en-US' }, '15.03.2024'),
  ...each({ type: 'date', locale: 'ja-JP' }, '02/05/2024', '24/03/15'),
  ...each({ type: 'date' }, '45366', '45366.5', '20240131', '31012024', '240131', '2024', '20240131083000'),
  ...each({ type: 'date' }, '1710491400', '1710491400123', 45366, 1710491400, sheetNumber(20240131)),
  ...each({ type: 'date', locale: 'de-DE' }, '45366,5'),
  ...each({ type: 'date', format: 'dd/MM/yyyy' }, 45366),
  ...each({ type: 'date', timeZone: 'Europe/Berlin' }, '2024-10-27 02:30', sheetDate('2024-10-27T02:30')),
  ...each({ type: 'date', timeZone: 'America/St_Johns', format: 'dd.MM.yyyy HH:mm' }, '03.11.2024 01:30'),
  ...each(
    { type: 'number' },
    '1,234',
    '7,25',
    '1.234,5',
    '1 234,5',
    '1.234.567',
    '12,34,567',
    '$5',
    '5,50 €',
  ),
  ...each({ type: 'number' }, "€1'234.50", '12-', '1.204,50-', '19%', '19,5 %'),
  ...each({ type: 'number' }, '9007199254740993', '9007199254740993.5', '1e999', '1e-999', '1e99999'),
  ...each({ type: 'number', format: 'percent' }, '19,5%'),
  ...each({ type: 'decimal', locale: 'de-DE' }, '19,5%'),
  ...each({ type: 'integer' }, '1,234', '7,00', '9007199254740993', '1e20'),
  ...each({ type: 'bigint' }, '1.234.567'),
  ...each({ type: 'boolean' }, 'WAHR', 'Oui', 'ЛОЖЬ', 'はい'),
  ...each({ type: 'time' }, '0.5', sheetNumber(0.25)),
  ...each({ type: 'json' }, '[9007199254740993]'),
];

describe('a hint', () => {
  it.each(HINTED)('works on %j in %j', (cell, settings) => {
    const { advice = '' } = wordsOf(read(settings, cell));
    const ways = waysToFollow(advice, settings);
    expect({ advice, isHinted: ways.length > 0 }).toEqual({ advice, isHinted: true });
    expect(ways.filter((way) => read(way, cell) instanceof Refusal)).toEqual([]);
  });

  it.each(HINTED)('lists the options that it names for %j in %j', (cell, settings) => {
    const { advice = '', options } = wordsOf(read(settings, cell));
    expect(options).toEqual(advice.match(/(?<=")(?:format|locale|timeZone)(?=")|\btype\b/g));
  });

  it.each([
    ['22.02.18', '"dd.MM.yy" or "yy.MM.dd"'],
    ['15-Mar-55', '"dd-MMM-yy"'],
    ['2/5/2024 8:30 AM', '"d/M/yyyy h:mm a" or "M/d/yyyy h:mm a", or a "locale" such as "en-GB"'],
    ['1710491400', '"unix"'],
  ])('for %j ends in %s', (cell, ending) => {
    expect(
      wordsOf(read({ type: 'date' }, cell))
        .advice!.split('such as ')
        .slice(1)
        .join('such as '),
    ).toBe(ending);
  });

  it.each([
    ...each({ type: 'number' }, '50¢', '$5M', "1'234,5"),
    ...each({ type: 'integer' }, '7,25', '50%', 2 ** 60),
    ...each({ type: 'date' }, '31 Feb 55', '-5', '999999999999999999'),
    ...each({ type: 'date', format: 'dd/MM/yyyy' }, 20240131),
    ...each({ type: 'date', format: 'yyyy-MM-dd HH:mm z' }, '2024-10-27 02:30 Europe/Berlin'),
  ])('names no value for %j in %j, as none would work', (cell, settings) => {
    const refusal = read(settings, cell) as Refusal;
    expect(refusal).toBeInstanceOf(Refusal);
    expect(waysToFollow(wordsOf(refusal).advice ?? '', settings)).toEqual([]);
  });
});

describe('what the person with the file is told', () => {
  it.each(HINTED)('names no option, and explains an ambiguous %j in %j', (cell, settings) => {
    const { code, reason } = wordsOf(read(settings, cell));
    expect(reason).not.toMatch(/"(?:format|locale|timeZone|enum|excel)"|\btype\b/);
    expect(code === 'invalid' || reason!.includes('in more than one way: ')).toBe(true);
  });

  it.each(['mw', 'kW'])("lists an enum's values for %j", (cell) => {
    const refusal = createEnumCodec(['mW', 'MW'], undefined).read(cell) as Refusal;
    expect(refusal.expected).toEqual({ members: ['mW', 'MW'] });
  });
});
