import { StreamedRows } from '../files/read-rows';
import type { ConformOptions } from '../plan/conform-options';
import { columnsOf, type Plan, restOf } from '../plan/plan';
import type { Cursor } from '../rows/cursor';
import { openRows, releaseRows, type Rows } from '../rows/open-rows';
import { type CursorSource, openCursors, type ReadRequest, releaseInput } from '../rows/source';
import { NotelessCursor } from './noteless-cursor';

/**
 * The rows of an import, as an async source even if they are in memory, so that the event loop gets its turns.
 * It hides the notes of a rejects file where they would be taken for data.
 */
export class ImportSource implements CursorSource, AsyncIterable<unknown> {
  /** Notes would be read by a position from the row's end, or by `@Rest()`, or stand beyond the names of `headers`. */
  readonly hidesNotes: boolean;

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
      yield this.hidesNotes ? new NotelessCursor(cursor) : cursor;
    }
  }

  [releaseInput](): void {
    releaseRows(this.rows);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<unknown> {
    yield* this.rows;
  }
}
