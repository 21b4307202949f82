import { DAY, dayOf } from '../../convert/dates/clock-time';

export function yearOf(wall: number): number {
  return new Date(wall).getUTCFullYear();
}

/** From 1 for the first of January. */
export function dayOfYear(wall: number): number {
  return Math.floor((wall - dayOf(yearOf(wall), 1, 1)) / DAY) + 1;
}

/** From 1 for Monday. */
export function weekdayOf(wall: number): number {
  return new Date(wall).getUTCDay() || 7;
}

/** An ISO week belongs to the year of its Thursday. */
export function thursdayOf(wall: number): number {
  return wall + (4 - weekdayOf(wall)) * DAY;
}
