import { SchemaError } from '../errors';
import { unicodeName } from '../files/decode/decoders';
import { shown } from '../printable';
import { checkDestination, type Destination, openSink, type Sink } from '../write/destination';
import { RowFormatter, type WritableRow } from './row-formatter';
import { type CsvOptions, csvSettings, type CsvSettings, type Header } from './settings';
import { Table, type TableMode } from './table';

/** Rows to write. A `Table` counts as its rows, in any mode. */
export type CsvRows = Iterable<WritableRow> | Table<unknown, TableMode>;

/** The rows themselves, where a table would iterate by column. */
export function rowsOf<Rows>(rows: Rows): Rows | Table<unknown, 'row'> {
  return rows instanceof Table ? rows.byRow() : rows;
}

/** A streaming writer, from `CSV.writer`. End it with `close` or `abort`. */
export class CsvWriter {
  /** The options in force, defaults included. */
  readonly options: CsvSettings;
  private readonly formatter: RowFormatter;
  private readonly sink: Sink;
  /** The first error of any call. `close` throws it too, for a caller who did not await that call. */
  private failure: { error: unknown } | undefined = undefined;
  private closing: Promise<void> | undefined = undefined;

  constructor(
    private readonly owner: string,
    destination: Destination,
    options: CsvOptions | undefined,
    /** The headers of the input that the rows come from. */
    private inputHeaders: () => readonly Header[] | undefined = () => undefined,
  ) {
    checkDestination(owner, destination);
    this.options = csvSettings(owner, options);
    if (unicodeName(this.options.encoding) !== 'utf-8') {
      throw new SchemaError(
        `${owner}: only UTF-8 is written, got the encoding ${shown(this.options.encoding)}`,
      );
    }
    this.formatter = new RowFormatter(owner, this.options);
    this.sink = openSink(destination);
  }

  /** How many rows were written, the header row included. */
  get lineno(): number {
    return this.formatter.lineno;
  }

  /** The headers: those of the options, or of the first row. */
  get headers(): readonly Header[] | undefined {
    return this.formatter.headers;
  }

  /** Writes a row. Await it: it settles late when the destination is behind. A failure aborts the writer. */
  async write(row: WritableRow): Promise<void> {
    await this.attempt(() => this.send(row));
  }

  /** Writes rows, sync or async, as fast as the destination takes them. A failure aborts the writer. */
  async writeAll(rows: CsvRows | AsyncIterable<WritableRow>): Promise<void> {
    await this.attempt(async () => {
      if (
        typeof rows !== 'object' ||
        rows === null ||
        !(Symbol.iterator in rows || Symbol.asyncIterator in rows)
      ) {
        throw new SchemaError(`${this.owner}: expected rows, got ${shown(rows)}`);
      }
      if (rows instanceof Table) this.inputHeaders = () => rows.headers;
      if (Symbol.asyncIterator in rows) for await (const row of rows) await this.send(row);
      else {
        for (const row of rowsOf(rows)) {
          const wait = this.send(row);
          if (wait) await wait;
        }
      }
    });
  }

  /** Writes what is left, then puts the file in place or ends the stream. */
  close(): Promise<void> {
    return (this.closing ??= this.attempt(async () => {
      if (this.failure) throw this.failure.error;
      await Promise.all([this.sink.write(this.formatter.finish(this.inputHeaders())), this.sink.close()]);
    }));
  }

  /** Gives up: a path stays as it was, and a stream is destroyed. It does nothing after `close`. */
  async abort(error?: unknown): Promise<void> {
    await this.sink.abort(error);
  }

  private send(row: unknown): Promise<void> | undefined {
    return this.sink.write(this.formatter.format(row, this.inputHeaders()));
  }

  private async attempt(action: () => Promise<void> | undefined): Promise<void> {
    const wasClosing = this.closing !== undefined;
    try {
      await action();
    } catch (error) {
      this.failure ??= { error };
      // A stray write after `close` must not undo what is being put in place.
      if (!wasClosing) await this.abort(error);
      throw error;
    }
  }
}

/** What `use` gives for the writer, which is then closed, or aborted if `use` fails. */
export async function useWriter(writer: CsvWriter, use: (writer: CsvWriter) => unknown): Promise<unknown> {
  try {
    const result = await use(writer);
    await writer.close();
    return result;
  } catch (error) {
    await writer.abort(error);
    throw error;
  }
}
