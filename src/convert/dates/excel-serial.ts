import { Refusal } from '../refusal';
import { type ClockTime, clockTimeOf, DAY } from './clock-time';

/** The `format` that reads serial numbers. */
export const EXCEL_FORMAT = 'excel';

const SERIAL_OF_1970 = 25_569;
const SERIAL_OF_10000 = 2_958_466;
// Excel counts a 29 February 1900, which never was. The serials below it are a day behind.
const PHANTOM_LEAP_DAY = 60;
const NO_SERIAL = new Refusal(
  'invalid',
  'a date',
  'Excel serial numbers run from 1 to 2958465, and 60 is a day that never was',
);

/** The day and time of a serial number in Excel's 1900 system. */
export function fromExcelSerial(serial: number): ClockTime | Refusal {
  const elapsed = Math.round(serial * DAY);
  const days = Math.floor(elapsed / DAY);
  if (!(days >= 1 && days < SERIAL_OF_10000) || days === PHANTOM_LEAP_DAY) return NO_SERIAL;
  return clockTimeOf(elapsed - (days < PHANTOM_LEAP_DAY ? SERIAL_OF_1970 - 1 : SERIAL_OF_1970) * DAY);
}

/** The serial number of wall-clock milliseconds. */
export function toExcelSerial(wall: number): number | Refusal {
  const days = (wall + SERIAL_OF_1970 * DAY) / DAY;
  const serial = days < PHANTOM_LEAP_DAY + 1 ? days - 1 : days;
  return serial >= 1 && serial < SERIAL_OF_10000
    ? serial
    : new Refusal('invalid', 'a date from 1900 to 9999', 'format "excel" holds no other');
}
