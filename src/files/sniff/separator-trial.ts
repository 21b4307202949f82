import type { Dialect } from '../../delimited/dialect';
import { Scanner } from '../../delimited/scanner';
import { SourceError } from '../../errors';
import type { ReadRequest } from '../../rows/source';
import { isFence, markupKind } from './foreign-content';

/** Reads the first rows of a text under one separator, and notes how well that goes. */
export class SeparatorTrial {
  readonly scanner: Scanner;
  /** The line after the schema's header row. */
  headerEnd = Infinity;
  /** The first sign that the text is not CSV. */
  foreign: { kind: string; line: number } | undefined;
  /** How many rows have a quote in a cell that is not quoted. */
  strayQuoteRows = 0;
  hasFailed = false;
  private readonly widths: number[] = [];
  private rowsToSkip: number;

  constructor(
    readonly dialect: Dialect,
    private readonly request: ReadRequest,
    private readonly sampleRows: number,
    firstLine: number,
  ) {
    this.scanner = new Scanner(dialect, firstLine);
    this.rowsToSkip = request.skipRows ?? 0;
  }

  /** More text would teach nothing. */
  get isOver(): boolean {
    return this.hasFailed || this.headerEnd < Infinity || this.widths.length >= this.sampleRows;
  }

  /** How many rows have the commonest width; 0 if most rows do not hold the separator at all. */
  get consistentRows(): number {
    const split = this.widths.filter((width) => width > 1);
    if (split.length * 2 < this.widths.length) return 0;
    return Math.max(0, ...split.map((width) => split.filter((other) => other === width).length));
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
    const markup = this.widths.length === 0 ? markupKind(text) : undefined;
    const kind = isFence(text) ? 'a table inside a Markdown code fence' : markup;
    if (kind) this.foreign ??= { kind, line: scanner.line };

    const { quoteChar } = this.dialect;
    const cells = Array.from({ length: scanner.width }, (_, index) => scanner.field(index));
    if (quoteChar && cells.some((cell, index) => !scanner.isQuoted(index) && cell.includes(quoteChar))) {
      this.strayQuoteRows++;
    }
    this.widths.push(cells.length);
    if (this.request.isHeader?.(cells)) this.headerEnd = scanner.nextLine;
  }
}
