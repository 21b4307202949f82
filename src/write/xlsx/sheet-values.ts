import { DAY } from '../../convert/dates/calendar';
import { toExcelSerial } from '../../convert/dates/serial-formats';
import { FormattedNumber, type WrittenCell } from '../writable-cells';

/** Excel's format codes for any number, for all the digits of a whole one, and for text. */
export const [GENERAL_FORMAT, WHOLE_FORMAT, TEXT_FORMAT] = ['General', '0', '@'];

/** Spreadsheets keep 15 digits, so whole numbers are exact below this. */
export const END_OF_EXACT = 1e15;
export const [DAY_FORMAT, DAY_AND_TIME_FORMAT] = ['yyyy-mm-dd', 'yyyy-mm-dd hh:mm:ss'];

/** Programs disagree on the serial numbers of earlier days, and have none for later ones. */
const [FIRST_DATE, END_OF_DATES] = [Date.UTC(1900, 2, 1), Date.UTC(10_000, 0, 1)];

/** The method through which the rows of `toRows` give a workbook typed cells and a layout. */
export const openSheetRows = Symbol('openSheetRows');

/** A cell as a sheet holds it. */
export type SheetValue = WrittenCell | FormattedNumber;

/** A cell of a rejects file that is filled with a colour, or is a spreadsheet's error, or both. */
export class SpecialCell {
  constructor(
    readonly value: SheetValue,
    readonly isMarked: boolean,
    readonly isError = false,
  ) {}
}

/** What is known of a column before any of its cells. */
export interface SheetColumn {
  /** The Excel format code of its empty cells, which decides what becomes of an entry typed there. */
  readonly format?: string;
  /** How many characters to leave for values that have not been seen. */
  readonly room?: number;
  /** It holds numbers or dates, which are aligned right, and so is its header. */
  readonly isNumeric?: boolean;
  /** Its header stands out. */
  readonly isRequired?: boolean;
  /** The entries of its drop-down list. */
  readonly choices?: readonly SheetValue[];
}

/** How a sheet of records is set up. */
export interface SheetLayout {
  /** The line of the header's last row, or 0 if there is none. */
  readonly headerLine: number;
  readonly columns: readonly SheetColumn[];
}

/** Rows that also come with number and date cells, in place of the text of a locale or a format. */
export interface SheetRowSource {
  [openSheetRows](): { layout: SheetLayout; rows: Iterable<SheetValue[]> | AsyncIterable<SheetValue[]> };
}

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
