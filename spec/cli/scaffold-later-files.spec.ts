import { readWith, scaffolded, sourceFor } from './support/scaffolded';

/** What the class scaffolded from one row makes of the last cell of another. */
async function later(header: string, first: string, next: string) {
  const source = await sourceFor(`${header}\n${first}\n`, ['--skip-first']);
  const [record] = await readWith(source, `${header}\n${next}\n`);
  return Object.values(record).at(-1);
}

const list = (headers: string) => headers.trim().split(/,\s+/);

describe('a scaffolded class, on a later file,', () => {
  it.each(
    list(`Total, Taxes, Shipping, UNITPRICE, IBCommission, Market Value, FifoPnlRealized, Day Gain, Cash on hand,
      Card Total, Bank Charges, Amount due, Interest year to date, Shares, MwSt, Netto, Solde du compte, Frais, Monto,
      Částka, Beløb, Bakiye, Комиссия, ΠΟΣΟ, 差引残高, 余额, 출금액`),
  )('takes cents under %j', async (header) => {
    expect(await later(`item,${header}`, 'bolt,12', 'bolt,12.50')).toBe(12.5);
  });

  it.each(
    list(`ACCT_NBR, CARDNUMBER, Card Last4, Credit Card, Fee Account, Gebührenkonto, Branch, Check Number, Check or Slip #,
      Kreditor, Lineitem sku,
      Code banque, Cuenta destino, Agência, Numer rachunku, Protiúčet, Clearingnummer, Saajan tilinumero, Hesap No,
      Счёт получателя, БИК, 店番, 对方账号, 계좌번호`),
  )('keeps a leading zero under %j', async (header) => {
    expect(await later(`item,${header}`, 'bolt,1234', 'bolt,0123')).toBe('0123');
  });

  it.each(list('Total Items, Number of cards, Fee count, Tax year, Mobile users, Stadt, Day'))(
    'has kept whole numbers under %j',
    async (header) => {
      expect(await sourceFor(`item,${header}\nbolt,12\n`)).toContain("type: 'integer'");
    },
  );

  it('takes cents in a dated column that went below zero, unless it is a count', async () => {
    expect(await later('day,Movement', '2024-03-15,-45', '2024-03-16,7.25')).toBe(7.25);
    expect(await sourceFor('day,Qty\n2024-03-15,-45\n')).toContain("type: 'integer'");
  });

  it.each<[string, string, string, unknown]>([
    ['Text;Uscite', 'a;3-', 'a;3,50-', -3.5],
    ['Text;Other', 'a;12 €', 'a;12,50 €', '12.50'],
    ['Text;Satz', 'a;19 %', 'a;5,5 %', 0.055],
    ['Poids;Débit;Solde', '0,5;1 200,50;12', '1;1;2 400,50', 2400.5],
  ])('has not guessed the wrong notation for %j', async (header, first, next, value) => {
    expect(await later(header, first, next)).toBe(value);
  });
});

describe('scaffold, on bare digits,', () => {
  it.each(
    list(
      'POSTDT, Payment due, Paid on, Buch.dat., F. Valor, Échéance, İşlem Tarihi, Bokföringsdag, Kirjauspäivä, 거래일자',
    ),
  )('finds days under %j', async (header) => {
    expect(await later(`item,${header}`, 'bolt,20240315', 'bolt,20240401')).toBe('2024-04-01');
  });

  it.each<[string, unknown]>([
    ['22052023', '2023-05-22'],
    ['05222023', '2023-05-22'],
    ['20230522;093015', new Date('2023-05-22T09:30:15Z')],
    ['20230522 09:30:15', new Date('2023-05-22T09:30:15Z')],
  ])('reads the date %j', async (cell, date) => {
    expect((await scaffolded(`item,date\nbolt,${cell}\n`)).records).toEqual([{ item: 'bolt', date }]);
  });

  it.each([
    [['11122023'], 'is ambiguous'],
    [['240315'], "'yyMMdd'"],
    [['20240315', '20241345'], '"20241345" on line 3'],
  ])('keeps the dates %j as text, and says %j', async (cells, comment) => {
    const { records, comments } = await scaffolded(
      `item,date\n${cells.map((cell) => `bolt,${cell}\n`).join('')}`,
    );
    expect(records.map(({ date }) => date)).toEqual(cells);
    expect(comments).toContain(comment);
  });

  it('takes zeros for padding only in an amount with a fraction or a sign', async () => {
    const { records } = await scaffolded('Fee,Amount,Debit,Section\n01.25,-00100,00100,01.25\n');
    expect(records).toEqual([{ fee: 1.25, amount: -100, debit: '00100', section: '01.25' }]);
  });
});
