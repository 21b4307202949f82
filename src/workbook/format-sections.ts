import type { SheetCell } from '../convert/sheet-cell';
import { amountCell, currencyIn, debitOrCreditIn, groupedCell, numberCell, percentCell } from './cells';

const TOKEN =
  /"([^"]*)"?|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[(<=|>=|<>|[<>=])\s*(-?[\d.]+)\]|\[[^\]]*\]|[_*].|general|e[+-]|./gisu;
const COMPARISONS: Record<string, (value: number, bound: number) => boolean> = {
  '<': (value, bound) => value < bound,
  '<=': (value, bound) => value <= bound,
  '>': (value, bound) => value > bound,
  '>=': (value, bound) => value >= bound,
  '=': (value, bound) => value === bound,
  '<>': (value, bound) => value !== bound,
};

const MAX_PLACES = 30;
const PLACEHOLDER = /[0#?]/;

/** A piece of a section: one of the signs `0#?.,%`, `E+`, `/` and `General`, or text that is shown as it is. */
type FormatToken = { sign: string; text?: undefined } | { sign?: undefined; text: string };

/** One of the parts between the semicolons of a number format. */
interface FormatSection {
  /** As the format spells it. */
  source: string;
  tokens: FormatToken[];
  condition?: (value: number) => boolean;
  /** See `SheetCell.unit`. */
  unit?: string;
}

/** The sections of an Excel format code that are for numbers. */
export function formatSections(code: string): FormatSection[] {
  const sections: FormatSection[] = [{ source: '', tokens: [] }];
  for (const [whole, quoted, escaped, currency, comparison, bound] of code.matchAll(TOKEN)) {
    const section = sections[sections.length - 1];
    if (whole !== ';') section.source += whole;
    const text = quoted ?? escaped ?? currency;
    if (currency?.trim()) section.unit = currency.trim();
    if (text !== undefined) section.tokens.push({ text });
    else if (comparison) section.condition = (value) => COMPARISONS[comparison](value, Number(bound));
    else if (whole === ';') sections.push({ source: '', tokens: [] });
    else if (whole.startsWith('_')) section.tokens.push({ text: ' ' });
    else if (/^([0#?.,%/@]|e[+-]|general)$/i.test(whole)) section.tokens.push({ sign: whole });
    else if (!/^[[*]./su.test(whole)) section.tokens.push({ text: whole });
  }
  if (sections.length > 1 && hasSign(sections[sections.length - 1], /@/)) sections.pop();
  sections.splice(3);
  addUnits(sections);
  return sections;
}

/** The position of the section that shows this number. */
export function sectionIndex(sections: FormatSection[], value: number): number {
  const { length } = sections;
  if (length === 1) return 0;
  const [first, second] = [sections[0].condition, sections[1].condition];
  if (first ? first(value) : value > 0 || (value === 0 && length === 2)) return 0;
  return length === 2 || (second ? second(value) : value < 0) ? 1 : 2;
}

/** Whether a section has such a sign. */
function hasSign({ tokens }: FormatSection, pattern: RegExp): boolean {
  return tokens.some(({ sign }) => sign !== undefined && pattern.test(sign));
}

/** Whether a section shows thousands or millions, by commas after its last digit. */
function isScaled({ tokens }: FormatSection): boolean {
  return /[0#?],+(\.|[^0#?,]*$)/.test(tokens.map(({ sign }) => sign ?? '').join(''));
}

function addUnits(sections: FormatSection[]): void {
  const texts = sections.map(({ tokens }) =>
    tokens.map(({ sign, text }) => text ?? (sign === '.' ? sign : '0')).join(''),
  );
  // In a scaled format, Cr means crores and not credit.
  const sides = sections.map((section, at) => (isScaled(section) ? undefined : debitOrCreditIn(texts[at])));
  const onlyShowsSign = sections.length > 1 && sides[0] !== sides[1];
  sections.forEach((section, at) => {
    if (hasSign(section, /%/)) section.unit = '%';
    else section.unit = (onlyShowsSign ? undefined : sides[at]) ?? section.unit ?? currencyIn(texts[at]);
  });
}

/** Makes the cells of the numbers that one section of a format shows. */
interface SectionReader {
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
  // Scientific, fractional, scaled and text formats show another number, or add no digits to it.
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
    const isGrouped = places === 0 && unit === undefined && signs.includes(',');
    return { read: isGrouped ? groupedCell : (value) => amountCell(value, places, unit), isNumeral: true };
  }
  return { read: (value) => numberCell(value, display(tokens, value, showsMinus), unit), isNumeral: false };
}

/** A number as a mask or a padded format shows it. */
function display(tokens: FormatToken[], value: number, showsMinus: boolean): string | undefined {
  if (!(Math.abs(value) < 1e21)) return undefined;
  const point = tokens.findIndex(({ sign }) => sign === '.');
  const [before, after] = point < 0 ? [tokens, []] : [tokens.slice(0, point), tokens.slice(point + 1)];
  const places = Math.min(after.filter(isPlaceholder).length, MAX_PLACES);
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
      shown = (taken || padding(tokens[at])) + shown;
    } else if (sign !== ',' || /\d/.test(left) || tokens.slice(0, at).some((each) => each.sign === '0')) {
      shown = (text ?? sign) + shown;
    }
  }
  return first < 0 ? shown + digits : shown;
}

function fillFraction(tokens: FormatToken[], digits: string): string {
  let next = 0;
  return tokens
    .map((token) => (isPlaceholder(token) ? (digits[next++] ?? padding(token)) : (token.text ?? token.sign)))
    .join('');
}

/** What a placeholder shows where it has no digit. */
function padding({ sign }: FormatToken): string {
  return sign === '0' ? '0' : sign === '?' ? ' ' : '';
}

function isPlaceholder({ sign }: FormatToken): boolean {
  return sign !== undefined && PLACEHOLDER.test(sign);
}
