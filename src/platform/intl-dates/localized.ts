import { wallFormat } from './wall-format';

/** What Intl is to show for a token that means "as the locale writes it": `D`, `t`, `T`, `f` or `F`. */
function localizedOptions(token: string): Intl.DateTimeFormatOptions {
  const options: Intl.DateTimeFormatOptions = {};
  if (/[DfF]/.test(token)) {
    options.year = options.day = 'numeric';
    options.month = token.length > 2 ? 'long' : token.length > 1 ? 'short' : 'numeric';
  }
  if (token === 'DDDD') options.weekday = 'long';
  if (token[0] !== 'D') options.hour = options.minute = 'numeric';
  if (/tt|TT|F/.test(token)) options.second = 'numeric';
  if (token[0] === 'T') options.hourCycle = 'h23';
  return options;
}

/** The expression for such a token, from those of the plain tokens and the text that it stands for. */
export function localizedSource(
  token: string,
  locale: string,
  ofToken: (token: string) => string,
  ofText: (text: string) => string,
): string {
  const tokenByPart: Record<string, string | undefined> = {
    year: 'yyyyy',
    month: token.length > 2 ? 'MMMM' : token.length > 1 ? 'MMM' : 'M',
    day: 'd',
    weekday: 'EEEE',
    hour: 'h',
    minute: 'm',
    second: 's',
    dayPeriod: 'a',
  };
  const sourceOf = ({ type, value }: Intl.DateTimeFormatPart): string => {
    if (type === 'literal') return value.trim() ? ofText(value) : '[^\\S\\n\\r]';
    const plainToken = tokenByPart[type];
    // Luxon reads no text in which the locale puts another part, such as an era.
    return plainToken ? ofToken(plainToken) : '(?!)';
  };
  return wallFormat(locale, localizedOptions(token))
    .formatToParts(Date.UTC(2019, 3, 18, 2))
    .map(sourceOf)
    .join('');
}

/** Gives the function that writes such a token for a wall-clock time, in a named zone or at minutes ahead of UTC. */
export function localizedWriter(
  token: string,
  locale: string,
): (wall: number, zone: string | number) => string {
  const format = wallFormat(locale, { ...localizedOptions(token), calendar: 'gregory' });
  return (wall, zone) => {
    // The whole text and its parts can differ in their spaces. Luxon takes the whole where the zone has a name.
    const hasName =
      typeof zone === 'string' || (zone !== 0 && zone % 60 === 0 && zone >= -720 && zone <= 840);
    return hasName
      ? format.format(wall)
      : format
          .formatToParts(wall)
          .map(({ value }) => value)
          .join('');
  };
}
