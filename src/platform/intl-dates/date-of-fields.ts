import { DAY, dayOf, MINUTE } from '../../convert/dates/clock-time';
import type { ParsedDate } from '../compiled-pattern';
import { thursdayOf, weekdayOf, yearOf } from './day-counts';
import type { Fields } from './field-reader';
import { zoneOffset } from './zone-offset';

const BC = 1;
const AM = 1;
const PM = 2;

/** The date that the fields make, unless one is out of range or the weekday is not that of the day. */
export function dateOfFields(fields: Fields): ParsedDate | undefined {
  const { E: weekday, Z: givenOffset, z: zoneName = '' } = fields;
  const hasWeek = fields.W !== undefined;
  const wall = (hasWeek ? dayInWeek(fields) : dayInYear(fields)) + timeOfFields(fields);
  let offset = givenOffset ?? 0;
  let instant = wall - offset;
  if (zoneName) {
    // The text's offset only chooses between the two instants of a repeated time. A skipped time moves forward.
    const first = zoneOffset(zoneName, wall - (givenOffset ?? zoneOffset(zoneName, Date.now())));
    const second = zoneOffset(zoneName, wall - first);
    offset = Math.max(first, second);
    instant = wall - Math.min(first, second);
  }
  if (Number.isNaN(yearOf(instant + offset))) return undefined;
  if (!hasWeek && weekday && weekday !== weekdayOf(instant + offset)) return undefined;
  return { instant, offset, zoneName };
}

function dayInYear({ G: era, y = NaN, q: quarter = 1, M, L, d: day = 1, o: dayOfYear }: Fields): number {
  const year = era === BC ? -y : y;
  const start = dayOf(year, M ?? L ?? quarter * 3 - 2, day);
  if (dayOfYear === undefined) return start;
  const counted = start + (dayOfYear - 1) * DAY;
  return yearOf(counted) === year ? counted : NaN;
}

function dayInWeek({ k: year = NaN, W: week = NaN, E: weekday = 1 }: Fields): number {
  // The fourth of January is always in the first week.
  const thursday = thursdayOf(dayOf(year, 1, 4)) + (week - 1) * 7 * DAY;
  return yearOf(thursday) === year && weekday >= 1 && weekday <= 7 ? thursday + (weekday - 4) * DAY : NaN;
}

function timeOfFields({ H, h, a: half, m: minute = 0, s: second = 0, S, u }: Fields): number {
  let hour = H ?? h ?? 0;
  if (half === PM && hour < 12) hour += 12;
  if (half === AM && hour === 12) hour = 0;
  const time = (hour * 60 + minute) * MINUTE + second * 1000 + (S ?? u ?? 0);
  return time > DAY || minute > 59 || second > 59 ? NaN : time;
}
