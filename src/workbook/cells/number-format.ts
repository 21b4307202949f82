import type { Cell } from '../book';
import { sheetJs } from '../sheetjs';
import { dateCell, DAY, timeCell } from './date-cell';
import { FALSE_CELL, numberCell, TRUE_CELL } from './number-cell';

/** How serial numbers count days. Excel's `1900` has a 29 February 1900; LibreOffice's `1899` does not. */
export type DateSystem = 1899 | 1900 | 1904;

const EPOCHS = { 1899: Date.UTC(1899, 11, 30), 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) };
const LONGEST_FORMAT = 255;
/** Under a format that shows only the clock, a larger number is a date whose day is hidden. */
const LONGEST_CLOCK_DAYS = 366;
const LITERAL = /"[^"]*"|[\\_*].|\[(?!h+\]|m+\]|s+\])[^\]]*\]|general|g\/\S+|e[+-]/gi;

/** The reader of the numbers that have this Excel format code. */
export function numberReader(format: string, system: DateSystem): (value: number) => Cell {
  const code = format.slice(0, LONGEST_FORMAT);
  // LibreOffice has no other way to mark a boolean in some files.
  if (code === '"TRUE";"TRUE";"FALSE"') return (value) => [FALSE_CELL, TRUE_CELL][value] ?? numberCell(value);
  const tokens = code.replace(LITERAL, '').replace(/am\/pm|a\/p/gi, 'h');
  const hasClock = /[hs]|\[m/i.test(tokens);
  // A digit placeholder other than that of a second's fraction makes stray letters a unit, as in `0.0 m`.
  if (/[0#?]/.test(tokens.replace(/s\]?[.,]0+/gi, '')) && !/yy|dd|h:m|m:s/i.test(tokens)) {
    return /00|\.0|[-/]/.test(code) ? (value) => numberCell(value, display(code, value)) : numberCell;
  }
  if (tokens.includes('[')) return (value) => clockCell(value);
  if (/[yde]|mmm|aaa|bb/i.test(tokens) || (!hasClock && /m/i.test(tokens))) {
    return (value) => serialCell(value, system);
  }
  if (!hasClock) return numberCell;
  return (value) => (value >= LONGEST_CLOCK_DAYS ? serialCell(value, system) : clockCell(value));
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

function display(code: string, value: number): string | undefined {
  try {
    return (sheetJs().SSF as { format(code: string, value: number): string }).format(code, value);
  } catch {
    // SheetJS cannot render every format, and the number is whole without one.
    return undefined;
  }
}
