import { MINUTE } from '../../convert/dates/clock-time';
import { isLocalized } from '../../convert/dates/pattern-tokens';
import { localizedSource } from './localized';
import { NAME_TOKEN, namesToRead } from './names';
import { replaceTokens } from './replace-tokens';

/** What a text gives, by the letter of each token. Names count from 1, and `u` and `Z` are milliseconds. */
export type Fields = { [Letter in NumericLetter]?: number } & { z?: string };
type NumericLetter =
  'G' | 'y' | 'k' | 'W' | 'q' | 'M' | 'L' | 'd' | 'o' | 'E' | 'H' | 'h' | 'a' | 'm' | 's' | 'S' | 'u' | 'Z';

/** An expression with no group of its own, and the value of a text that it matches. */
type TokenReader = [source: string, valueOf: (text: string) => number | string];

/** Any other token of one letter takes one or two digits, and a longer one takes a digit for each letter. */
const DIGIT_COUNTS: Record<string, string | undefined> = {
  y: '1,6',
  yy: '2,4',
  kk: '2,4',
  yyyyy: '4,6',
  o: '1,3',
  S: '1,3',
  u: '1,9',
  uu: '1,2',
  uuu: '1',
  E: '1',
  c: '1',
};

/** The last year of two digits that is read as 20xx: Luxon's default. */
export function twoDigitCutoffYear(): number {
  return 60;
}

/** Gives the function that splits a text into its fields, whether or not they make a date. */
export function fieldReader(pattern: string, locale: string): (text: string) => Fields | undefined {
  const groups: [letter: string, valueOf: TokenReader[1]][] = [];
  const groupOf = (token: string): string => {
    if (isLocalized(token)) return localizedSource(token, locale, groupOf, escaped);
    const [source, valueOf] = tokenReader(token, locale);
    // `DDDD` has a weekday of its own, and of two the last counts.
    groups.push([token[0] === 'c' ? 'E' : token[0], valueOf]);
    return `(${source})`;
  };
  const expression = new RegExp(`^${replaceTokens(pattern, groupOf, escaped)}$`, 'i');
  return (text) => {
    const match = expression.exec(text);
    if (match === null) return undefined;
    return Object.fromEntries(groups.map(([letter, valueOf], index) => [letter, valueOf(match[index + 1])]));
  };
}

function tokenReader(token: string, locale: string): TokenReader {
  if (NAME_TOKEN.test(token)) return nameReader(namesToRead(token, locale));
  if (token === 'z') return ['[a-z_+,./-]{1,256}?', String];
  if (token[0] === 'Z') return [`[+-]\\d{1,2}(?:${token === 'ZZZ' ? '' : ':'}\\d{2})?`, looseOffset];
  const count = DIGIT_COUNTS[token] ?? (token.length > 1 ? token.length : '1,2');
  return [`\\d{${count}}`, /^(?:yy|kk)$/.test(token) ? fullYear : token[0] === 'u' ? milliseconds : Number];
}

/** Points may be left out, and a space may be a no-break one. */
function nameReader(names: string[]): TokenReader {
  const bare = (name: string): string => name.replace(/\./g, '').replace(/\xa0/g, ' ').toLowerCase();
  const source = names
    .map(escaped)
    .join('|')
    .replace(/\./g, '.?')
    .replace(/\\[ \xa0]/g, '[ \xa0]');
  const bareNames = names.map(bare);
  return [source, (text) => bareNames.indexOf(bare(text)) + 1];
}

/** Unlike `offsetOf`, it takes `+530` and minutes above 59. */
function looseOffset(text: string): number {
  const [, hours, minutes = 0] = /(\d\d?):?(\d\d)?$/.exec(text)!;
  const offset = (Number(hours) * 60 + Number(minutes)) * MINUTE;
  return text[0] === '-' ? -offset : offset;
}

function fullYear(digits: string): number {
  const year = Number(digits);
  return year < 100 ? year + (year > twoDigitCutoffYear() ? 1900 : 2000) : year;
}

function milliseconds(decimals: string): number {
  return Math.floor(Number(`0.${decimals}`) * 1000);
}

function escaped(text: string): string {
  return text.replace(/\W/g, '\\$&');
}
