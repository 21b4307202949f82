import iconv from 'iconv-lite';
import { Column, conform, readRows } from '../../src';

class Order {
  @Column('Item') item!: string;
  @Column('Count', { type: 'integer' }) count!: number;
  @Column('Price', { type: 'decimal' }) price!: string;
  @Column('Balance') balance!: number;
  @Column('Rate', { format: 'percent' }) rate!: number;
  @Column('Ordered', { type: 'isoDate' }) ordered!: string;
  @Column('Due', { type: 'isoDate' }) due!: string;
  @Column('Sent') sent!: Date;
  @Column('Paid') paid!: boolean;
}

const HEADER = 'Item,Count,Price,Balance,Rate,Ordered,Due,Sent,Paid';
// prettier-ignore
const FILES = [
  ['the United States', 'windows-1252', ['Café table', 'Crème brûlée set'], [
    HEADER,
    '@,"1,200","$1,234.50 ","(1,204.50)",7.5%,5/2/2024,"March 3, 2024",5/2/2024 2:30 PM,TRUE',
    '@,3,$7.25 ,12,19%,5/25/2024,"August 1, 2024",6/1/2024 8:05 AM,FALSE',
  ]],
  ['Germany', 'windows-1252', ['Größe für Türen', 'Müller & Söhne'], [
    HEADER.replaceAll(',', ';'),
    '@;1.200;1.234,50 €;1.204,50-;7,5%;02.05.2024;3. März 2024;02.05.2024 14:30;WAHR',
    '@;3;7,25 €;12;19%;25.05.2024;1. August 2024;01.06.2024 08:05;FALSCH',
  ]],
  ['France', 'windows-1252', ['Chaise à côté', 'Crème brûlée'], [
    HEADER.replaceAll(',', ';'),
    '@;1\xa0200;1\xa0234,50 €;-1\xa0204,50;7,5%;02/05/2024;3 mars 2024;02/05/2024 14:30;VRAI',
    '@;3;7,25 €;12;19%;25/05/2024;1 août 2024;01/06/2024 08:05;FAUX',
  ]],
  ['Russia', 'windows-1251', ['Письменный стол', 'Набор посуды'], [
    HEADER.replaceAll(',', ';'),
    '@;1\xa0200;1\xa0234,50р.;-1\xa0204,50;7,5%;02.05.2024;3 марта 2024 г.;02.05.2024 14:30;ИСТИНА',
    '@;3;7,25р.;12;19%;25.05.2024;1 августа 2024 г.;01.06.2024 8:05;ЛОЖЬ',
  ]],
  ['Japan', 'shift_jis', ['木製のテーブル', '食器のセット'], [
    HEADER,
    '@,"1,200","\\1,234.50","-1,204.50",7.5%,2024/5/2,2024年3月3日,2024/5/2 14:30,TRUE',
    '@,3,\\7.25,12,19%,2024/5/25,2024年8月1日,2024/6/1 8:05,FALSE',
  ]],
] as const;

it.each(FILES)('one model reads a table as Excel saves it in %s', async (_, encoding, items, lines) => {
  const text = lines.map((line, index) => `${line.replace('@', items[index - 1])}\r\n`).join('');
  const rows = readRows(iconv.encode(text, encoding), { encoding: 'auto' });
  const options = { locale: 'auto', strict: true, onWarning: () => {} };
  const { records, errors, warnings } = await conform(Order, rows, options).collect();
  expect(errors).toEqual([]);
  expect(warnings.map(({ code }) => code)).toEqual(['guessed-encoding']);
  // prettier-ignore
  expect(records).toEqual([
    { item: items[0], count: 1200, price: '1234.50', balance: -1204.5, rate: 0.075, ordered: '2024-05-02',
      due: '2024-03-03', sent: new Date('2024-05-02T14:30Z'), paid: true },
    { item: items[1], count: 3, price: '7.25', balance: 12, rate: 0.19, ordered: '2024-05-25',
      due: '2024-08-01', sent: new Date('2024-06-01T08:05Z'), paid: false },
  ]);
});
