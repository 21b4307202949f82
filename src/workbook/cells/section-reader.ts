import type { SheetCell } from '../../convert/sheet-cell';
import { type FormatSection, type FormatToken, hasSign, isScaled } from './format-sections';
import { amountCell, numberCell, percentCell } from './number-cell';

const MOST_PLACES = 30;
const PLACEHOLDER = /[0#?]/;

/** Makes the cells of the numbers that one section of a format shows. */
export interface SectionReader {
  read: (value: number) => SheetCell;
  /** The text of each cell is a plain numeral. */
  isNumeral: boolean;
}

/** `showsMinus` is false for a section that has its own way to show that a number is negative. */
export function sectionReader(section: FormatSection, showsMinus: boolean): SectionReader {
  const { tokens, unit } = section;
  const signs = tokens.map(({ sign }) => sign ?? '').join('');
  if (unit === '%') {
    const places = /\.(0*)/.exec(signs)?.[1].length ?? 0;
    return { read: (value) => percentCell(value, places), isNumeral: true };
  }
  // What these show is another number, or has no more digits than the number itself.
  if (
    !PLACEHOLDER.test(signs) ||
    hasSign(section, /[@e]/i) ||
    /\/\d*[#?]|\?\//.test(signs) ||
    isScaled(section)
  ) {
    return { read: (value) => numberCell(value, undefined, unit), isNumeral: true };
  }
  const shape = tokens.map(({ sign, text }) => sign ?? (/[\d.,%]/.test(text) ? 'x' : ' ')).join('');
  const amount = /^ *[#?,]*[0#?](?:\.(0*)[#?]*)? *$/.exec(shape);
  if (amount) {
    const places = amount[1]?.length ?? 0;
    return { read: (value) => amountCell(value, places, unit), isNumeral: true };
  }
  return { read: (value) => numberCell(value, display(tokens, value, showsMinus), unit), isNumeral: false };
}

/** A number as a mask or a padded format shows it. */
function display(tokens: FormatToken[], value: number, showsMinus: boolean): string | undefined {
  if (!(Math.abs(value) < 1e21)) return undefined;
  const point = tokens.findIndex(({ sign }) => sign === '.');
  const [before, after] = point < 0 ? [tokens, []] : [tokens.slice(0, point), tokens.slice(point + 1)];
  const places = Math.min(after.filter(isPlaceholder).length, MOST_PLACES);
  const exact = String(Math.abs(value));
  const isShort = !exact.includes('e') && (exact.split('.')[1] ?? '').length <= places;
  const [whole, fraction = ''] = (isShort ? exact : Math.abs(value).toFixed(places)).split('.');
  const shownFraction = point < 0 ? '' : `.${fillFraction(after, fraction.replace(/0+$/, ''))}`;
  return (value < 0 && showsMinus ? '-' : '') + fillWhole(before, whole === '0' ? '' : whole) + shownFraction;
}

/** Digits fill the placeholders from the right, and the first takes all that are left. */
function fillWhole(tokens: FormatToken[], digits: string): string {
  const first = tokens.findIndex(isPlaceholder);
  let [shown, left] = ['', digits];
  for (let at = tokens.length - 1; at >= 0; at--) {
    const { sign, text } = tokens[at];
    if (isPlaceholder(tokens[at])) {
      const taken = at === first ? left : left.slice(-1);
      left = left.slice(0, left.length - taken.length);
      shown = (taken || padding(sign!)) + shown;
    } else if (sign !== ',' || /\d/.test(left) || tokens.slice(0, at).some((each) => each.sign === '0')) {
      shown = (text ?? sign) + shown;
    }
  }
  return first < 0 ? shown + digits : shown;
}

function fillFraction(tokens: FormatToken[], digits: string): string {
  let next = 0;
  return tokens
    .map((token) =>
      isPlaceholder(token) ? (digits[next++] ?? padding(token.sign!)) : (token.text ?? token.sign),
    )
    .join('');
}

function padding(placeholder: string): string {
  return placeholder === '0' ? '0' : placeholder === '?' ? ' ' : '';
}

function isPlaceholder({ sign }: FormatToken): boolean {
  return sign !== undefined && PLACEHOLDER.test(sign);
}
