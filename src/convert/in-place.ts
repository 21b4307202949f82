// The commonest spellings of numbers and days, read straight from a stretch of text.
// Each function gives NaN for any other spelling, which leaves the cell to its codec.

import { daysSince1970, isDay } from './dates/clock-time';
import { codeAt } from './fast/fast-reader';

const ZERO = 0x30;
const MINUS = 0x2d;
const POINT = 0x2e;
export const MAX_EXACT_DIGITS = 15;
/** Doubles hold them exactly up to 1e22. */
export const POWERS_OF_TEN: Float64Array = Float64Array.from({ length: 23 }, (_, power) =>
  Number(`1e${power}`),
);
const DAY_MILLISECONDS = 86_400_000;

/**
 * Reads `-12.5`. Up to 15 digits and their power of ten are both exact doubles, so one division rounds
 * just as `Number` does.
 */
export function plainNumber(text: string, start: number, end: number): number {
  let first = start;
  let digits = 0;
  let point = -1;
  for (let at = start; at < end; at++) {
    const digit = codeAt(text, at) - ZERO;
    if (digit >>> 0 <= 9) digits = digits * 10 + digit;
    else if (digit === POINT - ZERO && point < 0) point = at;
    else if (digit === MINUS - ZERO && at === start) first++;
    else return NaN;
  }
  const isNegative = first > start;
  if (point < 0) {
    if (end === first || end - first > MAX_EXACT_DIGITS) return NaN;
    return isNegative ? -digits : digits;
  }
  if (point === first || point === end - 1) return NaN;
  if (end - first > MAX_EXACT_DIGITS + 1) {
    return point - first > MAX_EXACT_DIGITS || end - point > 100 ? NaN : Number(text.slice(start, end));
  }
  const size = digits / POWERS_OF_TEN[end - point - 1];
  return isNegative ? -size : size;
}

/** Reads `-12`, of up to 15 digits. `1.000` is left out, as it may be a thousand. */
export function plainInteger(text: string, start: number, end: number): number {
  const isNegative = start < end && codeAt(text, start) === MINUS;
  const first = isNegative ? start + 1 : start;
  if (first === end || end - start > MAX_EXACT_DIGITS) return NaN;
  let size = 0;
  for (let at = first; at < end; at++) {
    const digit = codeAt(text, at) - ZERO;
    if (digit < 0 || digit > 9) return NaN;
    size = size * 10 + digit;
  }
  return isNegative ? -size : size;
}

/** Reads `2024-03-15` as the milliseconds from 1970 to that day's start in UTC. */
export function plainDay(text: string, start: number, end: number): number {
  if (end - start !== 10 || codeAt(text, start + 4) !== MINUS || codeAt(text, start + 7) !== MINUS) {
    return NaN;
  }
  const year = twoDigits(text, start) * 100 + twoDigits(text, start + 2);
  const month = twoDigits(text, start + 5);
  const day = twoDigits(text, start + 8);
  return isDay(year, month, day) ? daysSince1970(year, month, day) * DAY_MILLISECONDS : NaN;
}

/** Far below zero unless both characters are digits. */
function twoDigits(text: string, at: number): number {
  const tens = codeAt(text, at) - ZERO;
  const ones = codeAt(text, at + 1) - ZERO;
  return tens >>> 0 <= 9 && ones >>> 0 <= 9 ? tens * 10 + ones : -10_000;
}
