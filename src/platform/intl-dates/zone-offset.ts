import { offsetOf } from '../../convert/dates/offset-of';
import { memoize, REMEMBERED_NOTATIONS } from '../../convert/memoize';

const offsetFormatOf = memoize(
  REMEMBERED_NOTATIONS,
  (timeZone: string) => new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' }),
);

/** How many milliseconds a named zone is ahead of UTC, or `NaN` if there is no such zone or time. */
export function zoneOffset(zoneName: string, instant: number): number {
  try {
    // Such as "7/23/1811, GMT-00:01:15".
    const offset = offsetOf(offsetFormatOf(zoneName).format(instant).split(' ')[1]) ?? NaN;
    return Number.isNaN(new Date(instant + offset).getTime()) ? NaN : offset;
  } catch {
    return NaN;
  }
}
