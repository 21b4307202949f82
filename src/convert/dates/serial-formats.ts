import { Refusal } from '../refusal';
import { type ClockTime, clockTimeOf, DAY, dayOf } from './calendar';
import type { TimeZone } from './time-zone';

/** The `format` that reads serial numbers. */
export const EXCEL_FORMAT = 'excel';

const SERIAL_OF_1970 = 25_569;
const SERIAL_OF_10000 = 2_958_466;
// Excel counts a 29 February 1900, which never was. The serials below it are a day behind.
const PHANTOM_LEAP_DAY = 60;
const NO_SERIAL = new Refusal('excel-serial-out-of-range', 'date');

const FIRST_INSTANT = dayOf(1, 1, 1);
const END_INSTANT = dayOf(10_000, 1, 1);
const NO_UNIX_TIME = new Refusal('unix-time-out-of-range', 'date');

/** The serial formats by name. */
export const SERIAL_FORMATS: ReadonlyMap<string, SerialFormat> = new Map([
  [
    EXCEL_FORMAT,
    {
      isInstant: false,
      milliseconds: DAY,
      read: fromExcelSerial,
      write: (instant, zone) => toExcelSerial(instant + zone.offsetAt(instant)),
    },
  ],
  ['unix', unixFormat(1000)],
  ['unixMillis', unixFormat(1)],
]);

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

/** A `format` that counts time in one number. */
export interface SerialFormat {
  /** Whether the number is an instant, and not what a clock shows. */
  readonly isInstant: boolean;
  /** The length of its unit. */
  readonly milliseconds: number;
  read(serial: number, zone: TimeZone): ClockTime | Refusal;
  write(instant: number, zone: TimeZone): number;
}

function unixFormat(milliseconds: number): SerialFormat {
  return {
    isInstant: true,
    milliseconds,
    read(serial, zone) {
      const instant = Math.round(serial * milliseconds);
      if (!(instant >= FIRST_INSTANT && instant < END_INSTANT)) return NO_UNIX_TIME;
      const offset = zone.offsetAt(instant);
      const { day, time } = clockTimeOf(instant + offset);
      return { day, time, offset };
    },
    write: (instant) => instant / milliseconds,
  };
}
