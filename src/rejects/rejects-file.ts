import { checkOptions, is, oneOf } from '../check-options';
import { type Issue, type RowError, SchemaError } from '../errors';
import { groupBy } from '../group-by';
import type { ConformOptions } from '../plan/conform-options';
import { columnsOf, fixedPositionsOf, type Plan, widthFor } from '../plan/plan';
import { printable } from '../printable';
import type { Findings } from '../rows/source';
import { type HeaderRow, type HeldRow, nameOf } from '../table/header-row';
import { isPlainObject } from '../type-guards';
import { checkDestination, type Destination, openSink, pathOf, type Sink } from '../write/destination';
import type { ImportSource } from './import-source';
import { footerOf, NOTE_HEADERS, notesIndex, notesOf } from './notes';
import { RejectsCsv } from './rejects-csv';
import type { ReadRow, RejectsFormat } from './rejects-format';
import { RejectsWorkbook } from './rejects-workbook';
import { isSameFile } from './same-file';

/** Where bad rows go. A path that ends in `.xlsx` gets a workbook, and anything else CSV, unless `format` says otherwise. */
export type RejectsDestination = Destination | { to: Destination; format?: 'csv' | 'xlsx' };

/** Checks the option that `owner` names, and gives its destination and format. */
export function rejectsTargetOf(
  owner: string,
  given: RejectsDestination,
): { to: Destination; format: 'csv' | 'xlsx' } {
  const options: Extract<RejectsDestination, { to: unknown }> =
    isPlainObject(given) && 'to' in given ? given : { to: given };
  checkOptions<typeof options>(owner, options, { to: is.anything, format: oneOf('csv', 'xlsx') });
  const { to, format } = options;
  checkDestination(owner, to);
  const path = pathOf(to) ?? '';
  if (!format && /\.(?:xls[mb]?|ods|gz)$/i.test(path))
    throw new SchemaError(`${owner}: bad rows are written as CSV or xlsx, so end the path in .csv or .xlsx`);
  return { to, format: format ?? (/\.xlsx$/i.test(path) ? 'xlsx' : 'csv') };
}

/** Writes bad rows to a file that the same schema and options read again. */
export class RejectsFile {
  /** The rows come from the file that this is about to replace, as when a fixed one is imported. */
  readonly replacesInput: boolean;
  private readonly sink: Sink;
  private readonly isPath: boolean;
  private readonly isWorkbook: boolean;
  /** How many cells the schema reads by their position from the row's start. */
  private readonly positionalWidth: number;
  /** Set once the file has been started. */
  private format: RejectsFormat | undefined;
  private names: string[] = [];
  private hasHeaderRow = false;
  private ending: Promise<void> | undefined;

  constructor(
    destination: RejectsDestination,
    private readonly source: ImportSource,
    private readonly found: Findings,
    private readonly plan: Plan,
    private readonly options: ConformOptions,
  ) {
    const { to, format } = rejectsTargetOf('rejects', destination);
    const path = pathOf(to);
    this.isPath = path !== undefined;
    this.isWorkbook = format === 'xlsx';
    this.replacesInput = isSameFile(path, source.path);
    this.positionalWidth = widthFor(fixedPositionsOf(columnsOf(plan)).filter((position) => position >= 0));
    this.sink = openSink(to);
  }

  /** Throws if the destination has failed. */
  check(): void {
    this.sink.failure.throwIfAborted();
  }

  /** Adds a bad row, or all the rows of a bad record. */
  async add(
    { cells, header, rows }: ReadRow & { rows?: { all: readonly HeldRow[] } },
    error: RowError,
  ): Promise<void> {
    const format = this.format ?? (await this.start(header));
    const { hidesNotes } = this.source;
    const issuesByLine = groupBy(error.issues, ({ line }) => line);
    for (const row of rows?.all ?? [{ line: error.line, cells }]) {
      const own = this.withoutNotes(format.cellsOf({ cells: row.cells, header }), header);
      while (!hidesNotes && own.length > this.names.length && own.at(-1) === '') own.pop();
      const issues = issuesByLine.get(row.line) ?? [];
      const text = format.showsReasons ? reasonsOf(issues) : issues.map(({ message }) => message).join('; ');
      await format.write(
        this.padded(own),
        notesOf(row.line, text, this.hasHeaderRow && !hidesNotes),
        new Set(issues.map(({ column }) => column)),
      );
    }
  }

  /** Ends the file. Without bad rows it holds only the header, so that an older one is not taken for it. */
  async close(header: HeaderRow | undefined): Promise<void> {
    await this.end(this.format ?? (await this.start(header)));
  }

  /** After an import that was rolled back, keeps the bad rows so far, unless that would cost rows that were never imported. */
  async salvage(): Promise<void> {
    const { format, sink } = this;
    try {
      if (this.replacesInput || (!format && (this.isPath || this.isWorkbook))) await sink.abort();
      else await (format ? this.end(format) : sink.close());
    } finally {
      format?.destroy?.();
      await sink.abort();
    }
  }

  private end(format: RejectsFormat): Promise<void> {
    return (this.ending ??= (async () => {
      for (const cells of footerOf(this.options.skipLast)) await format.write(cells, []);
      await format.end();
      await this.sink.close();
    })());
  }

  private async start(header: HeaderRow | undefined): Promise<RejectsFormat> {
    const { sink, found, options } = this;
    const { skipRows = 0, headers, skipFirst, headerRows } = options;
    this.names = this.withoutNotes([...(header?.names ?? [])], header);
    this.hasHeaderRow = header !== undefined && (headers === undefined || Boolean(skipFirst || headerRows));
    const isTall = header && header.rows.length > 1;
    const rows = !this.hasHeaderRow
      ? []
      : isTall
        ? header.rows.map(({ cells }) => cells.map(nameOf).slice(0, this.names.length))
        : [this.names];
    const shape = { skipRows, headerHeight: rows.length, width: this.padded(this.names).length };
    const format = (this.format = this.isWorkbook
      ? new RejectsWorkbook(sink, found, shape)
      : new RejectsCsv(sink, this.plan, found, skipRows));
    for (const names of rows) await format.write(this.padded(names), NOTE_HEADERS);
    return format;
  }

  /** A row that is rejected again gets new notes in place of its old ones. */
  private withoutNotes<Cell>(cells: Cell[], header: HeaderRow | undefined): Cell[] {
    const found = notesIndex(cells.length, (index) => cells[index]);
    const start = found >= 0 ? found : (header?.names.indexOf(NOTE_HEADERS[0]) ?? -1);
    return start < 0 ? cells : cells.toSpliced(start, NOTE_HEADERS.length);
  }

  /** In a short row, the notes would be where the schema reads. */
  private padded(cells: readonly unknown[]): unknown[] {
    const width = this.source.hidesNotes ? 0 : Math.max(this.names.length, this.positionalWidth);
    return Array.from({ length: Math.max(cells.length, width) }, (_, index) => cells[index] ?? '');
  }
}

/** Each reason after its column's name, on one line, since not every spreadsheet makes a row as high as its text. */
function reasonsOf(issues: readonly Issue[]): string {
  return issues.map(({ header, reason }) => (header ? `${printable(header)}: ${reason}` : reason)).join(' ');
}
