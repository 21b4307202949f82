import { statSync } from 'node:fs';
import type { Scanner } from '../delimited/scanner';
import { SchemaError, sourceError, type SourceError } from '../errors';
import { InputDecoder } from '../files/decode/input-decoder';
import { bufferOf, checkInput, chunksOf, closeUnread, type Input, openBytes } from '../files/input';
import { feedScanner } from '../files/text-reader';
import { readFileChunksSync } from '../platform/file-system';
import { shown } from '../printable';
import { type Cursor, ListCursor, LocatedRow } from '../rows/cursor';
import type { ByteProgress, ReadRequest } from '../rows/source';
import { END, type Run, WAIT } from '../sequence/run';
import { isUrl } from '../type-guards';
import { cellNames } from './collections';
import { type ParsedRow, type Parsing, RowParser } from './row-parser';

/** One reading of an input from its start: the part that does not depend on how the text arrives. */
export abstract class Pass implements Run<ParsedRow> {
  readonly parser: RowParser;
  /** The last row taken, as it was written. */
  rowText: string | undefined = undefined;
  protected readonly progress: ByteProgress = { bytes: 0, totalBytes: undefined };
  /** What stopped the pass before the input's end. Every later read throws it, so that no row is lost silently. */
  protected failure: { error: unknown } | undefined = undefined;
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

  /** The row that `fill` found. */
  take(): ParsedRow {
    this.rowText = this.parser.scanner.recordText();
    return this.parser.take();
  }

  /** Whether a row is ready without more input. */
  protected hasRow(): boolean {
    if (this.failure) throw this.failure.error;
    return this.parser.hasNext();
  }

  /** A cursor over the rows that are ready. Call it once the headers, if any, have been read. */
  protected readyRowsCursor(progress: ByteProgress): Cursor {
    Object.assign(progress, this.progress);
    const { headers } = this.parser;
    this.cursor ??= new ListCursor(headers && cellNames(headers));
    return this.cursor.load(this.locatedRows());
  }

  /** Makes later reads fail, unless the input was read to its end. */
  protected markClosed(): void {
    if (!this.hasEnded) this.failure ??= { error: closedError() };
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
  return sourceError('reader-closed', {});
}

/** One reading of text, bytes or a file, without waiting. */
export class SyncPass extends Pass {
  private readonly feeding: Generator<void, void>;

  constructor(feed: Feed, parsing: Parsing, start = 0) {
    super(parsing, start);
    this.feeding = feed(this.parser.scanner, parsing.settings.encoding, this.progress);
  }

  /** Reads until a row is ready. False at the input's end. */
  fill(): boolean {
    try {
      while (!this.hasRow()) {
        this.hasEnded = this.feeding.next().done === true;
        if (this.hasEnded) return false;
      }
      return true;
    } catch (error) {
      this.failure = { error };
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
      do yield this.readyRowsCursor(progress);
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
    this.feeding = this.feed(input, new InputDecoder({ encoding: parsing.settings.encoding }));
  }

  /** Reads until a row is ready. False at the input's end. */
  async fill(): Promise<boolean> {
    try {
      while (!this.hasRow()) {
        this.hasEnded = (await this.feeding.next()).done === true;
        if (this.hasEnded && !this.failure) return false;
      }
      return true;
    } catch (error) {
      this.failure ??= { error };
      await this.close();
      throw this.failure.error;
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
      do yield this.readyRowsCursor(progress);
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

  private async *feed(input: Input, decoding: InputDecoder): AsyncGenerator<void, void> {
    const { scanner } = this.parser;
    const request = { progress: this.progress, signal: this.controller.signal };
    for await (const chunk of openBytes(input, request)) yield* feedBytes(scanner, decoding, chunk);
    yield* feedBytes(scanner, decoding, undefined);
  }
}

/** CSV in memory: text, or bytes to decode. */
export type Content = string | Uint8Array | ArrayBuffer;

/** Starts one reading of an input. Each step gives the scanner more text; `return` closes the input. */
export type Feed = (scanner: Scanner, encoding: string, progress: ByteProgress) => Generator<void, void>;

/** Checks content given to the function named `owner`, and makes its feed. */
export function contentFeed(owner: string, content: Content): Feed {
  if (typeof content === 'string') {
    return function* (scanner) {
      scanner.push(content.startsWith('\ufeff') ? content.slice(1) : content);
      scanner.end();
      yield;
    };
  }
  const bytes = bufferOf(content);
  if (!bytes) {
    throw new SchemaError(
      `${owner}: expected text or bytes, got ${shown(content)}; CSV.stream takes streams`,
    );
  }
  return bytesFeed(
    () => chunksOf(bytes),
    () => bytes.length,
  );
}

/** Checks a path given to the function named `owner`, and makes its feed. The file is not opened yet. */
export function fileFeed(owner: string, path: string | URL): Feed {
  if (typeof path !== 'string' && !isUrl(path)) {
    const advice = 'CSV.parse takes bytes, and CSV.stream takes streams';
    throw new SchemaError(`${owner}: expected a path or a file URL, got ${shown(path)}; ${advice}`);
  }
  checkInput(owner, path);
  // A pipe has the size 0, which says nothing.
  return bytesFeed(
    () => readFileChunksSync(path),
    () => statSync(path, { throwIfNoEntry: false })?.size || undefined,
  );
}

function bytesFeed(open: () => Iterable<Uint8Array>, size: () => number | undefined): Feed {
  return function* (scanner, encoding, progress) {
    const decoding = new InputDecoder({ encoding });
    for (const chunk of open()) {
      if (progress.bytes === 0) progress.totalBytes = size();
      progress.bytes += chunk.length;
      yield* feedBytes(scanner, decoding, chunk);
    }
    yield* feedBytes(scanner, decoding, undefined);
  };
}

/** Decodes a chunk for the scanner or, given `undefined`, ends the input. It yields once, like `feedScanner`. */
function* feedBytes(
  scanner: Scanner,
  decoding: InputDecoder,
  chunk: Uint8Array | undefined,
): Generator<void, void> {
  const isLast = chunk === undefined;
  const text = decoding.write(chunk ?? Buffer.alloc(0), isLast);
  yield* feedScanner(scanner, text, decoding, isLast);
}
