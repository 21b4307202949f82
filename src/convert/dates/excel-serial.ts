import { Refusal } from '../refusal';
import { type ClockTime, clockTimeOf, DAY } from './clock-time';

/** The `format` that reads serial numbers. */
export const EXCEL_FORMAT = 'excel';

const SERIAL_OF_1970 = 25_569;
const SERIAL_OF_10000 = 2_958_466;
// Excel counts a 29 February 1900, which never was. The serials below it are a day behind.
const PHANTOM_LEAP_DAY = 60;
const NO_SERIAL = new Refusal('excel-serial-out-of-range', 'date');

/** The day and time of a serial number in Excel's 1900 system. */
export function fromExcelSerial(serial: number): ClockTime | Refusal {
  const elapsed = Math.round(serial * DAY);
  const days = Math.floor(elapsed / DAY);
  if (!(days >= 1 && days < SERIAL_OF_10000) || days === PHANTOM_LEAP_DAY) return NO_SERIAL;
  return clockTimeOf(elapsed - (days < PHANTOM_LEAP_DAY ? SERIAL_OF_1970 - 1 : SERIAL_OF_1970) * DAY);
}

/** The serial number of wall-clock milliseconds. It is out of range outside the years 1900 to 9999. */
export function toExcelSerial(wall: number): number {
  const days = (wall + SERIAL_OF_1970 * DAY) / DAY;
  return days < PHANTOM_LEAP_DAY + 1 ? days - 1 : days;
}
