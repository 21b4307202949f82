import { memoize, REMEMBERED_NOTATIONS } from '../memoize';

// Cents and multipliers are left out: 50¢ is not 50, and 5 M€ is not 5.
const SYMBOL = /^(?:(?![¢￠])\p{Sc}|(?:A|AU|C|CA|HK|MX|NT|NZ|R|S|US)\$)$/u;
// What Excel writes and Intl does not. In Japanese and Korean code pages, the currency sign has the backslash's byte.
const CUSTOMARY_SIGNS = new Map([
  ['ja', ['円', '\\']],
  ['ko', ['원', '\\']],
  ['zh', ['元']],
  ['ru', ['р', 'руб']],
]);

/** Whether `sign`, which holds no spaces, is a symbol such as `€` and `R$`, or a word of the locale such as `zł`. */
export function isCurrencySign(sign: string, locale: string): boolean {
  return SYMBOL.test(sign) || localSigns(locale).has(sign.replace(/\.$/, ''));
}

/** Of the three-letter codes only EUR and the region's own count, as others can be words: `2 CUP`, `3 TOP`. */
const localSigns = memoize(REMEMBERED_NOTATIONS, (locale: string) => {
  const { language, region } = new Intl.Locale(locale).maximize();
  const signs = new Set(['EUR', ...(CUSTOMARY_SIGNS.get(language) ?? [])]);
  for (const currency of Intl.supportedValuesOf('currency')) {
    const parts = new Intl.NumberFormat(locale, { style: 'currency', currency }).formatToParts(1);
    const sign = parts.find((part) => part.type === 'currency')?.value ?? currency;
    if (sign !== currency) signs.add(sign.replace(/[\s\p{Cf}]/gu, '').replace(/\.$/, ''));
    if (currency.slice(0, 2) === region) signs.add(currency);
  }
  return signs;
});
