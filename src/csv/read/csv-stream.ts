import { closeUnread, type Input } from '../../files/input';
import type { Cursor } from '../../rows/cursor';
import { type CursorSource, openCursors, type ReadRequest } from '../../rows/source';
import { AsyncRunIterator } from '../../sequence/async-run-iterator';
import { asyncDriver, type AsyncTypes } from '../../sequence/async-sequence';
import type { Driver } from '../../sequence/driver';
import type { Converters, Header } from '../options';
import type { Converted, Widened } from '../result-types';
import { AsyncPass } from './async-pass';
import { BaseReader } from './base-reader';
import type { Parsing } from './parsing';

/**
 * The async reader, from `CSV.stream`. A loop, `read`, `conform`, `forEach` and its like give the rows that `shift`
 * has not taken, and close the input however they end. Run again, they read a path or bytes again, and
 * throw for a stream.
 */
export class CsvStream<Item = (string | null)[]>
  extends BaseReader<Item, AsyncTypes, AsyncPass>
  implements AsyncIterable<Item>, CursorSource
{
  constructor(
    private readonly input: Input,
    parsing: Parsing,
  ) {
    super(parsing);
  }

  /** The headers, once reading has begun. */
  get headers(): readonly Header[] | undefined {
    return this.pass?.parser.headers;
  }

  /** What ends a row: the option or, under `'auto'`, the first row's line end once that row has been read. */
  get rowSep(): string | undefined {
    return this.knownRowSep;
  }

  /** The next row, or `undefined` at the end. */
  async shift(): Promise<Item | undefined> {
    return (await this.currentPass().shift()) as Item | undefined;
  }

  /** Adds field converters for the rows still to come, and gives this reader with the wider type. */
  override convert<const List extends Converters>(
    converters: List,
  ): CsvStream<Widened<Item, Converted<List>>>;
  override convert(converters: Converters, ...unused: unknown[]): unknown {
    return super.convert(converters, ...unused);
  }

  /** Goes back to the first row. Reading a stream again then throws. */
  async rewind(): Promise<void> {
    this.isClosed = true;
    await this.pass?.close();
    this.reset();
  }

  /** Closes the input. Needed only after `shift` stopped short of its end. */
  async close(): Promise<void> {
    this.isClosed = true;
    await this.pass?.close();
    closeUnread(this.input);
  }

  /** Gives each row that `shift` has not taken. */
  [Symbol.asyncIterator](): AsyncIterableIterator<Item> {
    return new AsyncRunIterator(this.openRun());
  }

  /** How `conform` reads this. */
  async *[openCursors](request: ReadRequest): AsyncIterable<Cursor> {
    yield* this.passForLoop().cursors(request);
  }

  protected get driver(): Driver {
    return asyncDriver;
  }

  protected openPass(start: number): AsyncPass {
    return new AsyncPass(this.input, this.parsing, start);
  }
}
