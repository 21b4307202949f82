import { memoize, MAX_CACHED_NOTATIONS } from './memoize';

const NOT_ASCII = /[^ -~]/;
const EACH_NOT_ASCII = /[^ -~]/gu;
const DIRECTION_MARK = /[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]/;
const SPACE = /\p{Zs}/u;
const FULL_WIDTH = /[\uff01-\uff5e]/;
const FULL_WIDTH_SHIFT = 0xfee0;
const LOOKALIKES: Record<string, string> = { '−': '-', '’': "'", ʼ: "'" };

/**
 * Makes a locale's function that trims a text and spells its digits, signs and spaces in ASCII.
 * Unicode's own compatibility form would go too far: it turns `10²` into `102`.
 */
export const asciiFolder = memoize(MAX_CACHED_NOTATIONS, (locale: string | undefined) => {
  const digits = locale === undefined ? [] : digitsOf(locale);
  const fold = (character: string): string => {
    if (digits.includes(character)) return String(digits.indexOf(character));
    if (DIRECTION_MARK.test(character)) return '';
    if (SPACE.test(character)) return ' ';
    if (FULL_WIDTH.test(character)) return String.fromCharCode(character.charCodeAt(0) - FULL_WIDTH_SHIFT);
    return LOOKALIKES[character] ?? character;
  };
  return (text: string): string => (NOT_ASCII.test(text) ? text.replace(EACH_NOT_ASCII, fold) : text).trim();
});

function digitsOf(locale: string): string[] {
  const format = new Intl.NumberFormat(locale);
  return Array.from({ length: 10 }, (_, digit) => format.format(digit));
}
