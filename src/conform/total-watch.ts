import { type Doubt, doubtOf } from '../doubts';
import type { Cursor } from '../rows/cursor';
import { WAIT } from '../sequence/run';
import type { Blanks } from '../table/blanks';
import { cursorOn, type HeldRow } from '../table/header-row';
import type { TableReader } from '../table/table-reader';
import { totalLabelOf } from '../table/totals';

const MAX_FOOTER_ROWS = 20;
/** The other lines of a summary, which may be as full as a row of data. */
const SUMMARY =
  /^\s*(?:count|average|avg|mean|median|min(?:imum)?|max(?:imum)?|tax|vat|(?:closing |ending )?balance|printed|generated|exported|page|anzahl|mwst|saldo|tva)\b/i;

/** Doubts a row that is called a total, if only a footer comes between it and the end of its table. */
export class TotalWatch {
  /** What a look-ahead has found out about the row that comes next. */
  private answer: { doubt: Doubt | undefined } | undefined = undefined;

  constructor(
    private readonly table: TableReader,
    /** How many cells the first row of data fills; 0 until that row has come. */
    private usualFill = 0,
    /** The rows after the end of the input, where that is only a part of a file. */
    private readonly rowsBelow: readonly HeldRow[] = [],
  ) {}

  /** The doubt about the current row, if any. `WAIT` says that a look-ahead has begun, and the row will come again. */
  check(): Doubt | undefined | typeof WAIT {
    const { table, answer } = this;
    if (this.usualFill === 0) this.usualFill = table.blanks.countFilled(table.cursor);
    const label = table.totalLabel;
    if (label === undefined) return undefined;
    this.answer = undefined;
    if (answer) return answer.doubt;
    this.askWhetherLast(label);
    return WAIT;
  }

  private askWhetherLast(label: string): void {
    const { table } = this;
    const { tableIndex } = table;
    const footer = new Footer(table.blanks, this.usualFill);
    table.ask({
      see: (row) => table.tableIndex > tableIndex || footer.isEndedBy(row),
      conclude: (hasInputEnded) => {
        const endsInput = hasInputEnded && !this.rowsBelow.some((row) => footer.isEndedBy(cursorOn(row)));
        const isLast = endsInput || table.tableIndex > tableIndex;
        this.answer = { doubt: isLast ? doubtOf('total-row', { label }) : undefined };
      },
    });
  }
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
    const first = this.blanks.firstFilled(row);
    const isOfFooter =
      this.blanks.countFilled(row) * 2 <= this.usualFill ||
      totalLabelOf(row, first) !== undefined ||
      SUMMARY.test(String(row.cell(first)));
    return !isOfFooter || ++this.rowCount > MAX_FOOTER_ROWS;
  }
}
