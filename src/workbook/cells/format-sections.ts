import { currencyIn, debitOrCreditIn } from './units';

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

/** A piece of a section: one of the signs `0#?.,%`, `E+`, `/` and `General`, or text that is shown as it is. */
export type FormatToken = { sign: string; text?: undefined } | { sign?: undefined; text: string };

/** One of the parts between the semicolons of a number format. */
export interface FormatSection {
  tokens: FormatToken[];
  condition?: (value: number) => boolean;
  /** See `SheetCell.unit`. */
  unit?: string;
}

/** The sections of an Excel format code that are for numbers. */
export function formatSections(code: string): FormatSection[] {
  const sections: FormatSection[] = [{ tokens: [] }];
  for (const [whole, quoted, escaped, currency, comparison, bound] of code.matchAll(TOKEN)) {
    const section = sections.at(-1)!;
    const text = quoted ?? escaped ?? currency;
    if (currency?.trim()) section.unit = currency.trim();
    if (text !== undefined) section.tokens.push({ text });
    else if (comparison) section.condition = (value) => COMPARISONS[comparison](value, Number(bound));
    else if (whole === ';') sections.push({ tokens: [] });
    else if (whole.startsWith('_')) section.tokens.push({ text: ' ' });
    else if (/^([0#?.,%/@]|e[+-]|general)$/i.test(whole)) section.tokens.push({ sign: whole });
    else if (!/^[[*]./su.test(whole)) section.tokens.push({ text: whole });
  }
  if (sections.length > 1 && hasSign(sections.at(-1)!, /@/)) sections.pop();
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
export function hasSign({ tokens }: FormatSection, pattern: RegExp): boolean {
  return tokens.some(({ sign }) => sign !== undefined && pattern.test(sign));
}

/** Whether a section shows thousands or millions, by commas after its last digit. */
export function isScaled({ tokens }: FormatSection): boolean {
  return /[0#?],+(\.|[^0#?,]*$)/.test(tokens.map(({ sign }) => sign ?? '').join(''));
}

function addUnits(sections: FormatSection[]): void {
  const texts = sections.map(({ tokens }) =>
    tokens.map(({ sign, text }) => text ?? (sign === '.' ? sign : '0')).join(''),
  );
  // With a scale, Cr stands for crores.
  const sides = sections.map((section, at) => (isScaled(section) ? undefined : debitOrCreditIn(texts[at])));
  const onlyShowsSign = sections.length > 1 && sides[0] !== sides[1];
  sections.forEach((section, at) => {
    if (hasSign(section, /%/)) section.unit = '%';
    else section.unit = (onlyShowsSign ? undefined : sides[at]) ?? section.unit ?? currencyIn(texts[at]);
  });
}
