// A survey tells notations apart, and not countries. Each is named by a locale that writes it.

/** One locale for each common way to group digits, by decimal mark. */
export const POINT_LOCALES: readonly string[] = ['en-US', 'en-IN', 'de-CH'];
export const COMMA_LOCALES: readonly string[] = ['de-DE', 'fr-FR'];

/** The two orders of `02/05/2024`. */
export const DAY_FIRST = 'en-GB';
export const MONTH_FIRST = 'en-US';

/** What has two notations that read some cells differently: `1,234` and `02/05/2024`. */
export type NotationKind = 'number' | 'date';

/** For each kind, the locales of each of its two notations. */
export const NOTATIONS: Record<NotationKind, readonly (readonly string[])[]> = {
  number: [POINT_LOCALES, COMMA_LOCALES],
  date: [[DAY_FIRST], [MONTH_FIRST]],
};

/** The first of these locales, if all are of one notation. No majority decides. */
export function agreedLocale(kind: NotationKind, locales: readonly string[]): string | undefined {
  return NOTATIONS[kind].some((group) => locales.every((locale) => group.includes(locale)))
    ? locales[0]
    : undefined;
}

/** The languages, beside English, whose months are known. No word has two meanings among them. */
export const LANGUAGES: readonly string[] = [
  ...['de-DE', 'fr-FR', 'ru-RU', 'es-ES', 'it-IT', 'pt-BR', 'nl-NL', 'pl-PL'],
  ...['cs-CZ', 'sv-SE', 'da-DK', 'nb-NO', 'fi-FI', 'tr-TR', 'uk-UA'],
];

/** A number with a mark that may set off decimals or thousands, in any script. */
export const HAS_MARK = /\p{Nd}[.,٫٬，．]|[.,٫，．]\p{Nd}/u;

/** A date of numbers that ends with its year, so that the day or the month may come first. */
export const YEAR_LAST = /^\d\d? ?[-/.] ?\d\d? ?[-/.]/;

// Only what can be nothing but money: `Ft`, `F` and `CUP` are also units. Shift JIS has its yen sign at the backslash.
const CODES =
  'USD|EUR|GBP|CHF|JPY|CNY|RUB|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|UAH|KRW|SGD|HKD';
const CURRENCY_WORD = new RegExp(
  String.raw`(?<!\p{L})(?:${CODES}|zł|Kč|(?:kr|руб|р|грн)\.?|円|元|원)(?!\p{L})|(?<=^[-(]?)\\`,
  'u',
);

/** The text with a currency's code or word replaced by `¤`, a sign that every locale allows. */
export function withPlainCurrency(text: string): string {
  return text.replace(CURRENCY_WORD, '¤');
}
