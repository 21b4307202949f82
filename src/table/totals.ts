import { plainCell } from '../rows/cells';
import type { Cursor } from '../rows/cursor';
import type { Blanks } from './blanks';

/** Words that start the label of a total, in languages other than English. */
const OTHER_WORDS =
  'summe gesamt gesamtsumme gesamtbetrag gesamtergebnis insgesamt zwischensumme endsumme totale totali totaal ' +
  'eindtotaal totalt totalsumma totaux totales totais razem ogółem łącznie celkem spolu összesen yhteensä ' +
  'toplam ukupno skupaj итого итог всего разом всього общо σύνολο jumlah المجموع الإجمالي סה"כ';
/** These are names and places too, or are written without spaces, so they count only as the whole label. */
const LONE_WORDS = 'somme suma soma summa 合計 合计 総計 總計 总计 小計 小计 総合計 計 합계 총계 소계 รวม';
const PHRASES = ['i alt', 'genel toplam', 'tổng cộng', 'tổng', 'общий итог', 'общая сумма', 'suma całkowita'];

const [otherWords, loneWords] = [[...OTHER_WORDS.split(' '), ...PHRASES], LONE_WORDS.split(' ')];
const WORD_END = '(?![\\p{L}\\p{N}])';
const ENGLISH = new RegExp(`^(?:(?:grand |sub-? ?)?totals?|sum)${WORD_END}`, 'iu');
const OTHERS = new RegExp(
  `^(?:${otherWords.join('|')})${WORD_END}|^(?:${loneWords.join('|')})[\\s:：]*$|(?<![\\p{L}\\p{N}])(?:sub)?totals?[\\s:*]*$`,
  'iu',
);
/** The other lines of a summary, which may be as full as a row of data. */
const SUMMARY =
  /^\s*(?:count|average|avg|mean|median|min(?:imum)?|max(?:imum)?|tax|vat|(?:closing |ending )?balance|printed|generated|exported|page|anzahl|mwst|saldo|tva)\b/i;
const LONGEST_LABEL = 200;
const MOST_FOOTER_ROWS = 20;

/** How the label of a total can start and end. */
export const TOTAL_STARTS = ['total', 'grand', 'sub', 'sum', ...otherWords, ...loneWords];
export const TOTAL_ENDS = ['total', 'totals', ':', '*'];

/** The label of a row that is called a total. `index` is that of its first cell that is not blank. */
export function totalLabel(row: Cursor, index: number): string | undefined {
  const cell = row.cell(index);
  if (typeof cell !== 'string') return undefined;
  const label = cell.trim();
  if (ENGLISH.test(label)) return label;
  if (label.length > LONGEST_LABEL || !OTHERS.test(label)) return undefined;
  for (let at = index + 1; at < row.width; at++) {
    if (/\p{Nd}/u.test(String(plainCell(row.cell(at))))) return label;
  }
  return undefined;
}

/** Follows the rows below one that is called a total. It is taken for one if only a footer comes after it. */
export class FooterWatch {
  /** Whether no row of data has come. */
  isFooter = true;
  private count = 0;

  constructor(
    private readonly blanks: Blanks,
    /** How many cells the first row of data fills. */
    private readonly usualFill: number,
  ) {}

  /** Looks at the next row, and says whether that settles it. */
  see(row: Cursor): boolean {
    const filled = this.blanks.countFilled(row);
    const first = this.blanks.firstFilled(row);
    const isOfFooter =
      filled * 2 <= this.usualFill ||
      totalLabel(row, first) !== undefined ||
      SUMMARY.test(String(row.cell(first)));
    if (!isOfFooter || ++this.count > MOST_FOOTER_ROWS) this.isFooter = false;
    return !this.isFooter;
  }
}
