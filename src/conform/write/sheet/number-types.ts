import type { Notation } from '../../../convert/codec';
import { type ColumnType, createCodec } from '../../../convert/codecs';
import { numeralsOf } from '../../../convert/numbers/numerals';
import { PERCENT_FORMAT } from '../../../convert/numbers/percent';
import { SheetCell } from '../../../convert/sheet-cell';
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

/** Only a format with a % sign tells a reader that the number is a share of 1. */
export function percentType(type: ColumnType): SheetType {
  const codec = createCodec(type, { format: PERCENT_FORMAT });
  return {
    format: '0.00%',
    room: NUMBER_ROOM,
    cellOf(value) {
      const text = codec.write(value);
      if (typeof text !== 'string') return undefined;
      const share = Number(value);
      const ownPlaces = /\.(\d+)%/.exec(text)?.[1].length ?? 0;
      const places = type === 'decimal' ? ownPlaces : ownPlaces === 3 || ownPlaces === 4 ? ownPlaces : 2;
      const reading = codec.read(new SheetCell('number', String(share), share, '%'));
      const readsBack = reading === codec.read(text) && places <= MOST_PLACES;
      return readsBack && Math.abs(share) < END_OF_EXACT / 100 && numberCell(share) !== undefined
        ? new FormattedNumber(share, `${PLACES_FORMATS[places]}%`, value)
        : undefined;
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
