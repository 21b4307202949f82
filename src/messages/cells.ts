// Why a codec refuses a cell. Each of these messages has the frame `expected X, got Y; advice`, and each reason the
// frame `Y is not X: cause`, so a wording gives only its advice and its cause.

import { printable, shown } from '../printable';
import type { IssueCode, Wording } from './wording';

const MAX_LISTED_MEMBERS = 12;
// prettier-ignore
const SAMPLE_FIELDS: Partial<Record<string, string>> = {
  y: '2024', yy: '24', yyyy: '2024', M: '3', MM: '03', MMM: 'Mar', MMMM: 'March', d: '15', dd: '15', EEE: 'Fri', EEEE: 'Friday',
  H: '14', HH: '14', h: '2', hh: '02', m: '30', mm: '30', s: '0', ss: '00', SSS: '000', u: '0', a: 'PM', ZZ: '+01:00', ZZZ: '+0100', z: 'Europe/Berlin',
};

const EXPECTED = {
  value: 'a value',
  text: 'text',
  'text-to-join': 'text to join',
  number: 'a number',
  'one-number': 'one number',
  integer: 'an integer',
  decimal: 'a decimal number',
  percentage: 'a percentage',
  boolean: 'a boolean',
  date: 'a date',
  'four-digit-year': 'a date in the years 0001 to 9999',
  time: 'a time of day',
  json: 'JSON',
  // The rest are the values that writers take.
  record: 'a record',
  array: 'an array',
  bigint: 'a bigint',
  'decimal-text': 'a decimal number as text, such as "1250.50"',
  'date-object': 'a valid Date',
  'writable-date': 'a date that can be written',
  'day-text': 'a day as text, such as "2024-03-15"',
  'time-text': 'a time of day as text, such as "08:30:00"',
  'json-value': 'a value that JSON can hold',
  'cell-value': 'text, a number, a boolean or a Date',
  'splittable-elements': 'elements without their separator',
};

/** The same for the person with the file, where that differs. */
const PLAINLY_EXPECTED: Partial<typeof EXPECTED> = {
  number: 'a number',
  integer: 'a whole number',
  decimal: 'a number',
  boolean: 'yes or no',
  percentage: 'a percentage, such as 19%',
  date: 'a date, such as 2024-03-15',
  time: 'a time of day, such as 08:30',
  bigint: 'a whole number',
  array: 'a list',
  record: 'an entry',
  'date-object': 'a valid date',
  'cell-value': 'text, a number, yes, no or a date',
  'text-to-join': 'text',
};
const WRITE_IN_FULL = 'write it like 2024-03-15';

const SERIAL_NUMBERS: Record<string, string> = {
  excel: 'an Excel serial number',
  unix: 'a Unix time in seconds',
  unixMillis: 'a Unix time in milliseconds',
};

/** What a column takes. */
export type Expected =
  | keyof typeof EXPECTED
  /** A boolean, in English or in the locale's words for true and false, if it has any. */
  | { booleanWords: readonly string[] }
  /** A date in one of these Luxon patterns or serial formats. */
  | { patterns: readonly string[]; serialFormats: readonly string[] }
  | { members: readonly unknown[] }
  | { cellCount: number };

/** The options under which a number would be read. Each has been tried on the cell. */
export interface NumberHint {
  needsPercentFormat?: boolean;
  locales?: readonly string[];
}

/** The same for a date. */
export interface DateHint {
  patterns?: readonly string[];
  locale?: string;
}

/** The details of each kind of refusal. Its params are these, `expected`, and the refused `value`. */
export interface CellRefusals {
  'wrong-type': NoDetails;
  'sheet-error': NoDetails;
  'not-in-enum': NoDetails;
  'enum-case-conflict': NoDetails;
  /** `locale` has the word. */
  'not-a-boolean': { locale?: string };
  'unclear-initial': NoDetails;
  'json-loses-number': NoDetails;

  'not-a-number': NumberHint;
  'unclear-decimal-mark': NumberHint;
  'other-number-marks': { locale: string; decimal: string; group: string };
  'no-percent-sign': NoDetails;
  'number-too-long': { maxLength: number };
  /** `types` are the column types that can hold the number. */
  'number-loses-digits': { types: readonly string[] };
  'number-out-of-range': { types: readonly string[] };
  'number-already-rounded': NoDetails;
  'several-numbers': NoDetails;

  'no-such-day': NoDetails;
  'wrong-weekday': NoDetails;
  'other-era': NoDetails;
  'short-year': DateHint;
  'unclear-day-order': DateHint;
  'other-day-order': DateHint & { first: 'day' | 'month' };
  /** Under `formats`, the number is a likely date. */
  'bare-number-date': { formats: readonly string[] };
  'serial-number-without-format': NoDetails;
  'several-date-readings': NoDetails;
  'excel-serial-out-of-range': NoDetails;
  'unix-time-out-of-range': NoDetails;
  'rounded-unix-time': NoDetails;

  'no-such-time': NoDetails;
  'leap-second': NoDetails;
  'not-an-offset': NoDetails;
  'skipped-time': { zone: string };
  /** `offsets` are the two that `timeZone` could choose from, unless the cell names its own zone. */
  'repeated-time': { zone: string; offsets?: readonly string[] };
  'time-beyond-a-day': NoDetails;
  'time-with-offset': NoDetails;
  'bare-number-time': NoDetails;
  'fraction-of-a-day': NoDetails;

  // Under `locale: 'auto'`.
  'or-more': NoDetails;
  'unproved-decimal-mark': NoDetails;
  'decimal-mark-conflict': { othersUse: 'comma' | 'point' };
  'day-order-conflict': { othersStartWith: 'day' | 'month' };
}

/** The details of a refusal that has none. */
export type NoDetails = Record<never, never>;

/** The params of some kinds of refusal. */
export type RefusalParams<Refusals> = {
  [Kind in keyof Refusals]: Refusals[Kind] & { expected: Expected; value: unknown };
};

/** A wording that is made of the two frames. */
export interface RefusalWording<Details> extends Wording<
  Details & { expected: Expected; value: unknown },
  IssueCode
> {
  /** What the message says after the value, if anything. */
  readonly advice: (details: Details) => string | undefined;
}

/** The wordings of some kinds of refusal. */
export type RefusalCatalogue<Refusals> = {
  readonly [Kind in keyof Refusals]: RefusalWording<Refusals[Kind]>;
};

type Phrase<Details> = string | ((details: Details) => string | undefined);

const TOO_LARGE = 'it is too large or too small to be kept exactly';
const BARE_TIME = 'a bare number can stand for several times; write it like 08:30';

export const CELL_MESSAGES: RefusalCatalogue<CellRefusals> = {
  'wrong-type': refused('invalid'),
  'sheet-error': refused('invalid', {
    cause: 'the cell holds a spreadsheet error',
    plain: 'a formula has failed here; enter the value itself',
  }),
  'not-in-enum': refused('enum'),
  'enum-case-conflict': refused('ambiguous', {
    plain: 'capital and small letters matter here',
    advice: 'it matches several of "enum" when case is ignored',
    options: ['enum'],
  }),
  'not-a-boolean': refused('invalid', {
    advice: ({ locale }) => locale && `a "locale" such as "${locale}" reads this word`,
    options: ({ locale }) => (locale ? ['locale'] : []),
  }),
  'unclear-initial': refused('ambiguous', {
    cause: 'this letter means yes in English and no in the language of the file; write the whole word',
  }),
  'json-loses-number': refused('invalid', {
    cause: 'one of its numbers is too long or too large to be kept exactly; put it in quotes',
    advice: 'one of its numbers does not fit a JavaScript number; put it in quotes or use type "string"',
    options: ['type'],
  }),

  'not-a-number': refused('invalid', {
    advice: (hint) => numberAdvice(hint, 'read a currency sign, a trailing minus or other groups'),
    options: numberOptions,
  }),
  'unclear-decimal-mark': refused('ambiguous', {
    plain: 'its mark may stand before decimals or thousands; leave out any mark between thousands',
    advice: (hint) => numberAdvice(hint, 'say which mark is the decimal one'),
    options: numberOptions,
  }),
  'other-number-marks': refused('invalid', {
    cause: ({ group, decimal }) => `numbers are to be written like 1${group}234${decimal}5`,
    advice: ({ locale }) => `that is not how "locale" ${locale} writes numbers`,
    options: ['locale'],
  }),
  'no-percent-sign': refused('ambiguous', {
    cause: 'it has no % sign, so it may be a share of 1 or of 100',
    plain: 'write it with a % sign',
  }),
  'number-too-long': refused('invalid', { cause: ({ maxLength }) => `the limit is ${maxLength} characters` }),
  'number-loses-digits': refused('invalid', {
    cause: TOO_LARGE,
    advice: ({ types }) => `it is beyond 2^53, where digits are lost; use type ${choices(types)}`,
    options: ['type'],
  }),
  'number-out-of-range': refused('invalid', {
    cause: TOO_LARGE,
    advice: ({ types }) => `it is out of range; use type ${choices(types)}`,
    options: ['type'],
  }),
  'number-already-rounded': refused('invalid', {
    cause: 'a number beyond 2^53 may have lost digits already; store it as text',
    plain: 'it is so long that its last digits may be lost; format the cell as text, and enter it again',
  }),
  'several-numbers': refused('invalid', {
    cause: 'only one of these cells may be filled',
    advice:
      'several cells are filled; set "join" if they are parts of one number, or add them up in a preprocessor',
    options: ['join'],
  }),

  'no-such-day': refused('invalid', { cause: 'the calendar has no such day' }),
  'wrong-weekday': refused('invalid', { cause: 'that day falls on another weekday' }),
  'other-era': refused('invalid', { cause: 'only years of the Gregorian calendar are read' }),
  'short-year': refusedWithDateHint('ambiguous', () => 'its year lacks a century'),
  'unclear-day-order': refusedWithDateHint('ambiguous', () => 'the day or the month may come first'),
  'other-day-order': refusedWithDateHint('invalid', ({ first }) => `the ${first} must come first`),
  'bare-number-date': refused('ambiguous', {
    plain: `a plain number can stand for several dates; ${WRITE_IN_FULL}`,
    advice: ({ formats }) =>
      `a bare number needs "format"${formats.length > 0 ? `, such as ${choices(formats)}` : ''}`,
    options: ['format'],
  }),
  'serial-number-without-format': refused('invalid', {
    cause: 'the cell holds a plain number',
    advice: 'add "excel" to "format" to read serial numbers',
    options: ['format'],
  }),
  'several-date-readings': refused('ambiguous', {
    plain: 'the day or the month may come first',
    advice: 'the patterns of "format" read it differently; keep only one of them',
    options: ['format'],
  }),
  'excel-serial-out-of-range': refused('invalid', {
    cause: 'Excel serial numbers run from 1 to 2958465, and 60 is a day that never was',
    plain: 'no day has this number',
  }),
  'unix-time-out-of-range': refused('invalid', {
    cause: 'as a Unix time it is outside the years 0001 to 9999',
    plain: 'it is outside the years 1 to 9999',
  }),
  'rounded-unix-time': refused('invalid', {
    cause: 'a spreadsheet has probably rounded this Unix time',
    plain: 'a spreadsheet has probably rounded it',
  }),

  'no-such-time': refused('invalid', { cause: 'the clock has no such time' }),
  'leap-second': refused('invalid', {
    cause: 'a Date cannot hold a leap second',
    plain: 'the seconds must be below 60',
  }),
  'not-an-offset': refused('invalid', {
    cause: 'only Z, UTC, GMT or an offset such as +10:00 may follow the time',
  }),
  'skipped-time': refused('invalid', { cause: ({ zone }) => `the clocks of ${zone} skip this time` }),
  'repeated-time': refused('ambiguous', {
    cause: ({ zone }) => `the clocks of ${zone} show this time twice`,
    remedy: ({ offsets }) => offsets && `set "timeZone" to the offset that is meant, ${choices(offsets)}`,
    options: ({ offsets }) => (offsets ? ['timeZone'] : []),
  }),
  'time-beyond-a-day': refused('invalid', { cause: 'it is not between 00:00 and 24:00' }),
  'time-with-offset': refused('invalid', {
    cause: 'without a day, its offset cannot be applied',
    plain: 'leave out the time zone',
  }),
  'bare-number-time': refused('ambiguous', { cause: BARE_TIME }),
  'fraction-of-a-day': refused('ambiguous', {
    cause: BARE_TIME,
    advice: 'set "format" to "excel" to read a fraction of a day',
    options: ['format'],
  }),

  'or-more': refused('invalid', {
    cause: 'a plus after a number means "or more"',
    remedy: 'set "locale" if it is a sign',
    options: ['locale'],
  }),
  'unproved-decimal-mark': refused('ambiguous', {
    cause: 'the file does not show which mark is the decimal one',
    plain: 'the file does not show whether its mark stands before decimals or thousands',
    remedy: 'set "locale", such as "en-US" or "de-DE"',
    options: ['locale'],
  }),
  'decimal-mark-conflict': refused('invalid', {
    cause: ({ othersUse }) => `the file's other cells have a decimal ${othersUse}`,
  }),
  'day-order-conflict': refused('invalid', {
    cause: ({ othersStartWith }) => `the file's other cells put the ${othersStartWith} first`,
  }),
};

/** Completes "expected …", as in `a number`. It names no option. */
export function expectedText(expected: Expected): string {
  if (typeof expected === 'string') return EXPECTED[expected];
  if ('cellCount' in expected) return `a value for ${expected.cellCount} cell(s)`;
  if ('booleanWords' in expected) {
    const own = expected.booleanWords.length > 0 ? `${expected.booleanWords.join('/')}, ` : '';
    return `a boolean (${own}true/false, t/f, yes/no, y/n, on/off or 1/0)`;
  }
  if ('members' in expected) {
    const unlisted = expected.members.length - MAX_LISTED_MEMBERS;
    const listed = expected.members.slice(0, MAX_LISTED_MEMBERS).map(shown).join(', ');
    return `one of ${listed}${unlisted > 0 ? ` and ${unlisted} more` : ''}`;
  }
  const { patterns, serialFormats } = expected;
  const forms = serialFormats.map((name) => `as ${SERIAL_NUMBERS[name]}`);
  if (patterns.length > 0) forms.unshift(`in the format ${patterns.map(shown).join(' or ')}`);
  return `a date ${forms.join(' or ')}`;
}

/** Completes "… is not …" for the person with the file. */
function plainlyExpected(expected: Expected): string {
  if (typeof expected === 'string') return PLAINLY_EXPECTED[expected] ?? EXPECTED[expected];
  if ('booleanWords' in expected)
    return expected.booleanWords.length > 0
      ? `${expected.booleanWords.join(' or ')} (yes or no)`
      : 'yes or no';
  if (!('patterns' in expected)) return expectedText(expected);
  return expected.patterns.length > 0
    ? `a date like ${expected.patterns.map(sampleDate).join(' or ')}`
    : 'a date in the form of a number';
}

/** A date pattern with 15 March 2024, 14:30 in it. */
export function sampleDate(pattern: string): string {
  return printable(
    pattern.replace(
      /'([^']*)'|([a-z])\2*/gi,
      (token, literal?: string) => literal ?? SAMPLE_FIELDS[token] ?? token,
    ),
  );
}

/** Fills the two frames. The advice is the cause and then the remedy, unless it has words of its own. */
export function refused<Details>(
  code: 'invalid' | 'ambiguous' | 'enum',
  phrases: {
    /** For the person with the file. It names no option. */
    cause?: Phrase<Details>;
    /** What the reason says in place of the cause, mostly with what would be right. */
    plain?: Phrase<Details>;
    remedy?: Phrase<Details>;
    advice?: Phrase<Details>;
    options?: Wording<Details>['options'];
  } = {},
): RefusalWording<Details> {
  const textOf = (phrase: Phrase<Details> | undefined, details: Details): string | undefined =>
    typeof phrase === 'function' ? phrase(details) : phrase;
  const advice = (details: Details): string | undefined =>
    phrases.advice
      ? textOf(phrases.advice, details)
      : joined('; ', textOf(phrases.cause, details), textOf(phrases.remedy, details)) || undefined;
  return {
    code,
    advice,
    options: phrases.options,
    message: (params) =>
      joined('; ', `expected ${expectedText(params.expected)}, got ${shown(params.value)}`, advice(params)),
    reason(params) {
      const verdict =
        code === 'ambiguous'
          ? 'can be read in more than one way'
          : `is not ${plainlyExpected(params.expected)}`;
      return joined(
        ': ',
        `${shown(params.value)} ${verdict}`,
        textOf(phrases.plain ?? phrases.cause, params),
      );
    },
  };
}

function refusedWithDateHint<Details extends DateHint>(
  code: 'invalid' | 'ambiguous',
  cause: (details: Details) => string,
): RefusalWording<Details> {
  return refused<Details>(code, {
    cause,
    plain: (details) => `${cause(details)}${code === 'ambiguous' ? `; ${WRITE_IN_FULL}` : ''}`,
    remedy({ patterns = [], locale }) {
      const format = patterns.length > 0 ? `"format", such as ${choices(patterns)}` : undefined;
      const settings = joined(', or ', format, locale && `a "locale" such as "${locale}"`);
      return settings && `set ${settings}`;
    },
    options: ({ patterns = [], locale }) => [
      ...(patterns.length > 0 ? ['format'] : []),
      ...(locale ? ['locale'] : []),
    ],
  });
}

function numberAdvice({ needsPercentFormat, locales }: NumberHint, purpose: string): string | undefined {
  const format = needsPercentFormat ? '"format" to "percent"' : undefined;
  const settings = joined(', and ', format, locales && `"locale" to ${purpose}, such as ${choices(locales)}`);
  return settings ? `set ${settings}` : undefined;
}

function numberOptions({ needsPercentFormat, locales }: NumberHint): string[] {
  return [...(needsPercentFormat ? ['format'] : []), ...(locales ? ['locale'] : [])];
}

/** Values for an option: `"bigint", "decimal" or "string"`. */
function choices(values: readonly string[]): string {
  const quoted = values.map((value) => `"${value}"`);
  return joined(' or ', quoted.slice(0, -1).join(', '), quoted.at(-1));
}

function joined(separator: string, ...phrases: (string | undefined)[]): string {
  return phrases.filter(Boolean).join(separator);
}
