import type { EntityManager, ObjectLiteral } from 'typeorm';
import { ConformRun, onLeftOut } from '../conform/conform';
import type { Dialect } from '../delimited/dialect';
import { Scanner } from '../delimited/scanner';
import { RowError } from '../errors';
import { StreamedRows } from '../files/read-rows';
import { rawCells, TextCursor } from '../rows/cursor';
import type { Rows } from '../rows/source';
import { isAsyncIterable } from '../sequence/iterables';
import { END, isThenable, WAIT } from '../sequence/run';
import type { HeaderRow, HeldRow } from '../table/header-row';
import type { RowBlanks } from './entity/kept-blanks';
import type { EntityMapping } from './entity/mapping';
import { hasAnyOption, type ImportOptions } from './import-options';
import type { FileRow } from './rows';

/** The rows of a batch, bad ones too. After a failure they are those that were read before it. */
interface Batch {
  readonly rows: readonly FileRow[];
  /** Under `onMissing`, the rows that the options or `filter` have left out. */
  readonly leftOut: readonly FileRow[];
  readonly failure?: { readonly error: unknown };
}

/** What the next batch may hold. It ends early with the bad row that goes past `allowance`. */
export interface BatchRequest {
  readonly size: number;
  readonly allowance: number;
  /** For `filter`. */
  readonly manager: EntityManager;
}

/** Keeps a batch of long texts small in memory, and well under the 16 MiB that MariaDB takes at once. */
const MAX_CHARACTERS = 2_000_000;
const MAX_BAD_ROWS = 1000;
/** Given to `ConformRun` as the handling of a bad row, it makes the run pause even if only bad rows follow. */
const PAUSE = Promise.resolve();

/** Reads records in batches. Bad rows stay in their place among them, so that all errors come in line order. */
export class BatchReader {
  readonly run: ConformRun<object>;
  /** Stops a read that is no longer wanted. There is none where reading ahead could show. */
  private readonly controller: AbortController | undefined;
  private current: Batch | undefined;
  private ahead: Promise<Batch> | undefined;
  private filling = { rows: [] as FileRow[], leftOut: [] as FileRow[], characters: 0, badCount: 0 };
  private hasEnded = false;
  private closing: Promise<void> | undefined;

  constructor(
    private readonly mapping: EntityMapping,
    rows: Rows,
    source: Rows,
    private readonly options: ImportOptions,
  ) {
    // The caller's code could use the connection, or expect the last batch to be written.
    const runsCallersCode = hasAnyOption(options, ['filter', 'validate', 'beforeBatch']);
    const canStop = rows instanceof StreamedRows || !isAsyncIterable(rows);
    this.controller = canStop && !runsCallersCode ? new AbortController() : undefined;
    const onError = (error: RowError): Promise<void> => {
      this.add(error);
      this.filling.badCount++;
      return PAUSE;
    };
    const validate = options.validate?.bind(options);
    const leaveOut = ({ line, cells }: HeldRow, draft: object, isWhole: boolean): void =>
      void this.filling.leftOut.push({
        line,
        cells,
        header: this.run.header,
        record: draft,
        skipped: { isWhole },
      });
    this.run = new ConformRun(mapping.plan, source, {
      ...options,
      signal: this.controller?.signal ?? options.signal,
      onError,
      validate:
        validate &&
        ((record, context) => {
          mapping.fillScope(record);
          return validate(record, context);
        }),
      [onLeftOut]: options.onMissing && leaveOut,
    });
    if (options.signal?.aborted) this.forwardAbort();
    else if (this.controller) options.signal?.addEventListener('abort', this.forwardAbort);
  }

  /** The current batch, which is the same until `advance`. At the end it has no rows. */
  async peek(request: BatchRequest): Promise<Batch> {
    if (this.current) return this.current;
    this.current = await (this.ahead ?? this.read(request));
    this.ahead = undefined;
    return this.current;
  }

  advance(): void {
    this.current = undefined;
  }

  /** Starts on the next batch, unless that could show. */
  readAhead(request: BatchRequest): void {
    if (this.controller) this.ahead ??= this.read(request);
  }

  /** Ends a read that may still wait for its source, and releases the source. */
  close(): Promise<void> {
    this.options.signal?.removeEventListener('abort', this.forwardAbort);
    if (this.ahead) this.controller?.abort();
    return (this.closing ??= Promise.resolve(this.ahead).then(() => this.run.close()));
  }

  private readonly forwardAbort = (): void => this.controller?.abort(this.options.signal?.reason);

  private async read({ size, allowance, manager }: BatchRequest): Promise<Batch> {
    const { run, options } = this;
    const maxBad = Math.min(allowance + 1, MAX_BAD_ROWS);
    const batch = (this.filling = { rows: [], leftOut: [], characters: 0, badCount: 0 });
    const isFull = (): boolean =>
      batch.rows.length - batch.badCount >= size ||
      batch.badCount >= maxBad ||
      batch.leftOut.length >= size ||
      batch.characters >= MAX_CHARACTERS;
    try {
      while (!this.hasEnded && !isFull()) {
        const step = run.next();
        if (step === END) this.hasEnded = true;
        else if (step === WAIT) {
          if (batch.badCount < maxBad) await run.wait();
        } else {
          this.mapping.fillScope(step);
          const verdict = options.filter === undefined || options.filter(step, manager);
          if (isThenable(verdict) ? await verdict : verdict) this.add(step);
          else if (options.onMissing) this.add(step, this.filling.leftOut);
        }
      }
      return batch;
    } catch (error) {
      return { ...batch, failure: { error } };
    }
  }

  /** Keeps the cursor's row. The cursor has moved on by the time that the database refuses a row. */
  private add(record: ObjectLiteral, list = this.filling.rows): void {
    const { filling, run, mapping } = this;
    const { cursor, header, rows } = run;
    const isBad = record instanceof RowError;
    const [draft, blanks] = isBad ? [run.draft] : [undefined, mapping.blanks?.of(cursor, header)];
    if (cursor instanceof TextCursor) {
      const text = cursor.scanner.recordText();
      filling.characters += text.length;
      list.push(new TextRow(cursor.line, header, record, draft, blanks, text, cursor.scanner.dialect));
      return;
    }
    const cells = rawCells(cursor);
    for (const each of rows?.all ?? [{ cells }])
      for (const cell of each.cells) if (typeof cell === 'string') filling.characters += cell.length + 1;
    const children =
      (!isBad && mapping.children && (record[mapping.children.field.property] as unknown[] | undefined)) ||
      [];
    const byChild = rows && new Map(children.map((child, at) => [child, rows.ofChildren[at]]));
    list.push({
      line: cursor.line,
      header,
      record,
      draft,
      blanks,
      cells,
      rows: rows && byChild && { all: rows.all, byChild },
    });
  }
}

/** Most rows are never asked for their cells, so one piece of text is kept in their place. */
class TextRow implements FileRow {
  constructor(
    readonly line: number,
    readonly header: HeaderRow | undefined,
    readonly record: ObjectLiteral,
    readonly draft: ObjectLiteral | undefined,
    readonly blanks: RowBlanks | undefined,
    private readonly text: string,
    private readonly dialect: Dialect,
  ) {}

  get cells(): unknown[] {
    const scanner = new Scanner(this.dialect);
    scanner.push(this.text);
    scanner.end();
    const cursor = new TextCursor(scanner);
    cursor.advance();
    return rawCells(cursor);
  }
}
