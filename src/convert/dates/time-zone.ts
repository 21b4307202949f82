import { memoize, REMEMBERED_NOTATIONS } from '../memoize';
import { choices, Refusal } from '../refusal';
import { type ClockTime, DAY, MINUTE } from './clock-time';
import { luxon } from './luxon';
import { offsetOf, offsetText } from './offset-of';

/** A zone's distance from UTC, in milliseconds. */
export interface TimeZone {
  readonly name: string;
  /** Set if the zone is one offset for all time. */
  readonly fixedOffset?: number;
  offsetAt(instant: number): number;
}

const REMEMBERED_DAYS = 4096;
// Intl also takes abbreviations that the zone database lacks, and guesses: to it, BST is Bangladesh.
const ABBREVIATION = /^(?!CET|EET|MET|WET|EST|MST|HST|UCT|PRC|ROC|ROK)[a-z]{3}$/i;

/** Whether `name` is an offset or a zone of the IANA database. */
export function isTimeZone(name: unknown): boolean {
  if (typeof name !== 'string') return false;
  if (fixedOffsetOf(name) !== undefined) return true;
  try {
    new Intl.DateTimeFormat('en-US', { timeZone: name });
    return !ABBREVIATION.test(name);
  } catch {
    return false;
  }
}

/** The zone of a name that `isTimeZone` accepts. */
export const timeZoneOf = memoize(REMEMBERED_NOTATIONS, (name: string): TimeZone => {
  const fixedOffset = fixedOffsetOf(name);
  if (fixedOffset !== undefined) return { name, fixedOffset, offsetAt: () => fixedOffset };
  const lookUp = (instant: number): number =>
    Math.round(luxon().IANAZone.create(name).offset(instant) * MINUTE);
  const atStartOfDay = memoize(REMEMBERED_DAYS, (day: number) => lookUp(day * DAY));
  return {
    name,
    // A look-up takes microseconds, so only a day on which the clocks change gets one for each instant.
    offsetAt(instant) {
      const day = Math.floor(instant / DAY);
      const offset = atStartOfDay(day);
      return offset === atStartOfDay(day + 1) ? offset : lookUp(instant);
    },
  };
});

/** The one instant at which the clocks show this time. A bare day means its first instant. */
export function instantOf(
  { day, time, offset, zoneName }: ClockTime,
  columnZone: TimeZone,
): number | Refusal {
  const zone = zoneName === undefined ? columnZone : timeZoneOf(zoneName);
  const wall = day + (time ?? 0);
  const known = offset ?? zone.fixedOffset;
  if (known !== undefined) return wall - known;
  const before = zone.offsetAt(wall - DAY);
  const after = zone.offsetAt(wall + DAY);
  if (before === after || Number.isNaN(before + after)) return wall - before;
  const fitsBefore = zone.offsetAt(wall - before) === before;
  const fitsAfter = zone.offsetAt(wall - after) === after;
  if (fitsBefore !== fitsAfter) return wall - (fitsBefore ? before : after);
  if (time === undefined && after - before < DAY) return wall - before;
  if (!fitsBefore) return new Refusal('invalid', 'a date', `the clocks of ${zone.name} skip this time`);
  const cause = `the clocks of ${zone.name} show this time twice`;
  // A zone that the cell names wins over the option.
  const cure =
    zoneName === undefined
      ? `; set "timeZone" to the offset that is meant, ${choices([before, after].map(offsetText))}`
      : '';
  return new Refusal('ambiguous', 'a date', cause + cure, { cause });
}

function fixedOffsetOf(name: string): number | undefined {
  return offsetOf(name.replace(/^Etc\/(?=(?:UTC|GMT)$)/i, ''));
}
