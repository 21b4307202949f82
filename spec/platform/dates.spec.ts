import fc from 'fast-check';
import { isSoundPattern } from '../../src/convert/dates/pattern-tokens';
import * as node from '../../src/platform/dates';
import * as browser from '../../src/platform/dates.browser';

/** `DATE_RUNS=20000` searches harder. */
const SETTINGS = { seed: 20_240_315, numRuns: Number(process.env.DATE_RUNS ?? 300) };
const LAST_INSTANT = 8.64e15;
const LOCALES = 'en-US en-GB de fr es ru pl ja ar he fi el tr zh-TW ko th fa vi pt-PT ca'.split(' ');
const ZONES = [
  ...['Europe/Berlin', 'Europe/London', 'America/New_York', 'America/St_Johns', 'America/Sao_Paulo'],
  ...['Asia/Kathmandu', 'Africa/Monrovia', 'Australia/Lord_Howe', 'Pacific/Apia', 'Etc/GMT+5', 'asia/tokyo'],
];
const LOCALE_PATTERNS = [
  ...['MMM', 'MMMM', 'LLL', 'LLLL'].map((month) => `y d ${month}`),
  ...['EEE', 'EEEE', 'ccc', 'cccc', 'h a', 'G', 'GG', 't', 'tt', 'T', 'TT'].map((rest) => `y M d ${rest}`),
  ...['D', 'DD', 'DDD', 'DDDD', 'f', 'ff', 'F', 'FF'],
];
const CLOCK_CHANGES = ['2024-03-31T01:00Z', '2024-10-27T01:00Z', '2024-11-03T06:00Z', '2011-12-30T10:00Z'];

const oneOf = (words: string) => fc.constantFrom(...words.split(' '));
const between = (from: string, to: string) => fc.integer({ min: Date.parse(from), max: Date.parse(to) });
const isNearFirstLeapDay = (instant = NaN) => Math.abs(instant - Date.parse('0000-02-29')) < 5 * 86_400_000;
const instants = fc.oneof(
  { weight: 4, arbitrary: between('1950-01-01', '2070-01-01') },
  between('1800-01-01', '1920-01-01'),
  between('-000001-12-01', '0001-02-01'),
  between('-000200-01-01', '0200-01-01'),
  between('-271000-01-01', '+275000-01-01'),
  fc.integer({ min: 0, max: 30_000 }).map((day) => day * 86_400_000),
  fc
    .tuple(fc.constantFrom(...CLOCK_CHANGES), fc.integer({ min: -4, max: 4 }))
    .map(([change, halfHours]) => Date.parse(change) + halfHours * 1_800_000),
);
const zones = fc.constantFrom<string | number>(
  ...ZONES,
  0,
  0,
  60,
  -210,
  345,
  65,
  -0.5,
  53 + 28 / 60,
  -720,
  900,
);

const year = oneOf('y yy yyyy yyyy yyyyy yyyyyy');
const month = oneOf('M MM MMM MMMM L LL LLL LLLL MMM MMMM q qq');
const days = fc.oneof(
  { weight: 6, arbitrary: fc.tuple(year, month, oneOf('d dd')) },
  fc.tuple(year, oneOf('o ooo')),
  fc.tuple(year, month),
  fc.tuple(year),
  fc.tuple(year, month, oneOf('d dd'), oneOf('G GG')),
  fc.tuple(oneOf('kk kkkk'), oneOf('W WW')),
  { weight: 2, arbitrary: fc.tuple(oneOf('D DD DDD DDDD f ff F FF')) },
);
const times = fc
  .tuple(oneOf('H HH h hh'), oneOf('m mm'), oneOf('s ss'), oneOf('S SSS u uu uuu'), fc.nat(4))
  .map(([hour, minute, second, fraction, count]) => {
    const tokens = [hour, minute, second, fraction].slice(0, count);
    return tokens[0]?.startsWith('h') ? [...tokens, 'a'] : tokens;
  });
const maybe = (words: string) => fc.array(oneOf(words), { maxLength: 1 });
const LITERALS = [
  ' ',
  ' ',
  '',
  '',
  ...'-/.:,([+$\\|年\u00a0',
  '. ',
  '  ',
  "'T'",
  "''",
  "' o''clock '",
  "'Z'",
];
const patterns = fc
  .tuple(
    days,
    fc.oneof(times, times, maybe('t tt T TT')),
    maybe('E EEE EEEE c ccc cccc'),
    maybe('Z ZZ ZZZ'),
    maybe('z'),
  )
  .map((groups) => groups.flat())
  .chain((tokens) =>
    fc.tuple(
      fc.shuffledSubarray(tokens, { minLength: tokens.length }),
      fc.array(fc.constantFrom(...LITERALS), { minLength: tokens.length, maxLength: tokens.length }),
    ),
  )
  .map(([tokens, literals]) => tokens.map((token, index) => token + literals[index]).join(''))
  .filter(isSoundPattern);

/** The text with slips of typing, and with each figure in turn at the edge of some range. */
function mutationsOf(text: string, place: number, character: string): string[] {
  const at = place % (text.length + 1);
  const [before, after] = [text.slice(0, at), text.slice(at)];
  const figures = [...text.matchAll(/\d+/g)].flatMap(({ 0: digits, index }) =>
    '0 00 12 13 24 31 60 61 366'
      .split(' ')
      .map((edge) => text.slice(0, index) + edge + text.slice(index + digits.length)),
  );
  return [
    ...[text.toUpperCase(), text.toLowerCase(), text.replaceAll('.', '')],
    ...[text.replaceAll(' ', '\u00a0'), text.replace(/\s/g, ' ')],
    ...[before + character + after, before + character + after.slice(1), before + after.slice(1)],
    ...figures,
  ];
}

function readings(side: typeof node, pattern: string, locale: string, texts: string[]) {
  const compiled = side.compilePattern(pattern, locale);
  return texts.map((text) => {
    const parsed = compiled.parse(text);
    if (parsed === undefined) return { text };
    const zoneName = pattern.includes('z') && parsed.zoneName;
    const hour = pattern.includes('H') && text.includes('24') && compiled.writtenHour(text);
    // Adding 0 drops the sign of a zero.
    return { text, instant: parsed.instant, offset: parsed.offset + 0, zoneName, hour };
  });
}

/**
 * Luxon takes 24:00 in the years 0 to 99 for the start of that day, and week 0 of the year 0 for today.
 * It also gives the leap day of the year 0 a wrong weekday.
 */
function withoutLuxonFaults(pattern: string, locale: string, texts: string[]): string[] {
  const sides = [node, browser].map((side) => side.compilePattern(pattern, locale));
  const isEarly = (instant = NaN) => Math.abs(new Date(instant).getUTCFullYear() - 50) <= 51;
  return texts
    .filter((text) => !(text.includes('24') && sides.some((side) => isEarly(side.parse(text)?.instant))))
    .filter((text) => !sides.some((side) => isNearFirstLeapDay(side.parse(text)?.instant)))
    .filter((text) => !(pattern.includes('kkkk') && text.includes('0000')));
}

function expectSameReadings(pattern: string, locale: string, texts: string[]) {
  expect(readings(browser, pattern, locale, texts)).toEqual(readings(node, pattern, locale, texts));
}

function expectSameText(pattern: string, locale: string, instant: number, zone: string | number) {
  const text = node.patternWriter(pattern, locale)(instant, zone);
  expect(browser.patternWriter(pattern, locale)(instant, zone)).toBe(text);
  return text;
}

describe("a browser's dates, held to Luxon's", () => {
  it('writes any pattern alike, and reads that text and its mutations alike', () => {
    const slips = fc.tuple(fc.nat(), fc.constantFrom(...'0123456789 .:+-aZ\n'));
    fc.assert(
      fc.property(
        patterns,
        fc.constantFrom(...LOCALES),
        instants.filter((instant) => !isNearFirstLeapDay(instant)),
        zones,
        slips,
        (pattern, locale, instant, zone, slip) => {
          const text = expectSameText(pattern, locale, instant, zone).replace('yyyyy', '02024');
          const texts = [text, ...mutationsOf(text, ...slip)];
          expectSameReadings(pattern, locale, withoutLuxonFaults(pattern, locale, texts));
        },
      ),
      SETTINGS,
    );
  });

  it.each(LOCALES)('has the names and the layouts of %s', (locale) => {
    const firstDays = Array.from({ length: 12 }, (_, index) => Date.UTC(2024, index, 1, index * 2));
    for (const pattern of LOCALE_PATTERNS) {
      expectSameReadings(
        pattern,
        locale,
        firstDays.map((day) => expectSameText(pattern, locale, day, 0)),
      );
    }
    const [ours, luxons] = [browser, node].map((side) => side.compilePattern('y', locale).afternoon());
    expect(ours).toBe(luxons);
  });

  it.each([
    ['yyyy MMM', 'ja', ['2024 9月', '2024 12月', '2024 9']],
    ['yyyy MMMM', 'fa', ['2024 دی', '2024 مهر']],
    ['EEE d.M.y H:mm', 'en-US', ['Fri 15.3.2024 24:00', 'Sat 15.3.2024 24:00', 'Sat 15.3.2024 24:01']],
    ['y-M-d H:m:s.u', 'en-US', ['2024-3-15 24:0:0.0001', '2024-3-15 8:0:0.999999999', '275760-9-13 0:0:1.0']],
    ['y-M-d ZZZ', 'en-US', ['2024-3-15 +530', '2024-3-15 -0', '2024-3-15 -0030', '2024-3-15 +9999']],
    ['y-M-d H:mm z', 'en-US', ['2024-3-31 2:30 Europe/Berlin', '2024-10-27 2:30 CET', '2024-3-1 2:30 Mars']],
    ['y-M-d H:mmZ z', 'en-US', ['+1', '+2', '-9'].map((offset) => `2024-10-27 2:30${offset} Europe/Berlin`)],
  ])('reads the edges of %j in %s alike', expectSameReadings);

  it('gives the same offsets', () => {
    fc.assert(
      fc.property(fc.constantFrom(...ZONES), instants, (zone, instant) => {
        expect(browser.zoneOffset(zone, instant)).toBe(node.zoneOffset(zone, instant));
      }),
      SETTINGS,
    );
  });

  it.each([NaN, Infinity, LAST_INSTANT, LAST_INSTANT + 1, -LAST_INSTANT])(
    'treats the instant %d alike',
    (instant) => {
      for (const zone of [...ZONES, 'Mars/Olympus']) {
        expect(browser.zoneOffset(zone, instant)).toBe(node.zoneOffset(zone, instant));
        expectSameText('d MMM y', 'de', instant, zone);
      }
    },
  );

  it('has the same cutoff for short years', () => {
    expect(browser.twoDigitCutoffYear()).toBe(node.twoDigitCutoffYear());
  });
});
