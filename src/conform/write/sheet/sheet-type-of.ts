import type { Notation } from '../../../convert/codec';
import type { ColumnType } from '../../../convert/column-types';
import { PERCENT_FORMAT } from '../../../convert/numbers/percent';
import { dateType, dayType, timeType } from './date-types';
import { BIGINT_TYPE, decimalType, INTEGER_TYPE, numberType, percentType } from './number-types';
import { type SheetType, TEXT_TYPE } from './sheet-type';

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

/** How a column of this type stands in a sheet. */
export function sheetTypeOf(type: ColumnType, notation: Notation): SheetType {
  const sheetType = SHEET_TYPES[type](notation);
  return notation.format === PERCENT_FORMAT ? percentType(sheetType) : sheetType;
}
