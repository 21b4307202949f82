/** How many digits of a number a spreadsheet keeps. */
export const SHEET_DIGITS = 15;

/** A workbook cell that holds more than text. It converts from `value`, so `locale` and `format` do not touch it. */
export class SheetCell {
  constructor(
    readonly kind: 'number' | 'boolean' | 'date' | 'time' | 'error',
    /** What string columns and preprocessors get: `00501`, `TRUE`, `2024-03-15`, `13:30:00`, `#DIV/0!`. */
    readonly text: string,
    /**
     * The number; 1 or 0 for a boolean; for a date, its wall-clock time as milliseconds since 1970;
     * for a time of day or a duration, days; `NaN` for an error.
     */
    readonly value: number,
    /** What a number's format shows with it that gives it its meaning: `%`, a currency sign, `Dr` or `Cr`. */
    readonly unit?: string,
    /** The decimal places that a percent format shows. */
    readonly places?: number,
  ) {}
}

/** A whole number that its format shows in groups of digits, as a spreadsheet does when `101,102` is typed. */
export class GroupedNumber extends SheetCell {}

/** A day and a time of day that were joined from two cells of a sheet, one or both of them typed. */
export class DayAndTime extends SheetCell {
  /** A typed half is in milliseconds: from 1970 for the day, and from its start for the time. */
  constructor(
    text: string,
    readonly day: string | number,
    readonly time: string | number,
  ) {
    super('date', text, NaN);
  }
}
