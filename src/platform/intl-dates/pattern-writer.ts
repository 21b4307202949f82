import { MINUTE } from '../../convert/dates/clock-time';
import { isLocalized } from '../../convert/dates/pattern-tokens';
import { memoize, REMEMBERED_NOTATIONS } from '../../convert/memoize';
import type { PatternWriter } from '../compiled-pattern';
import { dayOfYear, thursdayOf, weekdayOf, yearOf } from './day-counts';
import { localizedWriter } from './localized';
import { NAME_TOKEN, namer } from './names';
import { replaceTokens } from './replace-tokens';
import { zoneOffset } from './zone-offset';

/** Gives the function that writes an instant as the clocks of a zone show it. */
export function patternWriter(pattern: string, locale: string): PatternWriter {
  const namerOf = memoize(REMEMBERED_NOTATIONS, (token: string) =>
    namer(token, locale, { calendar: 'gregory' }),
  );
  const localizedWriterOf = memoize(REMEMBERED_NOTATIONS, (token: string) => localizedWriter(token, locale));
  return (instant, zone) => {
    const isNamed = typeof zone === 'string';
    const minutesAhead = isNamed ? zoneOffset(zone, instant) / MINUTE : zone;
    const wall = new Date(instant + minutesAhead * MINUTE).getTime();
    if (Number.isNaN(wall)) return 'Invalid DateTime';
    const write = (token: string): string => {
      // In Luxon's own English the year 0 is AD, and to Intl it is BC.
      if (token[0] === 'G' && yearOf(wall) === 0 && /^en(?:-US)?$/.test(locale)) return namerOf(token)(0);
      if (NAME_TOKEN.test(token)) return namerOf(token)(wall);
      if (isLocalized(token)) return localizedWriterOf(token)(wall, zone);
      if (token === 'z') return isNamed ? zone : `UTC${zone ? writeOffset('Z', zone) : ''}`;
      return token[0] === 'Z' ? writeOffset(token, minutesAhead) : writeNumber(token, wall);
    };
    return replaceTokens(pattern, write, String);
  };
}

function writeNumber(token: string, wall: number): string {
  // Luxon only reads this one.
  if (token === 'yyyyy') return token;
  const clock = new Date(wall);
  const month = clock.getUTCMonth() + 1;
  const hour = clock.getUTCHours();
  const millisecond = clock.getUTCMilliseconds();
  if (token[0] === 'u') return padded(millisecond, 3).slice(0, 4 - token.length);
  const byLetter: Record<string, number> = {
    y: yearOf(wall),
    k: yearOf(thursdayOf(wall)),
    W: Math.ceil(dayOfYear(thursdayOf(wall)) / 7),
    q: Math.ceil(month / 3),
    M: month,
    L: month,
    d: clock.getUTCDate(),
    o: dayOfYear(wall),
    E: weekdayOf(wall),
    c: weekdayOf(wall),
    H: hour,
    h: hour % 12 || 12,
    m: clock.getUTCMinutes(),
    s: clock.getUTCSeconds(),
    S: millisecond,
  };
  const value = byLetter[token[0]];
  return padded(/^(?:yy|kk)$/.test(token) ? Number(String(value).slice(-2)) : value, token.length);
}

function writeOffset(token: string, minutesAhead: number): string {
  const sign = minutesAhead < 0 ? '-' : '+';
  const hours = Math.floor(Math.abs(minutesAhead) / 60);
  const minutes = Math.floor(Math.abs(minutesAhead) % 60);
  if (token === 'Z') return sign + hours + (minutes ? `:${minutes}` : '');
  return sign + padded(hours, 2) + (token === 'ZZZ' ? '' : ':') + padded(minutes, 2);
}

function padded(value: number, length: number): string {
  return (value < 0 ? '-' : '') + String(Math.abs(value)).padStart(length, '0');
}
