import { TextDecoding } from '../../files/decode/text-decoding';
import { closeUnread, type Input } from '../../files/input';
import { openBytes } from '../../files/open-input';
import type { Cursor } from '../../rows/cursor';
import type { ReadRequest } from '../../rows/source';
import { END, WAIT } from '../../sequence/run';
import { feedBytes } from './feeds';
import type { Parsing } from './parsing';
import { Pass } from './pass';
import type { ParsedRow } from './row-parser';

/** One reading of any input, a chunk at a time and never ahead of the consumer. */
export class AsyncPass extends Pass {
  private readonly feeding: AsyncGenerator<void, void>;
  /** Ends a read that waits on a stalled stream. */
  private readonly controller = new AbortController();
  private lastShift: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly input: Input,
    parsing: Parsing,
    start: number,
  ) {
    super(parsing, start);
    this.feeding = this.feed(input, new TextDecoding({ encoding: parsing.settings.encoding }));
  }

  /** Reads until a row is at hand. False at the input's end. */
  async fill(): Promise<boolean> {
    try {
      while (!this.hasRow()) {
        this.hasEnded = (await this.feeding.next()).done === true;
        if (this.hasEnded && !this.stop) return false;
      }
      return true;
    } catch (error) {
      this.stop ??= { error };
      await this.close();
      throw this.stop.error;
    }
  }

  /** The next row. Calls that overlap settle in their order. */
  shift(): Promise<ParsedRow | undefined> {
    const next = async (): Promise<ParsedRow | undefined> => ((await this.fill()) ? this.take() : undefined);
    return (this.lastShift = this.lastShift.then(next, next));
  }

  next(): ParsedRow | typeof END | typeof WAIT {
    if (this.hasRow()) return this.take();
    return this.hasEnded ? END : WAIT;
  }

  async wait(): Promise<void> {
    await this.fill();
  }

  async *cursors({ progress, signal }: ReadRequest): AsyncGenerator<Cursor> {
    const abort = (): void => this.controller.abort(signal?.reason);
    signal?.addEventListener('abort', abort);
    try {
      signal?.throwIfAborted();
      await this.fill();
      do yield this.cursorAtHand(progress);
      while (await this.fill());
    } finally {
      signal?.removeEventListener('abort', abort);
      await this.close();
    }
  }

  async close(): Promise<void> {
    this.markClosed();
    this.controller.abort();
    await this.feeding.return();
    closeUnread(this.input);
  }

  private async *feed(input: Input, decoding: TextDecoding): AsyncGenerator<void, void> {
    const { scanner } = this.parser;
    const request = { progress: this.progress, signal: this.controller.signal };
    for await (const chunk of openBytes(input, request)) yield* feedBytes(scanner, decoding, chunk);
    yield* feedBytes(scanner, decoding, undefined);
  }
}
