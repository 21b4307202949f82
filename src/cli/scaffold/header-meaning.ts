import { CASE_CHANGE } from './names';

// Words of headers, set off by spaces. Case and accents do not count. `*` stands for the rest of a word, since
// many languages inflect or join words, and `_` for a gap that may be missing.

/** Words that can only name a day. */
const DATE_WORDS =
  'date dates *datum* *dato datoen dat dt dob yyyymmdd fecha f_valor f_oper* tarih* *päivä *päivämäärä pvm *ungstag *lusstag ' +
  'handelstag geburtstag werktag *sdag *dagen wertstellung дата даты ημερομηνία tanggal ngày תאריך *تاريخ* วันที่* ' +
  '*日 *日期* *日付* *日時* *일자 *일시 *날짜 거래일';

/** Words that name a day unless an amount is named too, as in "Amount due". */
const TIME_WORDS =
  'day time timestamp created updated modified posted booked settled settlement executed opened closed shipped ' +
  'ordered due expiry expires expiration maturity as_of valuta data fällig* échéance vencim* scadenza ' +
  'splatnost* *时间 *時間';

/** Words that name an amount even beside an account, as in "Account balance". */
const AMOUNT_WORDS =
  '*price *prices *amount *amounts amt *balance *balances bal cost costs fee fees charge charges *commission* comm ' +
  'salary wage wages revenue subtotal proceeds paid limit money funds ' +
  '*preis* *betrag* *saldo* *umsatz* *gebühr* *kosten* kontostand *summe prix montant* solde frais ' +
  'precio* importe* monto importo prezzo preço valor comisión *bedrag* *prijs *belopp* *beløb* *beløp* pris *spris ' +
  'summa hinta kwota cena částka zůstatek zostatok objem suma összeg* egyenleg tutar* bakiye* fiyat* ücret* ' +
  'сумма сума цена ціна стоимость остаток залишок баланс комиссия ποσό υπόλοιπο τιμή số_tiền số_dư ' +
  'סכום יתרה *مبلغ* *رصيد* *سعر* *金額* *金额* *残高* *余额* *餘額* *単価* *单价* *価格* *价格* *手数料* *手续费* ' +
  '*料金* *금액* *잔액* *가격* *단가* *수수료*';

/** Words that name an amount unless an account is named too, as in "Credit card". */
const MONEY_WORDS =
  'dr cr debit debits credit credits deposit deposits withdrawal withdrawals payment payments payout refund refunds ' +
  'discount discounts tax taxes vat gst interest gross net total sum shipping postage freight tip tips sales cash ' +
  'income expense expenses spent received inflow outflow profit loss gain pn_l p_l dividend dividends principal premium ' +
  'strike bid ask nav rate shares msrp rrp market_value total_value order_value book_value current_value ' +
  'usd eur euro euros euroa gbp chf cad aud pln czk sek nok dkk inr rub brl ' +
  'soll haben wert *swert warenwert netto brutto mw_st ust *steuer *kurs rabatt zinsen versand gesamt eingang ausgang ' +
  'gutschrift belastung einnahme* ausgabe* ttc ht tva remise cours cambio cargo cargos abono abonos debe haber débito ' +
  'crédito iva totale entrate uscite addebit* accredit* dare avere totaal btw debet kredit moms insättning* uttag ' +
  'wpływy wydatki obciążenia uznania borç alacak приход расход дебет кредит поступлени* списани* итого ндс ' +
  '*入金* *出金* *收入* *支出* *合計* *税* *입금* *출금*';

/** Words that name an account, a card or a bank wherever they stand. */
const ACCOUNT_WORDS =
  'account acct acc a_c card last_4 iban bban bic swift blz bsb aba ifsc micr routing sort_code bank branch transit ' +
  'clearing* *konto *kontonr *kontonummer konta karte karten kartennr *kartennummer bankleitzahl kortnummer kortnr ' +
  'reg_nr compte carte banque guichet rib cuenta tarjeta banco sucursal clabe cbu conto carta abi cab conta cartão ' +
  'agência *rekening *rekeningnummer rachun* karty *účet účtu banky tili *tilinumero *számlaszám* hesap kart şube ' +
  'счёт счёта карта карты рахун* бик мфо λογαριασμ* tài_khoản חשבון *حساب* *口座* 店番* *支店* *カード番号* ' +
  '*銀行コード* *账号* *帐号* *帳號* *账户* *卡号* *卡號* *계좌* *카드번호*';

/** Words that name a code if they end the header, or if only a word for "number" follows. */
const CODE_WORDS =
  'phone telephone telefon mobile tel fax zip post_code postal_code plz cep isbn ean gtin upc barcode sku ssn cusip ' +
  'wkn tax_id vat_id vat_number vat_no ref reference referenz viite kid ocr vs cpf cnpj siren siret nip инн кпп ' +
  'check_number check_no cheque chq slip kreditor debitor customer_no customer_number kundennummer kundennr artikelnummer artikelnr';

/** Words that end the header of an identifier or a kind, as in "Payment ID". */
const ID_WORDS = 'id no nr nbr num number nummer code ref reference type method status rank year';

/** Words that name a count, as in "Total items". */
const COUNT_WORDS =
  'count qty quantity items units orders transactions number_of no_of days age points anzahl menge stück* ' +
  'quantité cantidad quantità quantidade aantal antal ilość počet количество *数量*';

const MAX_HEADER_LENGTH = 200;
const ID = `(?:${patternOf(ID_WORDS)})`;
const [DATE, TIME, AMOUNT, MONEY, COUNT] = [
  DATE_WORDS,
  TIME_WORDS,
  AMOUNT_WORDS,
  MONEY_WORDS,
  COUNT_WORDS,
].map((list) => new RegExp(` (?:${patternOf(list)}) `, 'u'));
const ACCOUNT = new RegExp(` (?:${patternOf(ACCOUNT_WORDS)})${ID}? `, 'u');
const CODE = new RegExp(` (?:${patternOf(CODE_WORDS)}) ?${ID}?[ \\d]*$`, 'u');
const ENDS_WITH_ID = new RegExp(` ${ID}[ \\d]*$`, 'u');
/** Capitals hide where words end, as in `TRADEDATE` and `POSTDT`. */
const JOINED_DATE = /(?<!up|candi|man|vali)date |[^ ]{3}(?<!sta)dt /;
/** In English and German the last word leads: a "Fee account" is an account, and a "Card total" an amount. */
const ENDS_WITH_ACCOUNT = /(?: account| acct| card|konto) $/;
const ENDS_WITH_SUM = / (?:total|(?:account|card) value|payments?|deposits?|sales|interest) $/;
const ENDS_WITH_COUNT = / (?:count|qty|quantity|days) $/;
const SAYS_WHEN = / (?:at|on|data) $|^ data /;

/** What a header says of digits that could be anything. */
export type Meaning = 'code' | 'money' | 'date' | 'count' | undefined;

/**
 * A code is no quantity, even where this file has none with a leading zero. Money has cents, even where it has none.
 * `fitsDates` says that the digits would do as dates, which settles a header such as "Payment due".
 */
export function meaningOf(header: string, fitsDates: boolean): Meaning {
  const text = wordsOf(header);
  const isId = ENDS_WITH_ID.test(text) || /#\s*$/.test(header);
  const isCode = ACCOUNT.test(text) || CODE.test(text);
  const isMoney = MONEY.test(text) || /\p{Sc}/u.test(header);
  if (isCode && (isId || (ENDS_WITH_ACCOUNT.test(text) && !/balance|amount|saldo|paid/.test(text))))
    return 'code';
  if ((AMOUNT.test(text) || isMoney) && / to date /.test(text)) return 'money';
  if (DATE.test(text) || JOINED_DATE.test(text) || (fitsDates && SAYS_WHEN.test(text))) return 'date';
  if (isId || ENDS_WITH_COUNT.test(text)) return 'count';
  if (AMOUNT.test(text) || ENDS_WITH_SUM.test(text) || / total due /.test(text)) return 'money';
  if (COUNT.test(text)) return 'count';
  if (TIME.test(text) && (fitsDates || !isMoney)) return 'date';
  if (isCode) return 'code';
  return isMoney ? 'money' : undefined;
}

/** The words of a header, each with a space on both sides. */
function wordsOf(header: string): string {
  const text = folded(header.slice(0, MAX_HEADER_LENGTH).replace(CASE_CHANGE, ' '));
  return ` ${(text.match(/[\p{L}\p{M}]+|\d+/gu) ?? []).join(' ')} `;
}

function patternOf(list: string): string {
  return folded(list).replaceAll(' ', '|').replaceAll('*', '[^ ]*').replaceAll('_', ' ?');
}

function folded(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC');
}
