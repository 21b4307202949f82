import { Blanks } from '../../conform/blanks';
import { HeaderRow } from '../../conform/headers/header-row';
import { TotalRowWatch } from '../../conform/total-row-watch';
import { cellsOf } from '../../rows/cells';
import type { Cursor } from '../../rows/cursor';
import { ListCursor } from '../../rows/list-cursor';
import { LocatedRow } from '../../rows/located-row';
import { SEARCHED_ROWS } from '../../rows/source';
import { TextCursor } from '../../rows/text-cursor';
import type { Call } from '../parse-call';
import { skipIfOf } from '../skip-if';
import { type Cell, textOf } from '../../survey/cell';
import { type ColumnSurvey, columnSurveys } from './column-survey';
import { findHeader, type SampleRow } from '../../survey/find-header';

/** Goes once through a file's rows, by the rules of `conform`, and keeps no more than the first few. */
export class TableSurvey {
  readonly columns: ColumnSurvey[] = [];
  /** `undefined` if no row and no flag names the columns. */
  header: HeaderRow | undefined;
  /** The rows above the header that are not blank. */
  titles: HeaderRow[] = [];
  /** How many rows stand above the header, blank ones included. */
  rowsAboveHeader = 0;
  rowCount = 0;
  /** The separator, if the file is delimited text. */
  colSep: string | undefined;
  /** The first line with a filled cell beyond the header. */
  wideLine: number | undefined;
  /** The line of the first error cell for each of a sheet's errors, such as `#N/A`. */
  readonly sheetErrors = new Map<string, number>();
  /** The positions with text that may be one of `sheetErrors`. */
  readonly withErrorText = new Set<number>();
  /** The last row, if it starts like a total. */
  totalRow: { line: number; label: string } | undefined;
  private readonly blanks: Blanks;
  private readonly startColumn: () => ColumnSurvey;
  private readonly isSkipped: ((cells: string[]) => boolean) | undefined;
  private readonly totalWatch = new TotalRowWatch();
  private lastLabel = '';
  private rowsSeen = 0;
  /** Holds the first rows until the header is known. */
  private sample: (SampleRow & { raw: unknown[] })[] | undefined = [];

  constructor(
    private readonly options: Call['conform'],
    private readonly hasNoHeader: boolean,
  ) {
    this.blanks = new Blanks(options.nullValues);
    this.startColumn = columnSurveys(options);
    this.isSkipped = options.skipIf && skipIfOf(options.skipIf);
  }

  /** Looks at the cursor's row. */
  see(row: Cursor): void {
    const rowsAbove = this.rowsSeen++;
    if (rowsAbove < (this.options.skipRows ?? 0) || this.blanks.firstFilled(row) < 0) return;
    if (!this.sample) return this.seeData(row);
    if (row instanceof TextCursor) this.colSep = row.scanner.dialect.colSep;
    const raw = Array.from({ length: row.width }, (_, index) => row.cell(index));
    this.sample.push({ line: row.line, rowsAbove, raw, cells: raw.map((cell) => this.filled(cell)) });
    if (this.sample.length === SEARCHED_ROWS) this.settleHeader();
  }

  /** Ends the survey, after the last row. */
  finish(): void {
    this.settleHeader();
    this.totalWatch.finish(({ line }) => (this.totalRow = { line: line!, label: this.lastLabel }));
  }

  /** The survey of the column at a position. */
  column(position: number): ColumnSurvey {
    while (this.columns.length <= position) this.columns.push(this.startColumn());
    return this.columns[position];
  }

  private settleHeader(): void {
    const { sample, options } = this;
    this.sample = undefined;
    if (!sample?.length) return;
    const isAllData = this.hasNoHeader || options.headers !== undefined;
    const index = options.skipFirst ? 0 : isAllData ? undefined : findHeader(sample);
    const rows = sample.slice(0, (index ?? -1) + 1).map(({ raw, line }) => new HeaderRow(raw, line));
    this.header = options.headers ? new HeaderRow(options.headers, undefined) : rows.at(-1);
    this.titles = rows.slice(0, -1);
    this.rowsAboveHeader = sample[index ?? 0].rowsAbove;
    const data = new ListCursor().load(
      sample.slice(rows.length).map(({ raw, line }) => new LocatedRow(raw, line)),
    );
    while (data.advance()) this.seeData(data);
  }

  private seeData(row: Cursor): void {
    if (this.isSkipped?.(cellsOf(row) as string[])) return;
    const { line } = row;
    let first = -1;
    for (let position = 0; position < row.width; position++) {
      const cell = this.filled(row.cell(position));
      if (cell === undefined) continue;
      if (typeof cell !== 'string' && cell.kind === 'error') {
        if (!this.sheetErrors.has(cell.text)) this.sheetErrors.set(cell.text, line);
        continue;
      }
      if (first < 0) [first, this.lastLabel] = [position, textOf(cell)];
      if (typeof cell === 'string' && cell.startsWith('#')) this.withErrorText.add(position);
      if (position >= (this.header?.names.length ?? Infinity)) this.wideLine ??= line;
      this.column(position).see(cell, line);
    }
    // A row of nothing but errors is blank once they are among the nullValues.
    if (first < 0) return;
    this.rowCount++;
    this.totalWatch.see(row, first);
  }

  private filled(cell: unknown): Cell | undefined {
    const trimmed = typeof cell === 'string' ? cell.trim() : cell;
    return this.blanks.isBlank(trimmed) ? undefined : (trimmed as Cell);
  }
}
