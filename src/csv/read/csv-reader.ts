import type { Cursor } from '../../rows/cursor';
import { type CursorSource, openCursors, type ReadRequest } from '../../rows/source';
import type { Driver } from '../../sequence/driver';
import { RunIterator } from '../../sequence/run-iterator';
import { syncDriver, type SyncTypes } from '../../sequence/sequence';
import type { Converters, Header } from '../options';
import type { Converted, Widened } from '../result-types';
import { BaseReader } from './base-reader';
import type { Feed } from './feeds';
import type { Parsing } from './parsing';
import { SyncPass } from './sync-pass';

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
