import type { Notation } from '../../../convert/codec';
import { numeralsOf } from '../../../convert/numbers/numerals';
import { END_OF_EXACT, sheetInteger } from '../../../rows/sheet-numbers';
import { FormattedNumber, type SheetValue, WHOLE_FORMAT } from '../../../rows/sheet-rows';
import { type SheetType, TEXT_TYPE } from './sheet-type';

const EXACT_DIGITS = 15;
const MOST_PLACES = 30;
/** Spreadsheets take anything nearer to zero for zero. */
const SMALLEST_NUMBER = 2.2251e-308;
const DECIMAL = /^-?(0|[1-9]\d{0,14})(?:\.(\d+))?$/;
const PLACES_FORMATS = Array.from({ length: MOST_PLACES + 1 }, (_, places) => (0).toFixed(places));
const NUMBER_ROOM = EXACT_DIGITS + 1;

export function numberType(notation: Notation): SheetType {
  return { cellOf: numberCell, room: NUMBER_ROOM, readsAsWritten: writesPoint(notation) };
}

export function decimalType(notation: Notation): SheetType {
  return { cellOf: decimalCell, readsAsWritten: writesPoint(notation) };
}

export const INTEGER_TYPE: SheetType = {
  cellOf: (value) => (Number.isSafeInteger(value) ? numberCell(value) : undefined),
  format: WHOLE_FORMAT,
  room: NUMBER_ROOM,
  readsAsWritten: true,
};

/** Its empty cells are for text, since a spreadsheet rounds a long id that is typed as a number. */
export const BIGINT_TYPE: SheetType = {
  ...TEXT_TYPE,
  cellOf: (value) => (typeof value === 'bigint' ? sheetInteger(value) : undefined),
  readsAsWritten: true,
};

/** One of the other number types, shown in hundredths. Without the % sign, a reader could not tell 1 from 1%. */
export function percentType({ cellOf }: SheetType): SheetType {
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
