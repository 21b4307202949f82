import type { Dialect } from '../../delimited/dialect';
import { Scanner } from '../../delimited/scanner';
import { SourceError } from '../../errors';
import type { ForeignContent } from '../../messages/sources';
import type { HeaderTest, ReadRequest } from '../../rows/source';
import { isFence, markupKind } from './detect-content';

/** One row that is not blank, under one separator. */
interface TrialRow {
  line: number;
  /** As it was written, trimmed. */
  text: string;
  width: number;
  /** How many lines it covers; 0 if it has a quote in a cell that is not quoted. */
  cleanLines: number;
}

/** Reads the first rows of a text under one separator, and notes how well that goes. */
export class SeparatorTrial {
  readonly scanner: Scanner;
  /** The line after the schema's header row. */
  headerEnd = Infinity;
  /** The first sign that the text is not CSV. */
  foreign: { kind: ForeignContent; line: number } | undefined;
  hasFailed = false;
  readonly rows: TrialRow[] = [];
  private rowsToSkip: number;
  private readonly isHeader: HeaderTest | undefined;

  constructor(
    readonly dialect: Dialect,
    private readonly request: ReadRequest,
    private readonly sampleRows: number,
    firstLine: number,
  ) {
    this.scanner = new Scanner(dialect, firstLine);
    this.rowsToSkip = request.skipRows ?? 0;
    this.isHeader = request.newHeaderTest?.();
  }

  /** The width of each row so far. */
  get widths(): number[] {
    return this.rows.map(({ width }) => width);
  }

  /** More text would not change the result. */
  get isOver(): boolean {
    return this.hasFailed || this.headerEnd < Infinity || this.rows.length >= this.sampleRows;
  }

  /**
   * How well the separator fits, as figures to compare in order: whether most rows are wide enough for the schema,
   * how many lines the clean rows of one width cover, how many rows have one width, and how few rows have stray
   * quotes. `undefined` if most rows lack the separator.
   */
  get score(): number[] | undefined {
    const split = this.rows.filter(({ width }) => width > 1);
    if (split.length === 0 || split.length * 2 < this.rows.length) return undefined;
    const groups = split.map(({ width }) => split.filter((other) => other.width === width));
    const { neededWidth = 0 } = this.request;
    return [
      Number(split.filter(({ width }) => width >= neededWidth).length * 2 > split.length),
      Math.max(...groups.map((group) => group.reduce((sum, { cleanLines }) => sum + cleanLines, 0))),
      Math.max(...groups.map((group) => group.length)),
      -this.rows.filter(({ cleanLines }) => cleanLines === 0).length,
    ];
  }

  /** Takes note of the rows that the scanner has. */
  drain(): void {
    try {
      while (!this.isOver && this.scanner.next()) {
        if (this.rowsToSkip > 0) this.rowsToSkip--;
        else this.noteRow();
      }
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      this.hasFailed = true;
    }
  }

  private noteRow(): void {
    const { scanner } = this;
    const text = scanner.recordText().trim();
    if (text === '') return;
    const markup = this.rows.length === 0 ? markupKind(text) : undefined;
    const kind = isFence(text) ? 'markdown-fence' : markup;
    if (kind) this.foreign ??= { kind, line: scanner.line };

    const { quoteChar } = this.dialect;
    const cells = scanner.fields();
    const hasStrayQuote =
      quoteChar && cells.some((cell, at) => !scanner.isQuoted(at) && cell.includes(quoteChar));
    const { line, nextLine } = scanner;
    this.rows.push({ line, text, width: cells.length, cleanLines: hasStrayQuote ? 0 : nextLine - line });
    if (this.isHeader?.(cells)) this.headerEnd = scanner.nextLine;
  }
}
