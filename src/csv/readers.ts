import { inspect } from 'node:util';
import { closeUnread, type Input } from '../files/input';
import type { Cursor } from '../rows/cursor';
import { type CursorSource, openCursors, type ReadRequest } from '../rows/source';
import { asyncDriver, AsyncRunIterator, type AsyncTypes } from '../sequence/async-sequence';
import { type Driver, type DriverType, type DriverTypes, Enumerable } from '../sequence/enumerable';
import type { Run } from '../sequence/run';
import { RunIterator, syncDriver, type SyncTypes } from '../sequence/sequence';
import { refuseBlock } from './call-arguments';
import { AsyncPass, closedError, type Feed, type Pass, SyncPass } from './passes';
import type { AllRows, Converted, Widened } from './result-types';
import type { ParsedRow, Parsing } from './row-parser';
import type {
  Converter,
  Converters,
  CsvSettings,
  Header,
  HeaderConverter,
  HeaderConverters,
} from './settings';

/**
 * What the sync and the async reader share.
 *
 * Design: `shift` and the first loop share one pass over the input, so a loop goes on where `shift` left off.
 * Every later loop gets a pass of its own that starts at that same row, so no loop finds the reader used up.
 */
abstract class BaseReader<Item, Types extends DriverTypes, OwnPass extends Pass> extends Enumerable<
  Item,
  Types
> {
  /** The latest pass over the input. */
  protected pass: OwnPass | undefined = undefined;
  /** How many rows `shift` took before the first loop. */
  private loopStart: number | undefined = undefined;
  protected isClosed = false;

  constructor(protected readonly parsing: Parsing) {
    super();
  }

  /** The options in force, defaults included. */
  get options(): CsvSettings {
    return this.parsing.settings;
  }

  /** How many rows were read, the header row included. A row that spans lines counts once. */
  get lineno(): number {
    return this.pass?.parser.lineno ?? 0;
  }

  /** The last row read, as it was written, with its line end. */
  get line(): string | undefined {
    return this.pass?.rowText;
  }

  /** Whether the input's next row is its header row. */
  get isHeaderRow(): boolean {
    return this.options.headers === true && this.lineno === 0;
  }

  /** The field converters in force, with lists unfolded. */
  get converters(): (string | Converter)[] {
    return [...this.parsing.converters.labels] as (string | Converter)[];
  }

  /** The header converters in force, with lists unfolded. */
  get headerConverters(): (string | HeaderConverter)[] {
    return [...this.parsing.headerConverters.labels] as (string | HeaderConverter)[];
  }

  /** Adds field converters for the rows still to come. */
  convert(converters: Converters, ...unused: unknown[]): unknown {
    refuseBlock('convert', unused, 'give all converters in one list');
    this.parsing.converters.add(converters);
    return this;
  }

  /** Adds header converters. Headers that were already read stay as they are. */
  headerConvert(converters: HeaderConverters): this;
  headerConvert(converters: HeaderConverters, ...unused: unknown[]): this {
    refuseBlock('headerConvert', unused, 'give all converters in one list');
    this.parsing.headerConverters.add(converters);
    return this;
  }

  /** The rows that `shift` has not taken, in an array also under `headers`. */
  toArray(): DriverType<Types, 'result', Item[]> {
    return this.gather(
      (run) => run,
      (rows) => rows,
    );
  }

  /** The rows that `shift` has not taken: a `Table` under `headers`, else an array. */
  read(): DriverType<Types, 'result', AllRows<Item>>;
  read(...unused: unknown[]): unknown {
    refuseBlock('read', unused, 'use forEach');
    let pass: Pass;
    return this.gather(
      (run) => (pass = run as Run<unknown> as Pass),
      (rows: ParsedRow[]) => pass.parser.collect(rows),
    );
  }

  /** What `console.log` shows. It reads nothing. */
  [inspect.custom](): string {
    const { colSep, rowSep, quoteChar } = this.options;
    const headers = this.pass?.parser.headers ?? this.options.headers;
    return `${this.constructor.name} ${inspect({ lineno: this.lineno, colSep, rowSep, quoteChar, headers })}`;
  }

  protected abstract openPass(start: number): OwnPass;

  protected openRun(): Run<Item> {
    return this.passForLoop() as Run<unknown> as Run<Item>;
  }

  /** The `rowSep` option or, under `'auto'`, the line end that was found so far. */
  protected get knownRowSep(): string | undefined {
    return this.options.rowSep === 'auto' ? this.pass?.parser.fields.firstLineEnd : this.options.rowSep;
  }

  protected currentPass(): OwnPass {
    if (this.isClosed) throw closedError();
    return (this.pass ??= this.openPass(0));
  }

  protected passForLoop(): OwnPass {
    const pass = this.currentPass();
    if (this.loopStart !== undefined) return (this.pass = this.openPass(this.loopStart));
    this.loopStart = pass.parser.position;
    return pass;
  }

  protected reset(): void {
    this.pass = this.loopStart = undefined;
    this.isClosed = false;
  }
}

/**
 * A lazy reader, from `CSV.open` or `new CSV`. A loop, `read`, `conform`, `forEach` and its like give the rows that
 * `shift` has not taken, close the file however they end, and give the same rows when they run again.
 */
export class CsvReader<Item = (string | null)[]>
  extends BaseReader<Item, SyncTypes, SyncPass>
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
    return this.readUntil(() => this.pass?.parser.headers);
  }

  /** What ends a row: the option or, under `'auto'`, the first row's line end, read now if need be. LF if none. */
  get rowSep(): string {
    return this.readUntil(() => this.knownRowSep) ?? '\n';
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

  /** Adds field converters for the rows still to come, and gives this reader with the wider type. */
  override convert<const List extends Converters>(
    converters: List,
  ): CsvReader<Widened<Item, Converted<List>>>;
  override convert(converters: Converters, ...unused: unknown[]): unknown {
    return super.convert(converters, ...unused);
  }

  /** Goes back to the first row, also after `close` or an error. */
  rewind(): void {
    this.close();
    this.reset();
  }

  /** Closes the file. Needed only after `shift`, `eof`, `headers` or `rowSep` stopped short of its end. */
  close(): void {
    this.isClosed = true;
    this.pass?.close();
  }

  /** Gives each row that `shift` has not taken. */
  *[Symbol.iterator](): IterableIterator<Item> {
    yield* new RunIterator(this.openRun());
  }

  /** How `conform` reads this. */
  *[openCursors](request: ReadRequest): Iterable<Cursor> {
    yield* this.passForLoop().cursors(request);
  }

  protected get driver(): Driver {
    return syncDriver;
  }

  protected openPass(start: number): SyncPass {
    return new SyncPass(this.feed, this.parsing, start);
  }

  /** What `found` gives once the input's start has been read. */
  private readUntil<Found>(found: () => Found | undefined): Found | undefined {
    if (found() !== undefined) return found();
    const pass = this.currentPass();
    try {
      if (found() === undefined) pass.fill();
    } catch (error) {
      // A fault further down belongs to the read that reaches it.
      if (found() === undefined) throw error;
    }
    return found();
  }
}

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
