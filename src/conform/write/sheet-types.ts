import type { Notation } from '../../convert/codec';
import type { ColumnType } from '../../convert/codecs';
import { clockTimeOf } from '../../convert/dates/clock-time';
import { instantOf, timeZoneOf } from '../../convert/dates/time-zone';
import { plainDay } from '../../convert/in-place';
import { numeralsOf } from '../../convert/numbers/numerals';
import { isDate } from '../../kinds';
import {
  DAY_AND_TIME_FORMAT,
  DAY_FORMAT,
  END_OF_EXACT,
  sheetDate,
  sheetInteger,
} from '../../rows/sheet-numbers';
import {
  FormattedNumber,
  type SheetColumn,
  type SheetValue,
  TEXT_FORMAT,
  WHOLE_FORMAT,
} from '../../rows/sheet-rows';
import { excelDateFormat } from './excel-date-format';

/** How the values of one column type, in one notation, stand in a sheet. */
export interface SheetType extends SheetColumn {
  /** The true cell that reads back as `value`. Without one, the value is refused or written as text. */
  readonly cellOf?: (value: unknown) => SheetValue | undefined;
  /** Whether a true cell, taken as text, is what the codec writes. */
  readonly readsAsWritten?: boolean;
}

const EXACT_DIGITS = 15;
const MOST_PLACES = 30;
/** Spreadsheets take anything nearer to zero for zero. */
const SMALLEST_NUMBER = 2.2251e-308;
const DECIMAL = /^-?(0|[1-9]\d{0,14})(?:\.(\d+))?$/;
const PLACES_FORMATS = Array.from({ length: MOST_PLACES + 1 }, (_, places) => (0).toFixed(places));
const NUMBER_ROOM = EXACT_DIGITS + 1;

export const TEXT_TYPE: SheetType = { format: TEXT_FORMAT, room: 18 };

/** A new column type needs an entry here to get true cells. Without one it is written as its codec's text. */
const SHEET_TYPES: { [Type in ColumnType]?: (notation: Notation) => SheetType } = {
  string: () => TEXT_TYPE,
  json: () => TEXT_TYPE,
  boolean: () => ({ room: 'FALSE'.length }),
  number: (notation) => ({ cellOf: numberCell, room: NUMBER_ROOM, readsAsWritten: writesPoint(notation) }),
  decimal: (notation) => ({ cellOf: decimalCell, readsAsWritten: writesPoint(notation) }),
  integer: () => ({
    cellOf: (value) => (Number.isSafeInteger(value) ? numberCell(value) : undefined),
    format: WHOLE_FORMAT,
    room: NUMBER_ROOM,
    readsAsWritten: true,
  }),
  // Under any other format, a spreadsheet rounds a long id as it is typed.
  bigint: () => ({
    ...TEXT_TYPE,
    cellOf: (value) => (typeof value === 'bigint' ? sheetInteger(value) : undefined),
    readsAsWritten: true,
  }),
  date: dateType,
  isoDate: dayType,
};

/** How a column of this type stands in a sheet. */
export function sheetTypeOf(type: ColumnType | undefined, notation: Notation): SheetType {
  return (type && SHEET_TYPES[type]?.(notation)) ?? {};
}

function writesPoint({ locale }: Notation): boolean {
  return numeralsOf(locale).write('.') === '.';
}

function numberCell(value: unknown): SheetValue | undefined {
  if (typeof value !== 'number' || !Number.isFinite(value)) return undefined;
  const size = Math.abs(value);
  const losesDigits = size >= END_OF_EXACT ? Number.isSafeInteger(size) : size > 0 && size < SMALLEST_NUMBER;
  return losesDigits ? undefined : value;
}

/** Its format has the value's own places, which are part of a decimal: `12.50` must not come back as `12.5`. */
function decimalCell(value: unknown): SheetValue | undefined {
  const match = typeof value === 'string' ? DECIMAL.exec(value) : null;
  if (match === null) return undefined;
  const [text, whole, fraction = ''] = match;
  const isExact =
    text.length <= EXACT_DIGITS || (whole + fraction).replace(/^0+|0+$/g, '').length <= EXACT_DIGITS;
  return isExact && fraction.length <= MOST_PLACES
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
    cellOf: (value) =>
      typeof value === 'string' ? sheetDate(plainDay(value, 0, value.length), value, format) : undefined,
    readsAsWritten: notation.format === undefined,
  };
}

/** The first of a column's patterns that Excel can show. */
function shownFormat({ format = [] }: Notation): string | undefined {
  return [format].flat().map(excelDateFormat).find(Boolean);
}
