import { DAY } from '../convert/dates/clock-time';
import { toExcelSerial } from '../convert/dates/excel-serial';
import { FormattedNumber } from './sheet-rows';

/** Spreadsheets keep 15 digits, so whole numbers are exact below this. */
export const END_OF_EXACT = 1e15;
export const [DAY_FORMAT, DAY_AND_TIME_FORMAT] = ['yyyy-mm-dd', 'yyyy-mm-dd hh:mm:ss'];

/** Programs disagree on the serial numbers of earlier days, and have none for later ones. */
const [FIRST_DATE, END_OF_DATES] = [Date.UTC(1900, 2, 1), Date.UTC(10_000, 0, 1)];

/** The date cell that shows these wall-clock milliseconds, if a sheet has that day. */
export function sheetDate(wall: number, original: unknown, format?: string): FormattedNumber | undefined {
  if (!(wall >= FIRST_DATE && wall < END_OF_DATES)) return undefined;
  format ??= wall % DAY === 0 ? DAY_FORMAT : DAY_AND_TIME_FORMAT;
  return new FormattedNumber(toExcelSerial(wall), format, original);
}

/** The number that a sheet holds for a bigint, if it keeps every digit. */
export function sheetInteger(value: bigint): number | undefined {
  const number = Number(value);
  return Math.abs(number) < END_OF_EXACT ? number : undefined;
}
