import type { Cursor } from '../../rows/cursor';
import { type CursorSource, openCursors, type ReadRequest } from '../../rows/source';
import type { Converters, Header } from '../options';
import type { Collected, Converted, Widened } from '../result-types';
import { BaseReader } from './base-reader';
import type { Feed } from './feeds';
import type { Parsing } from './parsing';
import { SyncPass } from './sync-pass';

/**
 * A lazy reader, from `CSV.open` or `new CSV`. A loop, `read` and `conform` give the rows that `shift` has not
 * taken, close the file however they end, and give the same rows when they run again.
 */
export class CsvReader<Item = (string | null)[]>
  extends BaseReader<SyncPass>
  implements Iterable<Item>, CursorSource
{
  constructor(
    private readonly feed: Feed,
    parsing: Parsing,
    /** The file that is read, if any. */
    readonly path?: string | URL,
  ) {
    super(parsing);
  }

  /** The headers, read now if need be. `undefined` without the `headers` option, or for an empty input. */
  get headers(): readonly Header[] | undefined {
    if (this.options.headers === false) return undefined;
    if (this.pass?.parser.headers) return this.pass.parser.headers;
    const pass = this.currentPass();
    try {
      if (pass.parser.isAtHeader) pass.fill();
    } catch (error) {
      // A fault below the header row belongs to the read that reaches it.
      if (!pass.parser.headers) throw error;
    }
    return pass.parser.headers;
  }

  /** Whether no row is left. Before a row that cannot be read it is `false`, and the next read throws. */
  get eof(): boolean {
    const pass = this.currentPass();
    try {
      return !pass.fill();
    } catch {
      return false;
    }
  }

  /** The next row, or `undefined` at the end. */
  shift(): Item | undefined {
    const pass = this.currentPass();
    return pass.fill() ? (pass.take() as Item) : undefined;
  }

  /** The rows that `shift` has not taken: a `Table` under `headers`, else an array. */
  read(): Collected<Item> {
    const pass = this.passForLoop();
    return pass.parser.collect([...pass.rows()]) as Collected<Item>;
  }

  /** Adds field converters for the rows still to come, and gives this reader with the wider type. */
  override convert<const List extends Converters>(
    converters: List,
  ): CsvReader<Widened<Item, Converted<List>>> {
    return super.convert(converters) as CsvReader<Widened<Item, Converted<List>>>;
  }

  /** Goes back to the first row, also after `close` or an error. */
  rewind(): void {
    this.close();
    this.reset();
  }

  /** Closes the file. Needed only after `shift`, `eof` or `headers` stopped short of its end. */
  close(): void {
    this.isClosed = true;
    this.pass?.close();
  }

  /** Gives each row that `shift` has not taken. */
  *[Symbol.iterator](): IterableIterator<Item> {
    yield* this.passForLoop().rows() as Iterable<Item>;
  }

  /** How `conform` reads this. */
  *[openCursors](request: ReadRequest): Iterable<Cursor> {
    yield* this.passForLoop().cursors(request);
  }

  protected openPass(start: number): SyncPass {
    return new SyncPass(this.feed, this.parsing, start);
  }
}
