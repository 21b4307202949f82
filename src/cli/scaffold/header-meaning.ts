/** What a header says of digits that could be anything. */
export type Meaning = 'code' | 'money' | 'date' | undefined;

const NUMBER = '(?: ?(?:code|number|num|no|nr|nummer|id))?';
const CODE = new RegExp(
  '(?:(?:^|[^a-z])(?:(?:tele)?phone|telefon|mobile|tel|fax|zip|zipcode|post(?:al)? ?code|plz|isbn|ean|gtin|upc|barcode|' +
    'account|acct|acc|a/c|card|iban|bban|blz|bsb|aba|routing|sort ?code|bank|ssn|cusip|tax ?id|vat ?(?:id|number|no)|' +
    `compte|carte|cuenta|tarjeta|conto|conta)|konto|karten?|bankleitzahl|rekening|сч[её]та?|карты|口座番号)${NUMBER}[^\\p{L}]*$`,
  'iu',
);
const MONEY = new RegExp(
  '(?<![a-z])(?:(?:price|amount|amt|balance|cost|fee|charge|debit|credit|deposit|withdrawal|payment|commission|' +
    'salary|wage|revenue|refund|discount|subtotal|tax|prix|montant|solde|precio|importe|importo|prezzo|valor)s?|' +
    'vat|interest|proceeds|gross|net|paid|money (?:in|out)|usd|eur|gbp|chf|soll|haben|d[ée]bit|cr[ée]dit)(?![a-z])|' +
    'preis|betrag|saldo|umsatz|gebühr|kosten|kontostand|bedrag|prijs|belopp|kwota|сумма|цена|остаток|\\p{Sc}',
  'iu',
);
/** "Payment ID" and "Fee count" are no money. */
const NO_AMOUNT =
  /(?:(?<![a-z])(?:id|no|nr|num|number|code|ref|reference|type|count|qty|year|days|status)|#)[^a-z]*$/i;
const DATE = new RegExp(
  '(?<![a-z])(?:dates?|day|dt|dob|time|timestamp|created|updated|modified|posted|booked|settled|due|expiry|' +
    'expires|maturity|valuta|fecha|data|at)(?![a-z])|(?<!up|candi|man|vali)date$|datum|(?:ungs|geburts|werk)tag|wertstellung|дата|日',
  'iu',
);

/** A code is no quantity, even where this file has none with a leading zero. Money has cents, even where it has none. */
export function meaningOf(header: string): Meaning {
  const words = header.replace(/(?<=[a-z])(?=[A-Z])|_/g, ' ');
  if (CODE.test(words) && !/\b(?:balance|amount|saldo|paid)\b/i.test(words)) return 'code';
  if (DATE.test(words) && !/(?:amount|balance|price|total) (?:due|posted|settled)/i.test(words))
    return 'date';
  return MONEY.test(words) && !NO_AMOUNT.test(words) ? 'money' : undefined;
}
