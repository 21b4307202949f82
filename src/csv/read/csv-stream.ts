import type { Input } from '../../files/input';
import type { Cursor } from '../../rows/cursor';
import { type CursorSource, openCursors, type ReadRequest } from '../../rows/source';
import type { Converters, Header } from '../options';
import type { Collected, Converted, Widened } from '../result-types';
import { AsyncPass } from './async-pass';
import { BaseReader } from './base-reader';
import type { Parsing } from './parsing';
import type { ParsedRow } from './row-parser';

/**
 * The async reader, from `CSV.stream`. A loop, `read` and `conform` give the rows that `shift` has not taken, and
 * close the input however they end. Run again, they read a path or bytes again, and throw for a stream.
 */
export class CsvStream<Item = (string | null)[]>
  extends BaseReader<AsyncPass>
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

  /** The next row, or `undefined` at the end. */
  async shift(): Promise<Item | undefined> {
    return (await this.currentPass().shift()) as Item | undefined;
  }

  /** The rows that `shift` has not taken: a `Table` under `headers`, else an array. */
  async read(): Promise<Collected<Item>> {
    const pass = this.passForLoop();
    const rows: ParsedRow[] = [];
    for await (const row of pass.rows()) rows.push(row);
    return pass.parser.collect(rows) as Collected<Item>;
  }

  /** Adds field converters for the rows still to come, and gives this reader with the wider type. */
  override convert<const List extends Converters>(
    converters: List,
  ): CsvStream<Widened<Item, Converted<List>>> {
    return super.convert(converters) as CsvStream<Widened<Item, Converted<List>>>;
  }

  /** Goes back to the first row. Reading a stream again then throws. */
  async rewind(): Promise<void> {
    await this.close();
    this.reset();
  }

  /** Closes the input. Needed only after `shift` stopped short of its end. */
  async close(): Promise<void> {
    this.isClosed = true;
    await this.pass?.close();
  }

  /** Gives each row that `shift` has not taken. */
  [Symbol.asyncIterator](): AsyncIterableIterator<Item> {
    return this.passForLoop().rows() as AsyncIterableIterator<Item>;
  }

  /** How `conform` reads this. */
  async *[openCursors](request: ReadRequest): AsyncIterable<Cursor> {
    yield* this.passForLoop().cursors(request);
  }

  protected openPass(start: number): AsyncPass {
    return new AsyncPass(this.input, this.parsing, start);
  }
}
