import { StreamedRows } from '../files/read-rows';
import type { ConformOptions } from '../plan/conform-options';
import { columnsOf, type Plan, restOf } from '../plan/plan';
import { type Cursor, rawCells } from '../rows/cursor';
import {
  type CursorSource,
  type Findings,
  openCursors,
  openRows,
  type ReadRequest,
  releaseInput,
  releaseRows,
  type Rows,
  SEARCHED_ROWS,
} from '../rows/source';
import { NOTE_HEADERS, notesIndex } from './notes';

/**
 * The rows of an import, as an async source even if they are in memory, so that the event loop gets its turns.
 * It recognises a rejects file, and hides the notes where they would be taken for data.
 */
export class ImportSource implements CursorSource, AsyncIterable<unknown> {
  /** Notes would be read by a position from the row's end, or by `@Rest()`, or lie beyond the names of `headers`. */
  readonly hidesNotes: boolean;
  /** Whether the rows so far have shown the notes of a rejects file. */
  isRejectsFile = false;
  private rowsToSearch = SEARCHED_ROWS;

  constructor(
    private readonly rows: Rows,
    plan: Plan,
    options: ConformOptions,
  ) {
    const places = columnsOf(plan).flatMap((column) => column.places);
    this.hidesNotes =
      options.headers !== undefined ||
      restOf(plan) !== undefined ||
      places.some((place) => typeof place === 'number' && place < 0);
  }

  /** The file that the rows come from, where that shows. A file's stream and a reader of `CSV.open` have a `path`. */
  get path(): string | URL | undefined {
    const input: unknown = this.rows instanceof StreamedRows ? this.rows.input : this.rows;
    return [input, (input as { path?: unknown }).path].find(
      (name) => typeof name === 'string' || name instanceof URL,
    );
  }

  async *[openCursors](request: ReadRequest): AsyncGenerator<Cursor> {
    const { found } = request;
    for await (const cursor of openRows(this.rows, request)) {
      const isWatched = this.rowsToSearch > 0 || this.hidesNotes || found.holdsCsvText;
      yield isWatched ? new NarrowedCursor(cursor, () => this.dataWidthOf(cursor, found)) : cursor;
    }
  }

  [releaseInput](): void {
    releaseRows(this.rows);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<unknown> {
    yield* this.rows;
  }

  /** How many of the row's cells the run gets to see. */
  private dataWidthOf(row: Cursor, found: Findings): number {
    if (this.rowsToSearch > 0) this.search(row, found);
    if (this.hidesNotes) {
      const notes = notesIndex(row.width, (index) => row.cell(index));
      this.isRejectsFile ||= notes >= 0;
      return notes >= 0 ? notes : row.width;
    }
    // A sheet pads its rows. Without that, a row that had extra cells is again wider than the header.
    let { width } = row;
    while (found.holdsCsvText && width > 0 && row.cell(width - 1) === '') width--;
    return width;
  }

  private search(row: Cursor, found: Findings): void {
    const cells = rawCells(row);
    if (cells.some((cell) => cell !== '')) this.rowsToSearch--;
    this.isRejectsFile ||=
      (row.headers ?? cells).includes(NOTE_HEADERS[0]) ||
      notesIndex(cells.length, (index) => cells[index]) >= 0;
    if (this.isRejectsFile && found.kind === 'workbook') found.holdsCsvText = true;
  }
}

/** Shows only the first cells of each row of another cursor. */
class NarrowedCursor implements Cursor {
  width = 0;

  constructor(
    private readonly inner: Cursor,
    private readonly widthOfRow: () => number,
  ) {}

  get line(): number {
    return this.inner.line;
  }

  get headers(): readonly string[] | undefined {
    return this.inner.headers;
  }

  get scanner(): Cursor['scanner'] {
    return this.inner.scanner;
  }

  get stored(): Cursor['stored'] {
    return this.inner.stored;
  }

  advance(): boolean {
    if (!this.inner.advance()) return false;
    this.width = this.widthOfRow();
    return true;
  }

  cell(index: number): unknown {
    return index < this.width ? this.inner.cell(index) : undefined;
  }
}
