import { type Cursor, plainCell } from '../rows/cursor';

/** Words that start the label of a total, in languages other than English. */
const OTHER_WORDS =
  'summe gesamt gesamtsumme gesamtbetrag gesamtergebnis insgesamt zwischensumme endsumme totale totali totaal ' +
  'eindtotaal subtotaal subtotale delsumma mezisoučet totalt totalsumma totaux totales totais razem ogółem łącznie celkem spolu összesen yhteensä ' +
  'toplam ukupno skupaj итого итог всего разом всього общо σύνολο jumlah المجموع الإجمالي סה"כ';
/** These words are names and places too, or are written without spaces, so they count only as the whole label. */
const LONE_WORDS = 'somme suma soma summa 合計 合计 総計 總計 总计 小計 小计 総合計 計 합계 총계 소계 รวม';
const PHRASES = ['i alt', 'genel toplam', 'tổng cộng', 'tổng', 'общий итог', 'общая сумма', 'suma całkowita'];

const [otherWords, loneWords] = [[...OTHER_WORDS.split(' '), ...PHRASES], LONE_WORDS.split(' ')];
const WORD_END = '(?![\\p{L}\\p{N}])';
const ENGLISH = new RegExp(`^(?:(?:grand |sub-? ?)?totals?|sum)${WORD_END}`, 'iu');
const OTHERS = new RegExp(
  `^(?:${otherWords.join('|')})${WORD_END}|^(?:${loneWords.join('|')})[\\s:：]*$|(?<![\\p{L}\\p{N}])(?:sub)?totals?[\\s:*]*$`,
  'iu',
);
const SUBTOTAL =
  /^(?:sub-? ?tota(?:ls?|le|al)|sous-total|zwischensumme|delsumma|mezisoučet|total for|小計|小计|소계)(?![\p{L}\p{N}])|[\p{L}\p{N}.)] (?:sub-?)?total[\s:*]*$/iu;
/** A label that says nothing but "total", in one word or two. */
const BARE_LABEL = new RegExp(`^(?:(?:grand|sub)[ -])?\\S+$|[:：]$|^(?:${PHRASES.join('|')})$`, 'i');
const MAX_LABEL_LENGTH = 200;

/** What the label of a total can be, start with or end with. */
export const TOTAL_LABELS = {
  whole: loneWords,
  starts: ['total', 'grand total', 'subtotal', 'sum', ...otherWords],
  ends: ['total', 'totals'],
};

/** The label of a row that is called a total. `index` is that of its first cell that is not blank. */
export function totalLabelOf(row: Cursor, index: number): string | undefined {
  const cell = row.cell(index);
  if (typeof cell !== 'string') return undefined;
  const label = cell.trim();
  if (ENGLISH.test(label)) return label;
  if (label.length > MAX_LABEL_LENGTH || !OTHERS.test(label)) return undefined;
  for (let at = index + 1; at < row.width; at++) {
    if (/\p{Nd}/u.test(String(plainCell(row.cell(at))))) return label;
  }
  return undefined;
}

/** Whether a total's label is that of a group, as `Subtotal` and `Fruit Total` are. */
export function isSubtotalLabel(label: string): boolean {
  return SUBTOTAL.test(label);
}

/** Whether a total's label can mean nothing else. A longer one, such as `Total Energies`, may be data. */
export function isBareLabel(label: string): boolean {
  return BARE_LABEL.test(label);
}
