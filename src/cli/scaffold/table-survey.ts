import type { Doubt } from '../../doubts';
import { HeaderError } from '../../errors';
import { cellsOf } from '../../rows/cells';
import type { Cursor } from '../../rows/cursor';
import { ListCursor } from '../../rows/list-cursor';
import { type Findings, SEARCHED_ROWS } from '../../rows/source';
import { Blanks } from '../../table/blanks';
import { findHeader, keptRow, type KeptRow } from '../../table/detect-header';
import { HeaderRepeats } from '../../table/header-repeats';
import { HeaderRow, HeaderWindow } from '../../table/header-row';
import { totalLabel } from '../../table/totals';
import type { Call } from '../parse-call';
import { skipIfOf } from '../skip-if';
import { type ColumnSurvey, columnSurveys } from './column-survey';
import { filledCells, isFooter, startsAnotherTable, type TableRow } from './table-end';

const MOST_FOOTER_ROWS = 21;

/** All that one pass over a file has shown. */
export interface Surveyed {
  readonly survey: TableSurvey;
  readonly found: Findings;
  /** What the reader was not sure of. */
  readonly doubts: readonly Doubt[];
}

/** Goes once through a file's rows, by the rules of `conform`, and keeps no more than the first and the last few. */
export class TableSurvey {
  readonly columns: ColumnSurvey[] = [];
  /** `undefined` if no row and no flag names the columns. */
  header: HeaderRow | undefined;
  /** The rows above the header that are not blank. */
  titles: HeaderRow[] = [];
  /** How many rows stand above the header, blank ones included. */
  rowsAboveHeader = 0;
  rowCount = 0;
  /** How many cells the first row of data fills. */
  usualFill = 0;
  /** The first line with a filled cell beyond the header. */
  wideLine: number | undefined;
  /** The first line with more cells than the header and the first row of data, if only blank ones. */
  paddedLine: number | undefined;
  /** The first of the rows with the fewest cells. */
  shortest: { line: number; width: number } | undefined;
  /** The line of the first error cell for each of a sheet's errors, such as `#N/A`. */
  readonly sheetErrors = new Map<string, number>();
  /** The positions with text that may be one of `sheetErrors`. */
  readonly withErrorText = new Set<number>();
  /** One of the last rows of data, if it starts like a total. */
  likeTotal: TableRow | undefined;
  /** The first of the totals and notes that end the table. */
  footer: TableRow | undefined;
  /** The header of a table below this one. */
  nextTable: TableRow | undefined;
  /** How many rows that are not blank follow the table's data. */
  rowsBelow = 0;
  private readonly blanks: Blanks;
  private readonly startColumn: () => ColumnSurvey;
  private readonly isSkipped: ((cells: string[]) => boolean) | undefined;
  private readonly cursor = new ListCursor();
  private repeats: HeaderRepeats | undefined;
  private rowsSeen = 0;
  private lastRowsAbove = 0;
  private firstWidth: number | undefined;
  /** Holds the first rows until the header is known. */
  private sample: KeptRow[] | undefined = [];
  /** Holds the rows that may turn out to be the last. `skipLast` counts those that are left out, too. */
  private readonly last: (TableRow & { isLeftOut: boolean })[] = [];

  constructor(
    private readonly options: Call['conform'],
    private readonly hasNoHeader: boolean,
  ) {
    const { nullValues, locale, timeZone, skipIf } = options;
    this.blanks = new Blanks(nullValues);
    this.startColumn = columnSurveys({ locale: locale === 'auto' ? undefined : locale, timeZone });
    this.isSkipped = skipIf && skipIfOf(skipIf);
  }

  /** Looks at the cursor's row. */
  see(cursor: Cursor): void {
    const rowsAbove = this.rowsSeen++;
    if (rowsAbove < (this.options.skipRows ?? 0) || this.blanks.firstFilled(cursor) < 0) return;
    const row = keptRow(cursor, rowsAbove, (cell) => this.blanks.isBlank(cell));
    if (!this.sample) this.seeBelowHeader(row);
    else if (this.sample.push(row) === SEARCHED_ROWS) this.settleHeader();
  }

  /** Ends the survey, after the last row. A given `skipLast` says where the table ends. */
  finish(): void {
    this.settleHeader();
    const { last, options } = this;
    const end = Math.max(0, last.length - (options.skipLast ?? 0));
    for (const [index, row] of last.slice(0, end).entries()) {
      const rest = last.slice(index).filter(({ isLeftOut }) => !isLeftOut);
      if (options.skipLast === undefined && !row.isLeftOut && this.rowCount > 0 && isFooter(rest, this)) {
        this.footer = row;
        this.rowsBelow += last.length - index;
        return;
      }
      if (!row.isLeftOut) this.seeData(row);
    }
  }

  /** The survey of the column at a position. */
  column(position: number): ColumnSurvey {
    while (this.columns.length <= position) this.columns.push(this.startColumn());
    return this.columns[position];
  }

  private settleHeader(): void {
    const { sample } = this;
    this.sample = undefined;
    if (!sample?.length) return;
    const { skipFirst, headers, headerRows } = this.options;
    const height = headerRows ?? 1;
    const isFirst = skipFirst || (headers && headerRows !== undefined);
    const index = isFirst ? height - 1 : this.hasNoHeader || headers ? undefined : findHeader(sample, height);
    const above = sample.slice(0, (index ?? -1) + 1);
    const window = new HeaderWindow(height);
    const own = above.map(({ located }) => window.add(located)).at(-1);
    this.header = headers ? new HeaderRow(headers, undefined, own?.rows) : own;
    this.repeats = own && new HeaderRepeats(own, []);
    this.titles = above
      .slice(0, -height)
      .map(({ located, line }) => new HeaderRow(Array.from(located.cells), line));
    this.rowsAboveHeader = sample[this.titles.length].rowsAbove;
    this.lastRowsAbove = above.at(-1)?.rowsAbove ?? 0;
    for (const row of sample.slice(above.length)) this.seeBelowHeader(row);
  }

  private seeBelowHeader({ line, rowsAbove, cells, located }: KeptRow): void {
    if (this.nextTable) return void this.rowsBelow++;
    const { cursor, last, header, options } = this;
    cursor.load([located]).advance();
    const firstFilled = cells.findIndex(Boolean);
    const isSetOff = rowsAbove > this.lastRowsAbove + 1;
    this.lastRowsAbove = rowsAbove;
    const repeat = this.isSkipped?.(cellsOf(cursor) as string[]) || this.repeatOf(cursor, firstFilled);
    const row = {
      line,
      rowsAbove,
      cells,
      isSetOff,
      total: totalLabel(cursor, firstFilled),
      isLeftOut: repeat === true,
    };
    const previous = last.length > 1 && !last.at(-1)!.isLeftOut ? last.at(-1) : undefined;
    const seeksEnd = header !== undefined && options.skipLast === undefined;
    if (seeksEnd && previous && startsAnotherTable(previous, row, header.names)) {
      [this.nextTable, this.rowsBelow] = [last.pop(), 2];
    } else if (seeksEnd && repeat === 'changed') {
      [this.nextTable, this.rowsBelow] = [row, 1];
    } else if (last.push(row) > MOST_FOOTER_ROWS + (options.skipLast ?? 0)) {
      const oldest = last.shift()!;
      if (!oldest.isLeftOut) this.seeData(oldest);
    }
  }

  private repeatOf(cursor: Cursor, firstFilled: number): boolean | 'changed' {
    try {
      return this.repeats?.isRepeat(cursor, firstFilled) ?? false;
    } catch (error) {
      if (error instanceof HeaderError) return 'changed';
      throw error;
    }
  }

  private seeData(row: TableRow): void {
    const { line, cells } = row;
    const headerWidth = this.header?.names.length ?? Infinity;
    let hasValue = false;
    cells.forEach((cell, position) => {
      if (cell === undefined) return;
      if (typeof cell !== 'string' && cell.kind === 'error') {
        if (!this.sheetErrors.has(cell.text)) this.sheetErrors.set(cell.text, line);
        return;
      }
      hasValue = true;
      if (typeof cell === 'string' && cell.startsWith('#')) this.withErrorText.add(position);
      if (position >= headerWidth) this.wideLine ??= line;
      this.column(position).see(cell, line);
    });
    // A row of nothing but errors is blank once they are among the nullValues.
    if (!hasValue) return;
    this.rowCount++;
    this.usualFill ||= filledCells(row).length;
    if (cells.length > Math.max(headerWidth, (this.firstWidth ??= cells.length))) this.paddedLine ??= line;
    if (cells.length < (this.shortest?.width ?? Infinity)) this.shortest = { line, width: cells.length };
    if (row.total !== undefined) this.likeTotal = row;
    else if (this.likeTotal && filledCells(row).length * 2 > this.usualFill) this.likeTotal = undefined;
  }
}
