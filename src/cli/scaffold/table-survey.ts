import type { Doubt } from '../../doubts';
import type { ConformOptions } from '../../plan/conform-options';
import type { Findings, Rows } from '../../rows/source';
import { sampleRowOf } from '../../table/detect-header';
import { type HeaderRow, joinHeader } from '../../table/header-row';
import { previewPolicy, statedPolicy } from '../../table/header-search';
import { type Skip, TableReader } from '../../table/table-reader';
import { skipIfOf } from '../flags';
import type { Call } from '../parse-call';
import { type ColumnSurvey, columnSurveys } from './column-survey';
import { filledCells, isFooter, startsAnotherTable, type TableRow } from './table-end';

const MAX_FOOTER_ROWS = 21;

/** Goes once through the rows that the table reader gives, and keeps no more than the last few. */
export class TableSurvey {
  readonly columns: ColumnSurvey[] = [];
  /** What the source was not sure of. */
  readonly doubts: Doubt[] = [];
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
  private readonly table: TableReader;
  private readonly givenNullValues: readonly string[];
  private readonly startColumn: () => ColumnSurvey;
  /** Without a given `skipLast`, the survey finds out where the table ends. */
  private readonly seeksEnd: boolean;
  private lastRowsAbove: number | undefined;
  private firstWidth: number | undefined;
  /** The rows that may turn out to be a footer. `skipLast` counts those that are skipped, too. */
  private readonly last: (TableRow & { isSkipped: boolean })[] = [];

  constructor(rows: Rows, { conform: options, own }: Call, onProgress: ConformOptions['onProgress']) {
    const { locale, timeZone, twoDigitYears, skipIf } = options;
    this.givenNullValues = options.nullValues ?? [];
    this.startColumn = columnSurveys({
      locale: locale === 'auto' ? undefined : locale,
      timeZone,
      twoDigitYears,
    });
    this.seeksEnd = options.skipLast === undefined;
    this.table = new TableReader(
      rows,
      own['no-header'] ? statedPolicy(options) : previewPolicy(undefined, options),
      {
        ...options,
        skipIf: skipIf && skipIfOf(skipIf),
        onProgress,
        raise: (doubt) => void this.doubts.push(doubt),
        onSkip: (reason) => this.see(reason),
      },
    );
  }

  /** `undefined` if no row and no flag names the columns. */
  get header(): HeaderRow | undefined {
    return this.table.header;
  }

  /** The `nullValues` of the call that reads the file. */
  get nullValues(): string[] {
    return [...this.givenNullValues, ...this.sheetErrors.keys()];
  }

  /** The rows above the header that are not blank. */
  get titles(): HeaderRow[] {
    return this.table.start?.titles.map((title) => joinHeader([title])) ?? [];
  }

  /** What the source has learnt about the input. */
  get found(): Findings {
    return this.table.found;
  }

  /** Reads the input to its end. */
  async run(): Promise<void> {
    await this.table.walk((isData) => void (isData && this.see(undefined)));
    const { last } = this;
    for (const [index, row] of last.entries()) {
      if (row.isSkipped) continue;
      const rest = last.slice(index).filter(({ isSkipped }) => !isSkipped);
      if (this.seeksEnd && this.rowCount > 0 && isFooter(rest, this)) {
        this.footer = row;
        this.rowsBelow += last.length - index;
        return;
      }
      this.seeData(row);
    }
  }

  /** The survey of the column at a position. */
  column(position: number): ColumnSurvey {
    while (this.columns.length <= position) this.columns.push(this.startColumn());
    return this.columns[position];
  }

  /** Looks at the reader's current row, which is data unless `skip` says why not. */
  private see(skip: Skip | undefined): void {
    if (this.nextTable) return void this.rowsBelow++;
    const { table, last, header, seeksEnd } = this;
    const sample = sampleRowOf(table.hold(), table.blanks);
    const isSetOff = sample.rowsAbove > (this.lastRowsAbove ?? header?.rows.at(-1)?.index ?? 0) + 1;
    this.lastRowsAbove = sample.rowsAbove;
    const isSkipped = skip === 'skipIf' || skip === 'repeat';
    const row = { ...sample, isSetOff, total: table.totalLabel, isSkipped };

    const previous = last.length > 1 ? last[last.length - 1] : undefined;
    if (
      seeksEnd &&
      header &&
      previous?.isSkipped === false &&
      startsAnotherTable(previous, row, header.names)
    ) {
      [this.nextTable, this.rowsBelow] = [last.pop(), 2];
    } else if (seeksEnd && skip === 'changed-header') {
      [this.nextTable, this.rowsBelow] = [row, 1];
    } else if (last.push(row) > MAX_FOOTER_ROWS) {
      const [oldest] = last.splice(0, 1);
      if (!oldest.isSkipped) this.seeData(oldest);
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
