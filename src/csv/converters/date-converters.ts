import { plainDay } from '../../convert/in-place';

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const WEEKDAY = /(?:(?:sun|mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?)(?:day)?,?\s+)?/.source;
const MONTH_AND_DAY = /(?<month>[a-z]{3,9})\s+(?<day>\d\d?)/.source;
const CLOCK = /(?<hour>\d\d?):(?<minute>\d\d?):(?<second>\d\d?)/.source;
const YEAR = /,?\s+(?<year>\d{4})/.source;

const WORDED_DATE = new RegExp(`^${WEEKDAY}${MONTH_AND_DAY}${YEAR}$`, 'i');
const WORDED_TIME = new RegExp(`^${WEEKDAY}${MONTH_AND_DAY}\\s+${CLOCK}${YEAR}$`, 'i');
const SPACED_TIME = /^(?<date>\d{4}-\d\d-\d\d)\s(?<hour>\d\d):(?<minute>\d\d):(?<second>\d\d)$/;
const ISO_TIME =
  /^(?<date>\d{4}-\d\d-\d\d)(?:T(?<hour>\d\d):(?<minute>\d\d)(?::(?<second>\d\d)(?:\.(?<fraction>\d+))?(?:Z|(?<offset>[+-](?:[01]\d|2[0-3]):[0-5]\d))?)?)?$/;

type Parts = Partial<Record<string, string>>;

/** Reads `2024-03-15` or `Fri, March 15, 2024` as that day's start in UTC. Other text stays as it is. */
export function convertDate(field: string): string | Date {
  const time = dayOf(WORDED_DATE.exec(field)?.groups ?? { date: field });
  return Number.isNaN(time) ? field : new Date(time);
}

/** Reads ISO 8601, `2024-03-15 09:30:00` or `Fri Mar 15 09:30:00 2024`, in UTC unless an offset is written. */
export function convertDateTime(field: string): string | Date {
  const parts = (ISO_TIME.exec(field) ?? SPACED_TIME.exec(field) ?? WORDED_TIME.exec(field))?.groups;
  const time = parts ? dayOf(parts) + clockOf(parts) - offsetOf(parts) : NaN;
  return Number.isNaN(time) ? field : new Date(time);
}

function dayOf({ date, year, month = '', day }: Parts): number {
  if (date !== undefined) return plainDay(date, 0, date.length);
  const number = MONTHS.findIndex((name) => name.startsWith(month.toLowerCase())) + 1;
  return dayOf({ date: `${year}-${String(number).padStart(2, '0')}-${day?.padStart(2, '0')}` });
}

function clockOf({ hour = '0', minute = '0', second = '0', fraction = '' }: Parts): number {
  const seconds = (Number(hour) * 60 + Number(minute)) * 60 + Number(second);
  const milliseconds = seconds * 1000 + Number(fraction.slice(0, 3).padEnd(3, '0'));
  return Number(minute) > 59 || Number(second) > 59 || milliseconds > 86_400_000 ? NaN : milliseconds;
}

function offsetOf({ offset }: Parts): number {
  if (offset === undefined) return 0;
  const size = clockOf({ hour: offset.slice(1, 3), minute: offset.slice(4) });
  return offset.startsWith('-') ? -size : size;
}
