import type { Cursor } from '../../rows/cursor';
import type { ReadRequest } from '../../rows/source';
import { END } from '../../sequence/run';
import type { Feed } from './feeds';
import type { Parsing } from './parsing';
import { Pass } from './pass';
import type { ParsedRow } from './row-parser';

/** One reading of text, bytes or a file, without waiting. */
export class SyncPass extends Pass {
  private readonly feeding: Generator<void, void>;

  constructor(feed: Feed, parsing: Parsing, start = 0) {
    super(parsing, start);
    this.feeding = feed(this.parser.scanner, parsing.settings.encoding, this.progress);
  }

  /** Reads until a row is at hand. False at the input's end. */
  fill(): boolean {
    try {
      while (!this.hasRow()) {
        this.hasEnded = this.feeding.next().done === true;
        if (this.hasEnded) return false;
      }
      return true;
    } catch (error) {
      this.stop = { error };
      this.close();
      throw error;
    }
  }

  next(): ParsedRow | typeof END {
    return this.fill() ? this.take() : END;
  }

  wait(): Promise<void> {
    return Promise.resolve();
  }

  *cursors({ progress }: ReadRequest): Generator<Cursor> {
    try {
      this.fill();
      do yield this.cursorAtHand(progress);
      while (this.fill());
    } finally {
      this.close();
    }
  }

  /** Every row at once, in the tightest loop. */
  readAll(): unknown {
    const { parser } = this;
    const rows: ParsedRow[] = [];
    try {
      while (this.fill()) {
        do rows.push(parser.take());
        while (parser.hasNext());
      }
    } finally {
      this.close();
    }
    return parser.collect(rows);
  }

  close(): void {
    this.markClosed();
    this.feeding.return();
  }
}
