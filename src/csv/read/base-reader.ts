import { inspect } from 'node:util';
import type { DriverTypes, Given } from '../../sequence/driver';
import { Enumerable } from '../../sequence/enumerable';
import type { Run } from '../../sequence/run';
import { refuseBlock } from '../call-arguments';
import type { Converter, Converters, CsvSettings, HeaderConverter, HeaderConverters } from '../options';
import type { AllRows } from '../result-types';
import type { Parsing } from './parsing';
import type { ParsedRow } from './row-parser';
import { closedError, type Pass } from './pass';

/**
 * What the sync and the async reader share.
 *
 * Design: `shift` and the first loop share one pass over the input, so a loop goes on where `shift` left off.
 * Every later loop gets a pass of its own that starts at that same row, so no loop finds the reader used up.
 */
export abstract class BaseReader<Item, Types extends DriverTypes, OwnPass extends Pass> extends Enumerable<
  Item,
  Types
> {
  /** The latest pass. */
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
  toArray(): Given<Types, 'result', Item[]> {
    return this.gather(
      (run) => run,
      (rows) => rows,
    );
  }

  /** The rows that `shift` has not taken: a `Table` under `headers`, else an array. */
  read(): Given<Types, 'result', AllRows<Item>>;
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
