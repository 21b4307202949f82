import { wallFormat } from './wall-format';

/** The tokens that stand for a word of the locale. */
export const NAME_TOKEN = /^(?:[aG]|[MLEc]{3})/;

/** Gives the function that names the era, the month, the weekday or the half of the day of a wall-clock time. */
export function namer(
  token: string,
  locale: string,
  context: Intl.DateTimeFormatOptions = {},
): (wall: number) => string {
  const width = token.length % 2 === 0 ? 'long' : 'short';
  // Beside a day, many languages decline a name.
  const byLetter: Record<string, [Intl.DateTimeFormatPartTypes, Intl.DateTimeFormatOptions]> = {
    G: ['era', { era: width }],
    L: ['month', { month: width }],
    M: ['month', { month: width, day: 'numeric' }],
    c: ['weekday', { weekday: width }],
    E: ['weekday', { weekday: width, month: 'long', day: 'numeric' }],
    a: ['dayPeriod', { hour: 'numeric', hourCycle: 'h12' }],
  };
  const [part, options] = byLetter[token[0]];
  const format = wallFormat(locale, { ...options, ...context });
  return (wall) => format.formatToParts(wall).find(({ type }) => type === part)?.value ?? '';
}

/** The names that a token reads, from BC, January, Monday or AM on. Luxon takes those of the locale's own calendar. */
export function namesToRead(token: string, locale: string): string[] {
  if (token[0] === 'G') return [-40, 2017].map((year) => Date.UTC(year, 0)).map(namer(token, locale));
  if (token === 'a') return [9, 19].map((hour) => Date.UTC(2009, 0, 1, hour)).map(namer(token, locale));
  if (/[ML]/.test(token)) {
    const names = Array.from({ length: 12 }, (_, month) => Date.UTC(2009, month)).map(namer(token, locale));
    // Intl does not count the sign for "month" as a part of the Japanese name.
    return /^ja\b/.test(locale) ? names.map((name) => `${name}月`) : names;
  }
  // Luxon reads the lone form of a weekday under `E`, and that of a whole date under `c`.
  const nameOf =
    token[0] === 'E'
      ? namer(token.replace(/E/g, 'c'), locale)
      : namer(token.replace(/c/g, 'E'), locale, { year: 'numeric' });
  return Array.from({ length: 7 }, (_, day) => Date.UTC(2009, 5, 1 + day)).map(nameOf);
}
