// Words of headers, set off by spaces. Case and accents do not count. `*` stands for the rest of a word, since
// many languages inflect or join words, and `_` for a gap that may be missing.

/** Words that can only name a day. */
export const DATE_WORDS =
  'date dates *datum* *dato datoen dat dt dob yyyymmdd fecha f_valor f_oper* tarih* *päivä *päivämäärä pvm *ungstag *lusstag ' +
  'handelstag geburtstag werktag *sdag *dagen wertstellung дата даты ημερομηνία tanggal ngày תאריך *تاريخ* วันที่* ' +
  '*日 *日期* *日付* *日時* *일자 *일시 *날짜 거래일';

/** Words that name a day unless an amount is named too, as in "Amount due". */
export const TIME_WORDS =
  'day time timestamp created updated modified posted booked settled settlement executed opened closed shipped ' +
  'ordered due expiry expires expiration maturity as_of valuta data fällig* échéance vencim* scadenza ' +
  'splatnost* *时间 *時間';

/** Words that name an amount even beside an account, as in "Account balance". */
export const AMOUNT_WORDS =
  '*price *prices *amount *amounts amt *balance *balances bal cost costs fee fees charge charges *commission* comm ' +
  'salary wage wages revenue subtotal proceeds paid limit money funds ' +
  '*preis* *betrag* *saldo* *umsatz* *gebühr* *kosten* kontostand *summe prix montant* solde frais ' +
  'precio* importe* monto importo prezzo preço valor comisión *bedrag* *prijs *belopp* *beløb* *beløp* pris *spris ' +
  'summa hinta kwota cena částka zůstatek zostatok objem suma összeg* egyenleg tutar* bakiye* fiyat* ücret* ' +
  'сумма сума цена ціна стоимость остаток залишок баланс комиссия ποσό υπόλοιπο τιμή số_tiền số_dư ' +
  'סכום יתרה *مبلغ* *رصيد* *سعر* *金額* *金额* *残高* *余额* *餘額* *単価* *单价* *価格* *价格* *手数料* *手续费* ' +
  '*料金* *금액* *잔액* *가격* *단가* *수수료*';

/** Words that name an amount unless an account is named too, as in "Credit card". */
export const MONEY_WORDS =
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
export const ACCOUNT_WORDS =
  'account acct acc a_c card last_4 iban bban bic swift blz bsb aba ifsc micr routing sort_code bank branch transit ' +
  'clearing* *konto *kontonr *kontonummer konta karte karten kartennr *kartennummer bankleitzahl kortnummer kortnr ' +
  'reg_nr compte carte banque guichet rib cuenta tarjeta banco sucursal clabe cbu conto carta abi cab conta cartão ' +
  'agência *rekening *rekeningnummer rachun* karty *účet účtu banky tili *tilinumero *számlaszám* hesap kart şube ' +
  'счёт счёта карта карты рахун* бик мфо λογαριασμ* tài_khoản חשבון *حساب* *口座* 店番* *支店* *カード番号* ' +
  '*銀行コード* *账号* *帐号* *帳號* *账户* *卡号* *卡號* *계좌* *카드번호*';

/** Words that name a code if they end the header, or if only a word for "number" follows. */
export const CODE_WORDS =
  'phone telephone telefon mobile tel fax zip post_code postal_code plz cep isbn ean gtin upc barcode sku ssn cusip ' +
  'wkn tax_id vat_id vat_number vat_no ref reference referenz viite kid ocr vs cpf cnpj siren siret nip инн кпп ' +
  'check_number check_no cheque chq slip kreditor debitor customer_no customer_number kundennummer kundennr artikelnummer artikelnr';

/** Words that end the header of an identifier or a kind, as in "Payment ID". */
export const ID_WORDS = 'id no nr nbr num number nummer code ref reference type method status rank year';

/** Words that name a count, as in "Total items". */
export const COUNT_WORDS =
  'count qty quantity items units orders transactions number_of no_of days age points anzahl menge stück* ' +
  'quantité cantidad quantità quantidade aantal antal ilość počet количество *数量*';
