import { SheetCell } from '../sheet-cell';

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
