import { SchemaError } from '../errors';
import { checkInput, type Input } from '../files/input';
import type { Destination } from '../files/write/destination';
import { shown } from '../printable';
import { fieldConverters, headerConverters } from './converters/registries';
import { filter, type Filtered } from './filter';
import type { FilterOptions, InputOptions } from './filter-options';
import type { Converters, CsvOptions, HeaderConverters } from './options';
import { CsvReader } from './read/csv-reader';
import { CsvStream } from './read/csv-stream';
import { type Content, contentFeed, fileFeed } from './read/feeds';
import { parsingOf } from './read/parsing';
import { SyncPass } from './read/sync-pass';
import type { Collected, Known, NoOptions, RowOf } from './result-types';
import { Table } from './table';
import { CsvWriter, rowsOf, type WritableRow, type WritableRows } from './write/csv-writer';
import { generate } from './write/generate';

const TABLE_DEFAULTS = { headers: true, converters: 'numeric', headerConverters: 'symbol' } as const;
type TableOptions<Options> = Omit<typeof TABLE_DEFAULTS, keyof Options> & Options;

/**
 * Ruby's CSV: strict, exact, and with nothing sniffed. An instance is a lazy reader of text or bytes.
 *
 * @example
 * CSV.parse('bolt,12\nnut,\n', { converters: 'integer' }); // [['bolt', 12], ['nut', null]]
 * CSV.generate([['bolt', 12]]);                            // 'bolt,12\n'
 * new CSV('bolt,12\nnut,\n').shift();                      // ['bolt', '12']
 */
export class CSV<const Options extends CsvOptions = NoOptions> extends CsvReader<RowOf<Options>> {
  constructor(content: Content, options?: Known<Options>) {
    super(contentFeed('new CSV', content), parsingOf('new CSV', options));
  }

  /** The field converters that options can name. Add your own: `CSV.converters.cents = (field) => …`. */
  static get converters(): Record<string, Converters> {
    return fieldConverters;
  }

  /** The header converters that options can name. Add your own in the same way. */
  static get headerConverters(): Record<string, HeaderConverters> {
    return headerConverters;
  }

  /** All rows of text or bytes: a `Table` under `headers`, else arrays. */
  static parse<const Options extends CsvOptions = NoOptions>(
    content: Content,
    options?: Known<Options>,
  ): Collected<RowOf<Options>>;
  static parse(content: Content, options?: CsvOptions): unknown {
    return new SyncPass(contentFeed('CSV.parse', content), parsingOf('CSV.parse', options)).readAll();
  }

  /** The first row of text or bytes, or `undefined` if there is none. The rest is not looked at. */
  static parseLine<const Options extends CsvOptions = NoOptions>(
    content: Content,
    options?: Known<Options>,
  ): RowOf<Options> | undefined {
    const owner = 'CSV.parseLine';
    return new CsvReader<RowOf<Options>>(contentFeed(owner, content), parsingOf(owner, options)).shift();
  }

  /** All rows of a file: a `Table` under `headers`, else arrays. */
  static read<const Options extends CsvOptions = NoOptions>(
    path: string | URL,
    options?: Known<Options>,
  ): Collected<RowOf<Options>>;
  static read(path: string | URL, options?: CsvOptions): unknown {
    return new SyncPass(fileFeed('CSV.read', path), parsingOf('CSV.read', options)).readAll();
  }

  /** `read` with the defaults `headers: true`, `converters: 'numeric'` and `headerConverters: 'symbol'`. */
  static table<const Options extends CsvOptions = NoOptions>(
    path: string | URL,
    options?: Known<Options>,
  ): Collected<RowOf<TableOptions<Options>>>;
  static table(path: string | URL, options?: CsvOptions): unknown {
    return new SyncPass(
      fileFeed('CSV.table', path),
      parsingOf('CSV.table', options, TABLE_DEFAULTS),
    ).readAll();
  }

  /** A lazy reader of a file, which it opens at the first read. */
  static open<const Options extends CsvOptions = NoOptions>(
    path: string | URL,
    options?: Known<Options>,
  ): CsvReader<RowOf<Options>> {
    return new CsvReader(fileFeed('CSV.open', path), parsingOf('CSV.open', options), path);
  }

  /** Calls `visit` with each row of a file or, without it, gives the rows lazily. */
  static foreach(path: string | URL, visit: (row: (string | null)[]) => void): void;
  static foreach<const Options extends CsvOptions = NoOptions>(
    path: string | URL,
    options?: Known<Options>,
  ): Iterable<RowOf<Options>>;
  static foreach<const Options extends CsvOptions>(
    path: string | URL,
    options: Known<Options>,
    visit: (row: RowOf<Options>) => void,
  ): void;
  static foreach(path: string | URL, ...rest: unknown[]): unknown {
    const [options, visit] = typeof rest[0] === 'function' ? [rest[1], rest[0]] : rest;
    const reader = new CsvReader(
      fileFeed('CSV.foreach', path),
      parsingOf('CSV.foreach', options as CsvOptions),
      path,
    );
    if (visit === undefined) return reader;
    if (typeof visit !== 'function')
      throw new SchemaError(`CSV.foreach: expected a function, got ${shown(visit)}`);
    for (const row of reader) (visit as (row: unknown) => void)(row);
    return undefined;
  }

  /** A lazy async reader of a path, a file `URL`, bytes, a `Blob`, or a Node or web stream. */
  static stream<const Options extends CsvOptions = NoOptions>(
    input: Input,
    options?: Known<Options>,
  ): CsvStream<RowOf<Options>> {
    checkInput('CSV.stream', input);
    return new CsvStream(input, parsingOf('CSV.stream', options));
  }

  /** Rows as CSV text. */
  static generate(rows: WritableRows, options?: CsvOptions): string {
    const headers = rows instanceof Table ? rows.headers : undefined;
    return generate('CSV.generate', rowsOf(rows), options, undefined, headers);
  }

  /** One row as a line of CSV, with its line end. */
  static generateLine(row: WritableRow, options?: CsvOptions): string {
    return generate('CSV.generateLine', [row], options);
  }

  /** A streaming writer to a path or a stream. A path is replaced only when `close` succeeds. */
  static writer(destination: Destination, options?: CsvOptions): CsvWriter {
    return new CsvWriter('CSV.writer', destination, options);
  }

  /**
   * Streams rows from `input` to `output` through `edit`, which changes the row, returns another in its place, or
   * returns `null` to drop it. The two may be one path.
   *
   * @example
   * await CSV.filter('stock.csv', 'stock.tsv', (row) => row.reverse(), { outColSep: '\t' });
   */
  static filter<const Options extends FilterOptions = NoOptions>(
    input: Input,
    output: Destination,
    edit: (row: RowOf<InputOptions<Options>>) => Filtered | Promise<Filtered>,
    options?: Known<Options, FilterOptions>,
  ): Promise<void> {
    return filter(input, output, edit, options);
  }
}
