import { DAY } from '../convert/dates/calendar';
import type { Cell } from './book';
import { dateCell, FALSE_CELL, numberCell, timeCell, TRUE_CELL } from './cells';
import { formatSections, sectionIndex, sectionReader } from './format-sections';

const EPOCHS = { 1899: Date.UTC(1899, 11, 30), 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) };
/** From 1 March 1900 to the end of 9999, every system has a day for each serial. */
const [FIRST_PLAIN_DAY, LAST_PLAIN_DAY] = [61, 2_957_003];
const MAX_FORMAT_LENGTH = 255;
/** Under a format that shows only the clock, a larger number is a date whose day is hidden. */
const MAX_CLOCK_DAYS = 366;
const LITERAL = /"[^"]*"|[\\_*].|\[(?!h+\]|m+\]|s+\])[^\]]*\]|general|g\/\S+|e[+-]/gi;

const [GENERAL, TWO_DECIMALS, GROUPED, PERCENT, FINE_PERCENT, DATE, TIME, DURATION] = [
  0, 2, 3, 9, 10, 14, 21, 46,
];

/** One built-in format of each kind that affects how a number is read. */
export const STANDARD_FORMATS: Record<number, string> = {
  [GENERAL]: 'General',
  [TWO_DECIMALS]: '0.00',
  [GROUPED]: '#,##0',
  [PERCENT]: '0%',
  [FINE_PERCENT]: '0.00%',
  [DATE]: 'm/d/yy',
  [TIME]: 'h:mm:ss',
  [DURATION]: '[h]:mm:ss',
};

/** The built-in formats of ECMA-376 of each kind: Western, then East Asian, then Thai. */
const KINDS: [standard: number, ids: number[]][] = [
  [TWO_DECIMALS, [2, 4, 7, 8, 39, 40, 43, 44, 60, 62]],
  [GROUPED, [3, 37, 38, 61]],
  [PERCENT, [9, 67]],
  [FINE_PERCENT, [10, 68]],
  [
    DATE,
    [14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58, 71, 72, 73, 74, 77, 81],
  ],
  [TIME, [18, 19, 20, 21, 45, 47, 32, 33, 34, 35, 75, 76, 78, 80]],
  [DURATION, [46, 79]],
];

/** How serial numbers count days. Excel's `1900` has a 29 February 1900; LibreOffice's `1899` does not. */
export type DateSystem = 1899 | 1900 | 1904;

/** How the numbers that have one format are read. */
export interface NumberFormat {
  read: (value: number) => Cell;
  /** Each cell is a number with no unit, and its text a plain numeral. */
  isPlain: boolean;
  /** A date format's fast path: `SheetCell.value` for a whole day, or `NaN` where `read` must decide. */
  dayOf: ((serial: number) => number) | undefined;
}

/** How to read the numbers that have this Excel format code. */
export function numberFormat(format: string, system: DateSystem): NumberFormat {
  const code = format.slice(0, MAX_FORMAT_LENGTH);
  // LibreOffice has no other way to mark a boolean in some files.
  if (code === '"TRUE";"TRUE";"FALSE"' || code === 'BOOLEAN')
    return {
      read: (value) => [FALSE_CELL, TRUE_CELL][value] ?? numberCell(value),
      isPlain: false,
      dayOf: undefined,
    };
  const sections = formatSections(code);
  const hasConditions = sections.some(({ condition }) => condition);
  const ownKinds = sections.map(({ source }) => kindOf(source));
  // A section that shows only text says nothing of its value, which is then like the others.
  const kinds = ownKinds.map((kind) => kind ?? ownKinds.find(Boolean) ?? 'number');
  const readers = sections.map((section, at) =>
    kinds[at] === 'number'
      ? sectionReader(section, at === 0 || hasConditions)
      : { read: (value: number) => timeOrDateCell(kinds[at], value, system), isNumeral: false },
  );
  const epoch = EPOCHS[system];
  const dayOf = (serial: number): number =>
    Number.isInteger(serial) && serial >= FIRST_PLAIN_DAY && serial <= LAST_PLAIN_DAY
      ? epoch + serial * DAY
      : NaN;
  return {
    read:
      readers.length === 1 ? readers[0].read : (value) => readers[sectionIndex(sections, value)].read(value),
    isPlain: readers.every(({ isNumeral }, at) => isNumeral && sections[at].unit === undefined),
    dayOf: kinds[0] === 'date' && !hasConditions ? dayOf : undefined,
  };
}

type SectionKind = 'number' | 'date' | 'clock' | 'duration';

/** What one section of a format shows a number as; `undefined` if it shows only text. */
function kindOf(section: string): SectionKind | undefined {
  const tokens = section.replace(LITERAL, '').replace(/am\/pm|a\/p/gi, 'h');
  const hasClock = /[hs]|\[m/i.test(tokens);
  // With a digit placeholder, other than for a second's fraction, letters are a unit and no date, as in `0.0 m`.
  if (/[0#?]/.test(tokens.replace(/s\]?[.,]0+/gi, '')) && !/yy|dd|h:m|m:s/i.test(tokens)) return 'number';
  if (tokens.includes('[')) return 'duration';
  if (/[yde]|mmm|aaa|bb/i.test(tokens) || (!hasClock && /m/i.test(tokens))) return 'date';
  if (hasClock) return 'clock';
  return /general/i.test(section) ? 'number' : undefined;
}

function timeOrDateCell(kind: SectionKind, value: number, system: DateSystem): Cell {
  return kind === 'date' || (kind === 'clock' && value >= MAX_CLOCK_DAYS)
    ? serialCell(value, system)
    : clockCell(value);
}

function clockCell(days: number): Cell {
  return Number.isSafeInteger(Math.round(days * DAY)) ? timeCell(days) : numberCell(days);
}

function serialCell(serial: number, system: DateSystem): Cell {
  // There is no day 0, which Excel shows as 0 January 1900.
  if (system !== 1904 && serial >= 0 && serial < 1) return timeCell(serial);
  const isBeforeLeapDay = system === 1900 && serial >= 1 && serial < 61;
  if (isBeforeLeapDay && serial >= 60) return '1900-02-29';
  return (
    dateCell(EPOCHS[system] + Math.round(serial * DAY) + (isBeforeLeapDay ? DAY : 0)) ?? numberCell(serial)
  );
}

/**
 * The id to use for a format that a workbook names and does not define. The codes of many built-in formats
 * depend on the locale, and only their kind matters here.
 */
export function standardFormatId(id: number): number {
  return KINDS.find(([, ids]) => ids.includes(id))?.[0] ?? GENERAL;
}
