import { memoize, REMEMBERED_NOTATIONS } from '../memoize';

// The cent sign is left out: 50¢ is not 50.
const SYMBOL = /^(?:[A-Z]{1,2})?(?![¢￠])\p{Sc}$/u;

/** Whether `sign`, which holds no spaces, is a symbol such as `€` and `R$`, or a word of the locale such as `zł`. */
export function isCurrencySign(sign: string, locale: string): boolean {
  return SYMBOL.test(sign) || localSigns(locale).has(sign.replace(/\.$/, ''));
}

/** Of the three-letter codes only the region's own count, as others can be words: `2 CUP`, `3 TOP`. */
const localSigns = memoize(REMEMBERED_NOTATIONS, (locale: string) => {
  const { region } = new Intl.Locale(locale).maximize();
  const signs = new Set<string>();
  for (const currency of Intl.supportedValuesOf('currency')) {
    const parts = new Intl.NumberFormat(locale, { style: 'currency', currency }).formatToParts(1);
    const sign = parts.find((part) => part.type === 'currency')?.value ?? currency;
    if (sign !== currency) signs.add(sign.replace(/[\s\p{Cf}]/gu, '').replace(/\.$/, ''));
    if (currency.slice(0, 2) === region) signs.add(currency);
  }
  return signs;
});
