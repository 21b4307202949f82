import { checkInput, type Input, isStream } from '../files/input';
import { isThenable } from '../sequence/run';
import type { Destination } from '../write/destination';
import { optionsAndBlock, optionsOnly, type RubyBlock } from './call-arguments';
import { fieldConverters, headerConverters } from './converters';
import { type Edit, filter, type FilterOptions } from './filter';
import { buildCsv, type CsvBuilder, generate } from './generate';
import { type Content, contentFeed, type Feed, fileFeed, SyncPass } from './passes';
import { CsvReader, CsvStream } from './readers';
import type { AllRows, Known, NoOptions, RowOf } from './result-types';
import type { WritableRow } from './row-formatter';
import { type Parsing, parsingOf } from './row-parser';
import type { Converters, CsvOptions, HeaderConverters } from './settings';
import { Table } from './table';
import { type CsvRows, CsvWriter, rowsOf, useWriter } from './writer';

const TABLE_DEFAULTS = { headers: true, converters: 'numeric', headerConverters: 'symbol' } as const;

type WithTableDefaults<Options> = Omit<typeof TABLE_DEFAULTS, keyof Options> & Options;
type Path = string | URL;
type Visit<Options = NoOptions> = (row: RowOf<Options>) => unknown;
/** Leaves an argument of the type `any` to the sync signature, which must come last for `.then(CSV.parse)`. */
type NotAny<Value> = Value & (0 extends 1 & Value ? never : unknown);
type Build = (csv: CsvBuilder) => unknown;

/**
 * Ruby's CSV: strict, exact, and with nothing sniffed. An instance is a lazy reader of text or bytes.
 *
 * @example
 * CSV.parse('bolt,12\nnut,\n', { converters: 'integer' }); // [['bolt', 12], ['nut', null]]
 * CSV.generate([['bolt', 12]]);                            // 'bolt,12\n'
 * new CSV('bolt,12\nnut,\n').shift();                      // ['bolt', '12']
 */
export class CSV<const Options extends CsvOptions = NoOptions> extends CsvReader<RowOf<Options>> {
  constructor(content: Content, options?: Known<Options>);
  constructor(content: Content, ...rest: unknown[]) {
    const owner = 'new CSV';
    super(
      contentFeed(owner, content),
      parsingOf(owner, optionsOnly(owner, rest, "use the reader's forEach")),
    );
  }

  /** The field converters that options can name. Add your own: `CSV.converters.cents = (field) => …`. */
  static get converters(): Record<string, Converters> {
    return fieldConverters;
  }

  /** The header converters that options can name. Add your own in the same way. */
  static get headerConverters(): Record<string, HeaderConverters> {
    return headerConverters;
  }

  /** Calls `visit` with each row of text, bytes or a stream. For a stream, each call is awaited. */
  static parse(content: Content, visit: Visit): void;
  static parse(stream: StreamInput, visit: Visit): Promise<void>;
  static parse<const Options extends CsvOptions>(
    content: Content,
    options: Known<Options>,
    visit: Visit<Options>,
  ): void;
  static parse<const Options extends CsvOptions>(
    stream: StreamInput,
    options: Known<Options>,
    visit: Visit<Options>,
  ): Promise<void>;
  /** A promise of all rows of a stream. */
  static parse<const Options extends CsvOptions = NoOptions, Stream extends StreamInput = StreamInput>(
    stream: NotAny<Stream>,
    options?: Known<Options>,
  ): Promise<AllRows<RowOf<Options>>>;
  /** All rows of text or bytes: a `Table` under `headers`, else arrays. */
  static parse<const Options extends CsvOptions = NoOptions>(
    content: Content,
    options?: Known<Options>,
  ): AllRows<RowOf<Options>>;
  static parse(input: unknown, ...rest: unknown[]): unknown {
    const owner = 'CSV.parse';
    const [options, visit] = optionsAndBlock(owner, rest);
    return readInput(owner, input, contentFeed, parsingOf(owner, options), visit);
  }

  /** A promise of the first row of a stream, which is then closed. */
  static parseLine<const Options extends CsvOptions = NoOptions, Stream extends StreamInput = StreamInput>(
    stream: NotAny<Stream>,
    options?: Known<Options>,
  ): Promise<RowOf<Options> | undefined>;
  /** The first row of text or bytes, or `undefined` if there is none. The rest is not looked at. */
  static parseLine<const Options extends CsvOptions = NoOptions>(
    content: Content,
    options?: Known<Options>,
  ): RowOf<Options> | undefined;
  static parseLine(input: unknown, ...rest: unknown[]): unknown {
    const owner = 'CSV.parseLine';
    const options = optionsOnly(owner, rest, 'use CSV.parse');
    return readerOf(owner, input, contentFeed, parsingOf(owner, options)).first();
  }

  /** A promise of all rows of a stream. */
  static read<const Options extends CsvOptions = NoOptions, Stream extends StreamInput = StreamInput>(
    stream: NotAny<Stream>,
    options?: Known<Options>,
  ): Promise<AllRows<RowOf<Options>>>;
  /** All rows of a file: a `Table` under `headers`, else arrays. */
  static read<const Options extends CsvOptions = NoOptions>(
    path: Path,
    options?: Known<Options>,
  ): AllRows<RowOf<Options>>;
  static read(input: unknown, ...rest: unknown[]): unknown {
    const owner = 'CSV.read';
    return readInput(owner, input, fileFeed, parsingOf(owner, optionsOnly(owner, rest, 'use CSV.foreach')));
  }

  /** A promise of the table in a stream. */
  static table<const Options extends CsvOptions = NoOptions, Stream extends StreamInput = StreamInput>(
    stream: NotAny<Stream>,
    options?: Known<Options>,
  ): Promise<AllRows<RowOf<WithTableDefaults<Options>>>>;
  /** `read` with the defaults `headers: true`, `converters: 'numeric'` and `headerConverters: 'symbol'`. */
  static table<const Options extends CsvOptions = NoOptions>(
    path: Path,
    options?: Known<Options>,
  ): AllRows<RowOf<WithTableDefaults<Options>>>;
  static table(input: unknown, ...rest: unknown[]): unknown {
    const owner = 'CSV.table';
    const options = optionsOnly(owner, rest, "use the table's forEach");
    return readInput(owner, input, fileFeed, parsingOf(owner, options, TABLE_DEFAULTS));
  }

  /** Calls `use` with a reader of a file, and gives its result. The reader is closed once that has settled. */
  static open<Result>(path: Path, use: (csv: CsvReader) => Result): Result;
  static open<const Options extends CsvOptions, Result>(
    path: Path,
    options: Known<Options>,
    use: (csv: CsvReader<RowOf<Options>>) => Result,
  ): Result;
  /** A lazy reader of a file, which it opens at the first read. */
  static open<const Options extends CsvOptions = NoOptions>(
    path: Path,
    options?: Known<Options>,
  ): CsvReader<RowOf<Options>>;
  static open(path: Path, ...rest: unknown[]): unknown {
    const owner = 'CSV.open';
    const [options, use] = optionsAndBlock(owner, rest);
    const reader = new CsvReader<unknown>(fileFeed(owner, path), parsingOf(owner, options), path);
    return use ? useReader(reader, use) : reader;
  }

  /** Calls `visit` with each row of a file or a stream. For a stream, each call is awaited. */
  static foreach(path: Path, visit: Visit): void;
  static foreach(stream: StreamInput, visit: Visit): Promise<void>;
  static foreach<const Options extends CsvOptions>(
    path: Path,
    options: Known<Options>,
    visit: Visit<Options>,
  ): void;
  static foreach<const Options extends CsvOptions>(
    stream: StreamInput,
    options: Known<Options>,
    visit: Visit<Options>,
  ): Promise<void>;
  /** A lazy reader of a file or a stream. */
  static foreach<const Options extends CsvOptions = NoOptions>(
    path: Path,
    options?: Known<Options>,
  ): CsvReader<RowOf<Options>>;
  static foreach<const Options extends CsvOptions = NoOptions>(
    stream: StreamInput,
    options?: Known<Options>,
  ): CsvStream<RowOf<Options>>;
  static foreach(input: Path | StreamInput, ...rest: unknown[]): unknown {
    const owner = 'CSV.foreach';
    const [options, visit] = optionsAndBlock(owner, rest);
    const parsing = parsingOf(owner, options);
    if (visit) return readInput(owner, input, fileFeed, parsing, visit);
    if (isStreamInput(input)) return readerOf(owner, input, fileFeed, parsing);
    return new CsvReader(fileFeed(owner, input), parsing, input);
  }

  /** A lazy async reader of a path, a file `URL`, bytes, a `Blob`, or a Node or web stream. */
  static stream<const Options extends CsvOptions = NoOptions>(
    input: Input,
    options?: Known<Options>,
  ): CsvStream<RowOf<Options>>;
  static stream(input: Input, ...rest: unknown[]): unknown {
    const owner = 'CSV.stream';
    checkInput(owner, input);
    return new CsvStream(input, parsingOf(owner, optionsOnly(owner, rest, "use the reader's forEach")));
  }

  /**
   * CSV text of these rows, or of those that `build` writes. It is appended to `start`, if that is given.
   *
   * @example
   * CSV.generate('part,size\n', (csv) => csv.write(['bolt', 'M8'])); // 'part,size\nbolt,M8\n'
   */
  static generate(start: string, rows: CsvRows | Build, options?: CsvOptions): string;
  static generate(start: string, options: CsvOptions, build: Build): string;
  static generate(options: CsvOptions, build: Build): string;
  static generate(rows: CsvRows | Build, options?: CsvOptions): string;
  static generate(...given: unknown[]): string {
    const owner = 'CSV.generate';
    const start = typeof given[0] === 'string' && given.length > 1 ? (given.shift() as string) : '';
    const [rows, ...rest] = given;
    if (given.some((argument) => typeof argument === 'function') && !(Symbol.iterator in Object(rows))) {
      const [options, build] = optionsAndBlock(owner, given);
      return start + buildCsv(build as Build, options);
    }
    const options = optionsOnly(owner, rest, 'give either rows or a function that writes them');
    const headers = rows instanceof Table ? rows.headers : undefined;
    return start + generate(owner, rowsOf(rows as CsvRows), options, undefined, headers);
  }

  /** One row as a line of CSV, with its line end. */
  static generateLine(row: WritableRow, options?: CsvOptions): string;
  static generateLine(row: WritableRow, ...rest: unknown[]): string {
    const owner = 'CSV.generateLine';
    return generate(owner, [row], optionsOnly(owner, rest, 'use writeConverters'));
  }

  /** Awaits `use` with a writer, then closes it and gives the result. If `use` fails, the writer is aborted. */
  static writer<Result>(
    destination: Destination,
    use: (writer: CsvWriter) => Result,
  ): Promise<Awaited<Result>>;
  static writer<Result>(
    destination: Destination,
    options: CsvOptions,
    use: (writer: CsvWriter) => Result,
  ): Promise<Awaited<Result>>;
  /** A streaming writer to a path or a stream. A path is replaced only when `close` succeeds. */
  static writer(destination: Destination, options?: CsvOptions): CsvWriter;
  static writer(destination: Destination, ...rest: unknown[]): unknown {
    const [options, use] = optionsAndBlock('CSV.writer', rest);
    const writer = new CsvWriter('CSV.writer', destination, options);
    return use ? useWriter(writer, use) : writer;
  }

  /**
   * Streams rows from `input` to `output` through `edit`, which changes the row, returns another in its place, or
   * returns `null` to drop it. The two may be one path. Left out, they are standard input and standard output.
   *
   * @example
   * await CSV.filter('stock.csv', 'stock.tsv', (row) => row.reverse(), { outColSep: '\t' });
   */
  static filter<const Options extends FilterOptions = NoOptions>(
    edit: Edit<Options>,
    options?: Known<Options, FilterOptions>,
  ): Promise<void>;
  static filter<const Options extends FilterOptions = NoOptions>(
    input: Input,
    edit: Edit<Options>,
    options?: Known<Options, FilterOptions>,
  ): Promise<void>;
  static filter<const Options extends FilterOptions = NoOptions>(
    input: Input,
    output: Destination,
    edit: Edit<Options>,
    options?: Known<Options, FilterOptions>,
  ): Promise<void>;
  static filter(...given: unknown[]): Promise<void> {
    return filter(given);
  }
}

/** An input that can only be read by waiting: a Node or web stream, or a `Blob`. */
type StreamInput = Exclude<Input, string | URL | Uint8Array | ArrayBuffer>;

/** Whether this is a `StreamInput`. */
function isStreamInput(input: unknown): input is StreamInput {
  return (
    isStream(input) || (typeof input === 'object' && typeof (input as Blob | null)?.stream === 'function')
  );
}

/** Makes the feed of an input that is no stream. It decides whether a string is content or a path. */
type FeedOf = (owner: string, input: never) => Feed;

/** The async reader of a stream, or the sync reader of any other input. */
function readerOf(
  owner: string,
  input: unknown,
  feedOf: FeedOf,
  parsing: Parsing,
): CsvReader<unknown> | CsvStream<unknown> {
  if (!isStreamInput(input)) return new CsvReader(feedOf(owner, input as never), parsing);
  checkInput(owner, input);
  return new CsvStream(input, parsing);
}

/** All rows of an input or, with `visit`, a call for each. A stream gives a promise. */
function readInput(
  owner: string,
  input: unknown,
  feedOf: FeedOf,
  parsing: Parsing,
  visit?: RubyBlock,
): unknown {
  if (!visit && !isStreamInput(input)) return new SyncPass(feedOf(owner, input as never), parsing).readAll();
  const reader = readerOf(owner, input, feedOf, parsing);
  return visit ? reader.forEach((row) => visit(row)) : reader.read();
}

/** What `use` returns for the reader, which is closed once that has settled. */
function useReader(reader: CsvReader<unknown>, use: RubyBlock): unknown {
  let result: unknown;
  try {
    result = use(reader);
  } finally {
    if (!isThenable(result)) reader.close();
  }
  return isThenable(result) ? Promise.resolve(result).finally(() => reader.close()) : result;
}
