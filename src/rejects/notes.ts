import { StreamedRows } from '../files/read-rows';
import type { ConformOptions } from '../plan/conform-options';
import { columnsOf, type Plan, restOf } from '../plan/plan';
import { type Cursor, plainCell } from '../rows/cursor';
import {
  type CursorSource,
  type Findings,
  openCursors,
  openRows,
  type ReadRequest,
  releaseInput,
  releaseRows,
  type Rows,
} from '../rows/source';

/** How far down in a sheet the first notes are looked for. */
const MAX_HEADER_LINE = 1000;

/** The headers of the two cells that a rejects file adds to each row. */
export const NOTE_HEADERS = ['rejected_line', 'rejected_reasons'];

/** The two notes of a bad row. Without a header, `notesIndex` finds them by the line that starts the reasons. */
export function notesOf(line: number, reasons: string, isUnderHeader: boolean): string[] {
  const isMarked = isUnderHeader || lineIn(reasons) === String(line);
  return [String(line), isMarked ? reasons : `line ${line}: ${reasons}`];
}

/** The rows that end a rejects file for `skipLast`, which would otherwise take bad rows for the footer. */
export function footerOf(skipLast = 0): string[][] {
  return Array.from({ length: skipLast }, () => ['end']);
}

/** Where the notes of an earlier rejection start in a row or a header; -1 if it has none. */
export function notesIndex(width: number, cell: (index: number) => unknown): number {
  let last = width - 1;
  // A spreadsheet pads every row to the widest.
  while (last > 0 && (cell(last) ?? '') === '') last--;
  const [line, reasons] = [plainCell(cell(last - 1)), cell(last)];
  if (typeof line !== 'string' || typeof reasons !== 'string') return -1;
  const isHeader = line === NOTE_HEADERS[0] && reasons === NOTE_HEADERS[1];
  return isHeader || lineIn(reasons) === line ? last - 1 : -1;
}

function lineIn(reasons: string): string | undefined {
  return /^line (\d+)[,: ]/.exec(reasons)?.[1];
}

/**
 * The rows of an import, as an async source even if they are in memory, so that the event loop gets its turns.
 * It hides the notes of a rejects file where they would be taken for data.
 */
export class ImportSource implements CursorSource, AsyncIterable<unknown> {
  /** Notes would be read by a position from the row's end, or by `@Rest()`, or lie beyond the names of `headers`. */
  readonly hidesNotes: boolean;
  /** Whether notes have been seen, where they were looked for. */
  hasHiddenNotes = false;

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

  /** The path that `readRows` was given, if the rows are its. */
  get path(): string | URL | undefined {
    const input = this.rows instanceof StreamedRows ? this.rows.input : undefined;
    return typeof input === 'string' || input instanceof URL ? input : undefined;
  }

  async *[openCursors](request: ReadRequest): AsyncGenerator<Cursor> {
    const { found } = request;
    let searched = 0;
    for await (const cursor of openRows(this.rows, request)) {
      const mayBeRejects = found.kind === 'workbook' && (found.isRejectsWorkbook ?? searched++ === 0);
      yield this.hidesNotes || mayBeRejects ? new NotelessCursor(cursor, this, found) : cursor;
    }
  }

  [releaseInput](): void {
    releaseRows(this.rows);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<unknown> {
    yield* this.rows;
  }
}

/**
 * Shows the rows of a rejects file without their notes, if the source hides those, and any other row as it is. A sheet pads
 * its rows, so in a rejects workbook they are cut again. A row that had extra cells is then still wider than the header.
 */
class NotelessCursor implements Cursor {
  width = 0;
  private rowCount = 0;

  constructor(
    private readonly inner: Cursor,
    private readonly source: ImportSource,
    private readonly found: Findings,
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
    const { inner } = this;
    if (!inner.advance()) return false;
    const { source, found } = this;
    const searches = source.hidesNotes || (!found.isRejectsWorkbook && ++this.rowCount <= MAX_HEADER_LINE);
    const notes = searches ? notesIndex(inner.width, (index) => inner.cell(index)) : -1;
    if (notes >= 0) source.hasHiddenNotes = true;
    if (notes >= 0 && found.kind === 'workbook') found.isRejectsWorkbook = true;
    this.width = notes >= 0 && source.hidesNotes ? notes : inner.width;
    while (
      found.isRejectsWorkbook &&
      !source.hidesNotes &&
      this.width > 0 &&
      inner.cell(this.width - 1) === ''
    )
      this.width--;
    return true;
  }

  cell(index: number): unknown {
    return index < this.width ? this.inner.cell(index) : undefined;
  }
}
