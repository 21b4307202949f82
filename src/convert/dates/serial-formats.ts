import { Refusal } from '../refusal';
import { type ClockTime, clockTimeOf, DAY, dayOf } from './clock-time';
import { EXCEL_FORMAT, fromExcelSerial, toExcelSerial } from './excel-serial';
import type { TimeZone } from './time-zone';

/** A `format` that counts time in one number. */
export interface SerialFormat {
  /** Whether the number is an instant, and not what a clock shows. */
  readonly isInstant: boolean;
  /** How long its unit is. */
  readonly milliseconds: number;
  read(serial: number, zone: TimeZone): ClockTime | Refusal;
  write(instant: number, zone: TimeZone): number;
}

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

const DIGIT_PATTERNS = [
  'yyyyMMdd',
  'ddMMyyyy',
  'MMddyyyy',
  'yyMMdd',
  'ddMMyy',
  'MMddyy',
  'yyyy',
  'yyyyMM',
  'yyyyMMddHHmm',
  'yyyyMMddHHmmss',
];
const LIKELY_DAYS = [dayOf(1900, 1, 1), dayOf(2200, 1, 1)];
// Any small number is a Unix time early in 1970.
const FIRST_LIKELY_UNIX_DAY = dayOf(1974, 1, 1);

/** Up to two formats under which a bare number is a likely date. `readIn` tries a format on it. */
export function formatsForNumber(readIn: (format: string) => ClockTime | Refusal): string[] {
  const isLikely = (format: string): boolean => {
    const reading = readIn(format);
    const first = SERIAL_FORMATS.get(format)?.isInstant ? FIRST_LIKELY_UNIX_DAY : LIKELY_DAYS[0];
    return !(reading instanceof Refusal) && reading.day >= first && reading.day < LIKELY_DAYS[1];
  };
  return [...DIGIT_PATTERNS, ...SERIAL_FORMATS.keys()].filter(isLikely).slice(0, 2);
}
