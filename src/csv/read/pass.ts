import { SourceError } from '../../errors';
import type { Cursor } from '../../rows/cursor';
import { ListCursor } from '../../rows/list-cursor';
import { LocatedRow } from '../../rows/located-row';
import type { ByteProgress } from '../../rows/source';
import type { END, Run, WAIT } from '../../sequence/run';
import { cellNames } from '../keys';
import type { Parsing } from './parsing';
import { type ParsedRow, RowParser } from './row-parser';

/** One reading of an input from its start: the part that does not depend on how the text arrives. */
export abstract class Pass implements Run<ParsedRow> {
  readonly parser: RowParser;
  /** The last row taken, as it was written. */
  rowText: string | undefined = undefined;
  protected readonly progress: ByteProgress = { bytes: 0, totalBytes: undefined };
  /** What stopped the pass before the input's end. Every later read throws it, so that no row is lost quietly. */
  protected stop: { error: unknown } | undefined = undefined;
  protected hasEnded = false;
  private cursor: ListCursor | undefined = undefined;

  constructor(parsing: Parsing, start: number) {
    this.parser = new RowParser(parsing, start);
  }

  get line(): number {
    return this.parser.scanner.line;
  }

  abstract next(): ParsedRow | typeof END | typeof WAIT;
  abstract wait(): Promise<void>;
  abstract close(): void | Promise<void>;

  /** The row at hand. */
  take(): ParsedRow {
    this.rowText = this.parser.scanner.recordText();
    return this.parser.take();
  }

  /** Whether a row is at hand without more input. */
  protected hasRow(): boolean {
    if (this.stop) throw this.stop.error;
    return this.parser.hasNext();
  }

  /** A cursor over the rows at hand. Call it once the headers, if any, have been read. */
  protected cursorAtHand(progress: ByteProgress): Cursor {
    Object.assign(progress, this.progress);
    const { headers } = this.parser;
    this.cursor ??= new ListCursor(headers && cellNames(headers));
    return this.cursor.load(this.locatedRows());
  }

  /** Makes later reads fail, unless the input was read to its end. */
  protected markClosed(): void {
    if (!this.hasEnded) this.stop ??= { error: closedError() };
  }

  private *locatedRows(): Generator<unknown> {
    while (this.hasRow()) {
      const row = this.take();
      yield Array.isArray(row) ? new LocatedRow(row, this.line) : row;
    }
  }
}

/** The error for reading on after `close`, or after a loop that was left early. */
export function closedError(): SourceError {
  return new SourceError('consumed', 'the reader is closed; rewind it, or open the input again');
}
