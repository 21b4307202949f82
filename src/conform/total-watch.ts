import { type Doubt, doubtOf } from '../doubts';
import type { Plan } from '../plan/plan';
import type { Cursor } from '../rows/cursor';
import { WAIT } from '../sequence/run';
import type { Blanks } from '../table/blanks';
import { fitsTypes } from '../table/header-checks';
import { cursorOn, type HeldRow, nameOf } from '../table/header-row';
import type { TableReader } from '../table/table-reader';
import { isBareLabel, isSubtotalLabel, totalLabelOf } from '../table/totals';

const MAX_FOOTER_ROWS = 20;
/** How many longer labels are remembered. */
export const MAX_LABELS = 10_000;
/** The other lines of a summary, which may be as full as a row of data. */
const SUMMARY =
  /^\s*(?:count|average|avg|mean|median|min(?:imum)?|max(?:imum)?|tax|vat|(?:closing |ending )?balance|printed|generated|exported|page|anzahl|mwst|saldo|tva)\b/i;

const END_MARK = /^(?:end|eof|trailer|trl)\b/i;

/** What a run over the whole file would know of its totals on reaching a part of it. */
export interface TotalsContext {
  /** How many cells the first row of data fills, if that row is above the part. */
  readonly usualFill?: number;
  /** The longer labels of totals in the same table above the part. */
  readonly labelsAbove?: readonly string[];
  /** The rows that `skipLast` leaves out begin above the part. */
  readonly isInFooter?: boolean;
  /** As many rows of data below the part as show whether the table ends with it. */
  readonly rowsBelow?: readonly HeldRow[];
}

/**
 * Doubts a row that is called a total: as the table's total if only a footer follows it, and else as a subtotal. A longer
 * label that repeats in its table, such as `Total work`, is data.
 */
export class TotalWatch {
  /** What a look-ahead has found out about the row that comes next. */
  private answer: { doubt: Doubt | undefined } | undefined = undefined;
  /** How many cells the first row of data fills; 0 until that row has come. */
  private usualFill: number;
  private readonly rowsBelow: readonly HeldRow[];
  private seen: { tableIndex: number; labels: Set<string> };

  constructor(
    private readonly table: TableReader,
    /** The caller has said that a last row called a total is data. */
    private readonly endsWithData: boolean,
    { usualFill = 0, labelsAbove, rowsBelow = [] }: TotalsContext = {},
  ) {
    this.usualFill = usualFill;
    this.rowsBelow = rowsBelow;
    this.seen = { tableIndex: 0, labels: new Set(labelsAbove) };
  }

  /** The doubt about the current row, if any. `WAIT` says that a look-ahead has begun, and the row will come again. */
  check(): Doubt | undefined | typeof WAIT {
    const { table, answer } = this;
    const isFirst = this.usualFill === 0;
    if (isFirst) this.usualFill = table.blanks.countFilled(table.cursor);
    const label = table.totalLabel;
    if (label === undefined) return undefined;
    this.answer = undefined;
    if (answer) return answer.doubt;
    const isSubtotal = !isFirst && isSubtotalLabel(label);
    if (this.repeats(label) || (this.endsWithData && !isSubtotal)) return undefined;
    this.askWhatFollows(label, isSubtotal);
    return WAIT;
  }

  /** Once the input has ended, the doubt if the rows that `skipLast` has left out start with one that looks like data. */
  checkFooter(plan: Plan): Doubt | undefined {
    const { blanks, header } = this.table;
    const footer = this.table.footer.at(0);
    if (footer === undefined) return undefined;
    const row = cursorOn(footer);
    const first = blanks.firstFilled(row);
    // A row of data may lack a few of the cells that the first one has.
    const isFull = blanks.countFilled(row) * 4 >= (this.usualFill || (header?.filledCount ?? 1)) * 3;
    if (!isFull || isSummary(row, first) || END_MARK.test(String(row.cell(first)))) return undefined;
    const isHeader =
      footer.cells.filter((cell) => !blanks.isBlankCell(cell) && header?.names.includes(nameOf(cell)))
        .length > 1;
    return !isHeader && fitsTypes(plan, footer, header, blanks)
      ? doubtOf('skipped-data', {}, footer.line)
      : undefined;
  }

  private repeats(label: string): boolean {
    const { tableIndex } = this.table;
    if (tableIndex !== this.seen.tableIndex) this.seen = { tableIndex, labels: new Set() };
    const { labels } = this.seen;
    if (labels.has(label)) return true;
    // A copy, since a slice would keep its whole chunk alive.
    if (!isBareLabel(label) && labels.size < MAX_LABELS) labels.add(` ${label}`.slice(1));
    return false;
  }

  private askWhatFollows(label: string, isSubtotal: boolean): void {
    const { table } = this;
    const { tableIndex } = table;
    const footer = new Footer(table.blanks, this.usualFill);
    let isRepeated = false;
    const goesOn = (row: Cursor): boolean =>
      (isRepeated = !isBareLabel(label) && totalLabelOf(row, table.blanks.firstFilled(row)) === label) ||
      footer.isEndedBy(row);
    table.ask({
      see: (row) => table.tableIndex > tableIndex || goesOn(row),
      conclude: (hasInputEnded) => {
        const isLast =
          table.tableIndex > tableIndex ||
          (hasInputEnded && !this.rowsBelow.some((row) => goesOn(cursorOn(row))));
        const isDoubted = isLast ? !this.endsWithData : isSubtotal && !isRepeated;
        this.answer = {
          doubt: isDoubted ? doubtOf(isLast ? 'total-row' : 'subtotal', { label }) : undefined,
        };
      },
    });
  }
}

function isSummary(row: Cursor, firstFilled: number): boolean {
  return totalLabelOf(row, firstFilled) !== undefined || SUMMARY.test(String(row.cell(firstFilled)));
}

/** Follows the rows below one that is called a total, for as long as they look like a footer. */
export class Footer {
  private rowCount = 0;

  constructor(
    private readonly blanks: Blanks,
    /** How many cells the first row of data fills. */
    private readonly usualFill: number,
  ) {}

  /** Looks at the next row, and says whether it shows that the data goes on. */
  isEndedBy(row: Cursor): boolean {
    const isOfFooter =
      this.blanks.countFilled(row) * 2 <= this.usualFill || isSummary(row, this.blanks.firstFilled(row));
    return !isOfFooter || ++this.rowCount > MAX_FOOTER_ROWS;
  }
}
