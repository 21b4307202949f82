import type { Notation } from '../../convert/codec';
import type { ColumnType } from '../../convert/column-types';
import { clockTimeOf, DAY, parseIsoDay } from '../../convert/dates/calendar';
import { tokenize } from '../../convert/dates/pattern-tokens';
import { EXCEL_FORMAT } from '../../convert/dates/serial-formats';
import { instantOf, timeZoneOf } from '../../convert/dates/time-zone';
import { PERCENT_FORMAT } from '../../convert/numbers/number-codecs';
import { numeralsOf } from '../../convert/numbers/numerals';
import { isDate } from '../../type-guards';
import { timeWriter } from '../value-writers';
import { FormattedNumber } from '../writable-cells';
import {
  DAY_AND_TIME_FORMAT,
  DAY_FORMAT,
  END_OF_EXACT,
  type SheetColumn,
  sheetDate,
  sheetInteger,
  type SheetValue,
  TEXT_FORMAT,
  WHOLE_FORMAT,
} from './sheet-values';

/** How the values of one column type, in one notation, are stored in a sheet. */
export interface SheetType extends SheetColumn {
  /** The number or date cell that reads back as `value`. If there is none, the value is refused or written as text. */
  readonly cellOf?: (value: unknown) => SheetValue | undefined;
  /** Whether such a cell, taken as text, is what the type's writer gives. */
  readonly readsAsWritten?: boolean;
}

export const TEXT_TYPE: SheetType = { format: TEXT_FORMAT, room: 18 };

const EXACT_DIGITS = 15;
const MAX_PLACES = 30;
/** Spreadsheets take anything nearer to zero for zero. */
const MIN_MAGNITUDE = 2.2251e-308;
const DECIMAL = /^-?(0|[1-9]\d{0,14})(?:\.(\d+))?$/;
const PLACES_FORMATS = Array.from({ length: MAX_PLACES + 1 }, (_, places) => (0).toFixed(places));
const NUMBER_ROOM = EXACT_DIGITS + 1;

const INTEGER_TYPE: SheetType = {
  cellOf: (value) => (Number.isSafeInteger(value) ? numberCell(value) : undefined),
  format: WHOLE_FORMAT,
  room: NUMBER_ROOM,
  readsAsWritten: true,
};

/** Its empty cells are for text, since a spreadsheet rounds a long id that is typed as a number. */
const BIGINT_TYPE: SheetType = {
  ...TEXT_TYPE,
  cellOf: (value) => (typeof value === 'bigint' ? sheetInteger(value) : undefined),
  readsAsWritten: true,
};

const TIME_FORMAT = 'hh:mm:ss';

/** Excel's codes for the Luxon tokens that it has too. */
const CODES = new Map<string, string>([
  ...['yyyy', 'yy', 'dd', 'd', 'mm', 'm', 'ss', 's', 'hh', 'h'].map((token) => [token, token] as const),
  ...['MMMM', 'MMM', 'MM', 'M', 'HH', 'H'].map((token) => [token, token.toLowerCase()] as const),
  ...['LLLL', 'LLL', 'LL', 'L'].map((token) => [token, 'm'.repeat(token.length)] as const),
  ...['EEEE', 'EEE', 'cccc', 'ccc'].map((token) => [token, 'd'.repeat(token.length)] as const),
  ['y', 'yyyy'],
  ['a', 'AM/PM'],
]);
const MAX_FORMAT_LENGTH = 255;

const SHEET_TYPES: Record<ColumnType, (notation: Notation) => SheetType> = {
  string: () => TEXT_TYPE,
  number: numberType,
  integer: () => INTEGER_TYPE,
  decimal: decimalType,
  bigint: () => BIGINT_TYPE,
  boolean: () => ({ room: 'FALSE'.length }),
  date: dateType,
  isoDate: dayType,
  time: timeType,
  json: () => TEXT_TYPE,
  raw: () => ({}),
};

function numberType(notation: Notation): SheetType {
  return { cellOf: numberCell, room: NUMBER_ROOM, readsAsWritten: writesPoint(notation) };
}

function decimalType(notation: Notation): SheetType {
  return { cellOf: decimalCell, readsAsWritten: writesPoint(notation) };
}

/** One of the other number types, shown in hundredths. Without the % sign, a reader could not distinguish 1 from 1%. */
function percentType({ cellOf }: SheetType): SheetType {
  return {
    format: '0.00%',
    room: NUMBER_ROOM,
    cellOf(value) {
      const cell = cellOf?.(value);
      if (cell instanceof FormattedNumber) {
        const places = Math.max(PLACES_FORMATS.indexOf(cell.format) - 2, 0);
        return new FormattedNumber(cell.value, `${PLACES_FORMATS[places]}%`, value);
      }
      const isExact = typeof cell === 'number' && Math.abs(cell) < END_OF_EXACT;
      return isExact ? new FormattedNumber(cell, '0.00%', value) : undefined;
    },
  };
}

function writesPoint({ locale }: Notation): boolean {
  return numeralsOf(locale).write('.') === '.';
}

function numberCell(value: unknown): SheetValue | undefined {
  if (typeof value !== 'number' || !Number.isFinite(value)) return undefined;
  const size = Math.abs(value);
  const losesDigits = size >= END_OF_EXACT ? Number.isSafeInteger(size) : size > 0 && size < MIN_MAGNITUDE;
  return losesDigits ? undefined : value;
}

/** Its format has the value's own places, which are part of a decimal: `12.50` must not come back as `12.5`. */
function decimalCell(value: unknown): SheetValue | undefined {
  const match = typeof value === 'string' ? DECIMAL.exec(value) : null;
  if (match === null) return undefined;
  const [text, whole, fraction = ''] = match;
  const isExact =
    text.length <= EXACT_DIGITS || (whole + fraction).replace(/^0+|0+$/g, '').length <= EXACT_DIGITS;
  return isExact && fraction.length <= MAX_PLACES
    ? new FormattedNumber(Number(text), PLACES_FORMATS[fraction.length], text)
    : undefined;
}

function dateType(notation: Notation): SheetType {
  const zone = timeZoneOf(notation.timeZone ?? 'UTC');
  const format = shownFormat(notation);
  return {
    format: format ?? DAY_AND_TIME_FORMAT,
    room: 0,
    cellOf(value) {
      if (!isDate(value) || Number.isNaN(value.getTime())) return undefined;
      const instant = value.getTime();
      const wall = instant + zone.offsetAt(instant);
      // A cell has no offset, so it cannot say which of the two is meant when the clocks go back.
      const readsBack = zone.fixedOffset !== undefined || instantOf(clockTimeOf(wall), zone) === instant;
      return readsBack ? sheetDate(wall, value, format) : undefined;
    },
  };
}

function dayType(notation: Notation): SheetType {
  const format = shownFormat(notation) ?? DAY_FORMAT;
  return {
    format,
    room: 0,
    cellOf: (value) => (typeof value === 'string' ? sheetDate(parseIsoDay(value), value, format) : undefined),
    readsAsWritten: notation.format === undefined,
  };
}

function timeType({ format }: Notation): SheetType {
  const serialOf = timeWriter({ format: EXCEL_FORMAT });
  return {
    format: TIME_FORMAT,
    room: 0,
    cellOf(value) {
      const days = serialOf(value);
      if (typeof days !== 'number') return undefined;
      const fraction = Math.round(days * DAY) % 1000 === 0 ? '' : '.000';
      // Only hours in brackets show 24:00 as that.
      return new FormattedNumber(days, days === 1 ? '[hh]:mm:ss' : TIME_FORMAT + fraction, value);
    },
    readsAsWritten: format === undefined,
  };
}

/** The first of a column's patterns that Excel can show. */
function shownFormat({ format = [] }: Notation): string | undefined {
  return [format].flat().map(excelDateFormat).find(Boolean);
}

/** The Excel format code that shows a date as this Luxon pattern does, if there is one. */
function excelDateFormat(pattern: string): string | undefined {
  const parts = tokenize(pattern);
  // Excel has milliseconds only as the decimals of the seconds.
  const isDecimalPoint = (at: number): boolean =>
    parts[at - 1]?.source === 'ss' && parts[at].source === '.' && parts[at + 1]?.source === 'SSS';
  const codes = parts.map(({ source, literal }, at) => {
    if (isDecimalPoint(at)) return '.';
    if (literal === undefined) return isDecimalPoint(at - 1) ? '000' : CODES.get(source);
    if (/[\p{C}\u{10000}-\u{10ffff}]/u.test(literal)) return undefined;
    // Without its backslash, `/` would show as the separator of whoever opens the file.
    return literal.replace(/[^- :]/g, '\\$&');
  });
  const format = codes.join('');
  return codes.includes(undefined) || format.length > MAX_FORMAT_LENGTH ? undefined : format;
}

/** How a column of this type is stored in a sheet. */
export function sheetTypeOf(type: ColumnType, notation: Notation): SheetType {
  const sheetType = SHEET_TYPES[type](notation);
  return notation.format === PERCENT_FORMAT ? percentType(sheetType) : sheetType;
}
