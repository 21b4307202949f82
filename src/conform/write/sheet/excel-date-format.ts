import { tokenize } from '../../../convert/dates/pattern-tokens';

/** Excel's codes for the Luxon tokens that it has too. */
const CODES = new Map<string, string>([
  ...['yyyy', 'yy', 'dd', 'd', 'mm', 'm', 'ss', 's', 'hh', 'h'].map((token) => [token, token] as const),
  ...['MMMM', 'MMM', 'MM', 'M', 'HH', 'H'].map((token) => [token, token.toLowerCase()] as const),
  ...['LLLL', 'LLL', 'LL', 'L'].map((token) => [token, 'm'.repeat(token.length)] as const),
  ...['EEEE', 'EEE', 'cccc', 'ccc'].map((token) => [token, 'd'.repeat(token.length)] as const),
  ['y', 'yyyy'],
  ['a', 'AM/PM'],
]);
const LONGEST_FORMAT = 255;

/** The Excel format code that shows a date as this Luxon pattern does, if there is one. */
export function excelDateFormat(pattern: string): string | undefined {
  const parts = tokenize(pattern);
  // Excel has milliseconds only as the decimals of the seconds.
  const isDecimalPoint = (at: number): boolean =>
    parts[at - 1]?.source === 'ss' && parts[at].source === '.' && parts[at + 1]?.source === 'SSS';
  const codes = parts.map(({ source, literal }, at) => {
    if (isDecimalPoint(at)) return '.';
    if (literal === undefined) return isDecimalPoint(at - 1) ? '000' : CODES.get(source);
    if (/[\p{C}\u{10000}-\u{10ffff}]/u.test(literal)) return undefined;
    // Without its backslash, `/` would show as the separator of whoever opens the file.
    return literal.replace(/[^- :]/g, '\\$&');
  });
  const format = codes.join('');
  return codes.includes(undefined) || format.length > LONGEST_FORMAT ? undefined : format;
}
