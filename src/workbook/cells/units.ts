const CURRENCY_SIGN = /[A-Z]{0,3}\p{Sc}/u;
/** Currencies that are written in letters, as spreadsheet programs offer them. */
const CURRENCY_WORD =
  /(?<!\p{L})(?:kr\.?|Kr\.?|zł|Kč|Ft|lei|лв\.?|руб\.?|р\.|грн\.?|S?Fr\.|Rs\.?|Rp|RM|TL|R|円|元)(?!\p{L})/u;
const THREE_CAPITALS = /(?<!\p{L})[A-Z]{3}(?!\p{L})/u;
/** Codes of currencies that on a sheet nearly always mean something else. */
const FALSE_CODES = new Set(['KGS', 'ALL', 'TOP', 'CUP']);
const DEBIT_OR_CREDIT = /(?<!\p{L})([DC])r(?!\p{L})/iu;

let currencyCodes: Set<string> | undefined;

/** The currency sign or code in the text that is shown around a number. */
export function currencyIn(text: string): string | undefined {
  const sign = (CURRENCY_SIGN.exec(text) ?? CURRENCY_WORD.exec(text))?.[0];
  const code = THREE_CAPITALS.exec(text)?.[0];
  if (sign || !code || FALSE_CODES.has(code)) return sign;
  return (currencyCodes ??= new Set(Intl.supportedValuesOf('currency'))).has(code) ? code : undefined;
}

/** `Dr` or `Cr`, if the text that is shown around a number has one. */
export function debitOrCreditIn(text: string): string | undefined {
  const initial = DEBIT_OR_CREDIT.exec(text)?.[1];
  return initial && `${initial.toUpperCase()}r`;
}
