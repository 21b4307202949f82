import { SheetCell } from '../../convert/sheet-cell';
import { type Cursor, plainCell, rawCells } from '../../rows/cursor';
import {
  type CursorSource,
  type Findings,
  openCursors,
  openRows,
  plainRequest,
  type ReadRequest,
  type Rows,
} from '../../rows/source';
import { wrongChoice } from './choices';
import type { Choices } from './protocol';

const SAMPLE_SIZE = 4;
const FRACTION = /^-?\d{1,15}\.\d{1,15}$/;
const BEYOND_ASCII = /[^\0-\x7f]/;

/** The corrections of a person, ready to be applied. One for a single cell wins over one for every cell with its text. */
export class Corrections {
  private readonly byLine = new Map<number, Map<number, string>>();
  private readonly byColumn = new Map<number, Map<string, string>>();

  constructor({ corrections = [] }: Choices) {
    for (const { column, line, from = '', text } of corrections) {
      if (line === undefined)
        this.byColumn.set(column, (this.byColumn.get(column) ?? new Map<string, string>()).set(from, text));
      else this.byLine.set(line, (this.byLine.get(line) ?? new Map<number, string>()).set(column, text));
    }
  }

  /** Changes the cells of a row of data, and gives them. */
  apply(cells: unknown[], line: number): unknown[] {
    const textAt = (column: number): string => (plainCell(cells[column]) as string | undefined) ?? '';
    const set = (column: number, text: string): void => {
      while (cells.length < column) cells.push('');
      // The page shows a sheet's fraction with a point, whatever the notation of the text around it.
      const isFraction =
        cells[column] instanceof SheetCell && FRACTION.test(textAt(column)) && FRACTION.test(text);
      cells[column] = isFraction ? new SheetCell('number', text, Number(text)) : text;
    };
    // A correction of blank cells must not make data of a blank row.
    if (this.byColumn.size > 0 && cells.some((_, column) => textAt(column).trim() !== '')) {
      for (const [column, texts] of this.byColumn) {
        const text = texts.get(textAt(column));
        if (text !== undefined) set(column, text);
      }
    }
    for (const [column, text] of this.byLine.get(line) ?? []) set(column, text);
    return cells;
  }
}

/**
 * The rows of an upload, as the person has corrected them.
 *
 * Design: the sheet, the separator and the code page are found with `hints`, which no choice changes. So a line and a column
 * name the same cell in every request.
 */
export class CorrectedRows implements CursorSource, AsyncIterable<unknown> {
  /** The first cells that would look wrong in another code page. */
  readonly encodingSample = new Set<string>();
  /** What the last pass has learnt. A code page may show only far down in the file. */
  found: Findings | undefined;

  constructor(
    private readonly rows: Rows,
    private readonly hints: Partial<ReadRequest>,
    /** Without it, nothing is corrected. */
    private readonly edits?: { choices: Choices; dataLine: number },
  ) {}

  async *[openCursors]({
    signal,
    progress,
    found,
    raise,
    skipRows,
    previewRows,
  }: ReadRequest): AsyncGenerator<Cursor> {
    const { choices = {}, dataLine = Infinity } = this.edits ?? {};
    this.found = found;
    const corrections = new Corrections(choices);
    const unseen = new Set([
      ...(choices.leaveOut ?? []),
      ...(choices.corrections ?? []).flatMap(({ line }) => line ?? []),
    ]);
    const cellsOf = (row: Cursor): unknown[] => {
      const cells = rawCells(row);
      if (found.kind === 'text') this.sample(cells as string[]);
      if (row.line < dataLine) return cells;
      unseen.delete(row.line);
      return corrections.apply(cells, row.line);
    };
    const request = { ...this.hints, signal, progress, found, raise, skipRows, previewRows };
    for await (const cursor of openRows(this.rows, request)) yield new CopyingCursor(cursor, cellsOf);
    for (const line of unseen) throw wrongChoice(`no row of data starts on line ${line}`);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<unknown> {
    for await (const cursor of this[openCursors](plainRequest()))
      while (cursor.advance()) yield rawCells(cursor);
  }

  private sample(cells: readonly string[]): void {
    for (const cell of cells)
      if (this.encodingSample.size < SAMPLE_SIZE && BEYOND_ASCII.test(cell)) this.encodingSample.add(cell);
  }
}

class CopyingCursor implements Cursor {
  line = 0;
  width = 0;
  cells: unknown[] = [];
  readonly headers = undefined;

  constructor(
    private readonly inner: Cursor,
    private readonly cellsOf: (row: Cursor) => unknown[],
  ) {}

  advance(): boolean {
    if (!this.inner.advance()) return false;
    this.line = this.inner.line;
    this.cells = this.cellsOf(this.inner);
    this.width = this.cells.length;
    return true;
  }

  cell(index: number): unknown {
    return this.cells[index];
  }
}
