import type { RowError } from '../errors';
import { StreamedRows } from '../files/read-rows';
import type { ConformOptions } from '../plan/conform-options';
import { columnsOf, type Plan, restOf } from '../plan/plan';
import type { Cursor } from '../rows/cursor';
import {
  type CursorSource,
  openCursors,
  openRows,
  type ReadRequest,
  releaseInput,
  releaseRows,
  type Rows,
} from '../rows/source';

/** The headers of the two cells that a rejects file adds to each row. */
export const NOTE_HEADERS = ['rejected_line', 'rejected_reasons'];

/** The two notes of a bad row. Without a header, `notesIndex` finds them by the line that starts the reasons. */
export function notesOf(
  { line, issues }: Pick<RowError, 'line' | 'issues'>,
  isUnderHeader: boolean,
): string[] {
  const reasons = issues.map(({ message }) => message).join('; ');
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
  const [line, reasons] = [cell(last - 1), cell(last)];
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
  /** Whether a row or a header has had notes that were hidden. */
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
    for await (const cursor of openRows(this.rows, request)) {
      yield this.hidesNotes ? new NotelessCursor(cursor, this) : cursor;
    }
  }

  [releaseInput](): void {
    releaseRows(this.rows);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<unknown> {
    yield* this.rows;
  }
}

/** Shows the rows of a rejects file without their notes, and any other row as it is. */
class NotelessCursor implements Cursor {
  width = 0;

  constructor(
    private readonly inner: Cursor,
    private readonly source: ImportSource,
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
    const notes = notesIndex(inner.width, (index) => inner.cell(index));
    if (notes >= 0) this.source.hasHiddenNotes = true;
    this.width = notes < 0 ? inner.width : notes;
    return true;
  }

  cell(index: number): unknown {
    return index < this.width ? this.inner.cell(index) : undefined;
  }
}
