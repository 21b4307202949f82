import { luxon } from '../../platform/luxon';
import { memoize, MAX_CACHED_NOTATIONS } from '../memoize';
import { Refusal } from '../refusal';
import { type ClockTime, DAY, MINUTE, offsetOf, offsetText } from './calendar';

/** A zone's distance from UTC, in milliseconds. */
export interface TimeZone {
  readonly name: string;
  /** Set if the zone has the same offset at all times. */
  readonly fixedOffset?: number;
  offsetAt(instant: number): number;
  /** The offset on a day, counted from 1970, if the clocks do not change from the day before to the day after. */
  constantOffset(day: number): number | undefined;
}

/** About 90 years, a power of two. */
const MAX_CACHED_DAYS = 32_768;
const MAX_CACHED_TRANSITIONS = 512;
const SECOND = 1000;
/** Added to a day, so that no day has the key of an empty slot. */
const KEY_SHIFT = 1e9;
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

/** The one spelling, whatever its case, of a zone that a cell names; `''` if there is no such zone. */
export const zoneNamed = memoize(MAX_CACHED_NOTATIONS, (name: string): string => {
  if (!isTimeZone(name)) return '';
  if (fixedOffsetOf(name) !== undefined) return 'UTC';
  const { timeZone } = new Intl.DateTimeFormat('en-US', { timeZone: name }).resolvedOptions();
  // An alias keeps its own name, which is the one that a message should show.
  return timeZone.toLowerCase() === name.toLowerCase()
    ? timeZone
    : name.toLowerCase().replace(/(?<![a-z])[a-z]/g, (letter) => letter.toUpperCase());
});

/** The zone of a name that `isTimeZone` accepts. */
export const timeZoneOf = memoize(MAX_CACHED_NOTATIONS, (name: string): TimeZone => {
  const fixedOffset = fixedOffsetOf(name);
  if (fixedOffset === undefined) return new NamedZone(name);
  return { name, fixedOffset, offsetAt: () => fixedOffset, constantOffset: () => fixedOffset };
});

/** Asking Luxon takes microseconds, so this caches the offset at the start of each day, and when the clocks change. */
class NamedZone implements TimeZone {
  readonly fixedOffset = undefined;
  /** A direct-mapped cache, with a key and an offset for each day. */
  private readonly days = new Int32Array(MAX_CACHED_DAYS * 2);
  /** 1 for each of those days that is known to have a `constantOffset`. */
  private readonly constantDays = new Uint8Array(MAX_CACHED_DAYS);
  /** The instant at which the clocks change on a day, found by bisection. */
  private readonly transitionOn = memoize(MAX_CACHED_TRANSITIONS, (day: number) => {
    let [before, after] = [day * DAY, (day + 1) * DAY];
    while (after - before > SECOND) {
      const middle = before + Math.floor((after - before) / 2 / SECOND) * SECOND;
      if (zoneOffset(this.name, middle) === this.atStartOf(day)) before = middle;
      else after = middle;
    }
    return after;
  });

  constructor(readonly name: string) {}

  offsetAt(instant: number): number {
    const day = Math.floor(instant / DAY);
    const first = this.atStartOf(day);
    const next = this.atStartOf(day + 1);
    if (first === next) return first;
    if (Number.isNaN(first + next)) return zoneOffset(this.name, instant);
    return instant < this.transitionOn(day) ? first : next;
  }

  constantOffset(day: number): number | undefined {
    const offset = this.atStartOf(day);
    const isKnown = this.constantDays[day & (MAX_CACHED_DAYS - 1)] === 1;
    return isKnown || this.isConstantAround(day, offset) ? offset : undefined;
  }

  private isConstantAround(day: number, offset: number): boolean {
    for (let near = day - 1; near <= day + 2; near++) if (this.atStartOf(near) !== offset) return false;
    this.constantDays[day & (MAX_CACHED_DAYS - 1)] = 1;
    return true;
  }

  private atStartOf(day: number): number {
    const slot = (day & (MAX_CACHED_DAYS - 1)) * 2;
    return this.days[slot] === day + KEY_SHIFT ? this.days[slot + 1] : this.lookUp(day, slot);
  }

  private lookUp(day: number, slot: number): number {
    const offset = zoneOffset(this.name, day * DAY);
    this.constantDays[slot / 2] = 0;
    if (!Number.isNaN(offset)) this.days.set([day + KEY_SHIFT, offset], slot);
    return offset;
  }
}

/** How many milliseconds a named zone is ahead of UTC, or `NaN` if there is no such zone or time. */
function zoneOffset(name: string, instant: number): number {
  return Math.round(luxon().IANAZone.create(name).offset(instant) * MINUTE);
}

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
  if (!fitsBefore) return new Refusal('skipped-time', 'date', { zone: zone.name });
  // A zone that the cell names wins over the option, so no offset there would help.
  const offsets = zoneName === undefined ? [before, after].map(offsetText) : undefined;
  return new Refusal('repeated-time', 'date', { zone: zone.name, offsets });
}

function fixedOffsetOf(name: string): number | undefined {
  return offsetOf(name.replace(/^Etc\/(?=(?:UTC|GMT)$)/i, ''));
}
