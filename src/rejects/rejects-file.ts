import { statSync } from 'node:fs';
import { Refusal } from '../convert/refusal';
import { SheetCell } from '../convert/sheet-cell';
import type { Issue, RowError } from '../errors';
import type { ConformOptions } from '../plan/conform-options';
import { columnsOf, fixedPositionsOf, type Plan, widthFor } from '../plan/plan';
import { positionsOf } from '../record/field-reader';
import type { Findings } from '../rows/source';
import { type HeaderRow, type HeldRow, nameOf } from '../table/header-row';
import { isDate } from '../type-guards';
import { type Destination, openSink, pathOf, type Sink } from '../write/destination';
import { columnWriter } from '../write/value-writers';
import { footerOf, type ImportSource, NOTE_HEADERS, notesIndex, notesOf } from './notes';
import { rejectsLineWriter, type RejectsLineWriter } from './rejects-line-writer';

/** Excel needs the mark to read UTF-8, and the mark outranks an `encoding` that was meant for the input. */
const BYTE_ORDER_MARK = '\ufeff';

/** Writes bad rows as CSV that the same schema and options read again. */
export class RejectsFile {
  /** The rows come from the file that this is about to replace, as when a fixed one is imported. */
  readonly replacesInput: boolean;
  private readonly sink: Sink;
  private readonly isPath: boolean;
  /** How many cells the schema reads by their position from the row's start. */
  private readonly positionalWidth: number;
  /** Set once the file has been started. */
  private writeLine: RejectsLineWriter | undefined;
  private names: string[] = [];
  private hasHeaderRow = false;
  private hasFooter = false;

  constructor(
    destination: Destination,
    private readonly source: ImportSource,
    private readonly found: Findings,
    private readonly plan: Plan,
    private readonly options: ConformOptions,
  ) {
    const path = pathOf(destination);
    this.isPath = path !== undefined;
    this.replacesInput = isSameFile(path, source.path);
    this.positionalWidth = widthFor(fixedPositionsOf(columnsOf(plan)).filter((position) => position >= 0));
    this.sink = openSink(destination);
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
    const issuesByLine = new Map<number, Issue[]>();
    for (const issue of error.issues)
      if (!issuesByLine.get(issue.line)?.push(issue)) issuesByLine.set(issue.line, [issue]);
    for (const { line, cells: own } of rows?.all ?? [{ line: error.line, cells }])
      await this.addRow({ cells: own, header }, { line, issues: issuesByLine.get(line) ?? [] });
  }

  private async addRow(row: ReadRow, error: Pick<RowError, 'line' | 'issues'>): Promise<void> {
    const writeLine = this.writeLine ?? (await this.start(row.header));
    const cells = this.withoutNotes(cellTexts(this.plan, row), row.header);
    while (!this.source.hidesNotes && cells.length > this.names.length && cells.at(-1) === '') cells.pop();
    await this.sink.write(
      writeLine(this.padded(cells), notesOf(error, this.hasHeaderRow && !this.source.hidesNotes)),
    );
  }

  /** Ends the file. Without bad rows it holds only the header, so that an older one is not taken for it. */
  async close(header: HeaderRow | undefined): Promise<void> {
    if (!this.writeLine) await this.start(header);
    await this.end();
  }

  /** After a failed import, keeps the bad rows so far, unless that would cost rows that were never imported. */
  salvage(): Promise<void> {
    return this.replacesInput || (this.isPath && !this.writeLine) ? this.sink.abort() : this.end();
  }

  private async end(): Promise<void> {
    const footer = this.hasFooter ? [] : footerOf(this.options.skipLast);
    this.hasFooter = true;
    const { writeLine } = this;
    if (writeLine && footer.length > 0)
      await this.sink.write(footer.map((cells) => writeLine(cells, [])).join(''));
    await this.sink.close();
  }

  private async start(header: HeaderRow | undefined): Promise<RejectsLineWriter> {
    const { skipRows = 0, headers, skipFirst, headerRows } = this.options;
    const writeLine = (this.writeLine = rejectsLineWriter(this.found.dialect));
    this.names = this.withoutNotes([...(header?.names ?? [])], header);
    this.hasHeaderRow = header !== undefined && (headers === undefined || Boolean(skipFirst || headerRows));
    const rows =
      header && header.rows.length > 1
        ? header.rows.map(({ cells }) => cells.map(nameOf).slice(0, this.names.length))
        : [this.names];
    const lines = rows.map((names) => writeLine(this.padded(names), NOTE_HEADERS));
    await this.sink.write(
      BYTE_ORDER_MARK + '\n'.repeat(skipRows) + (this.hasHeaderRow ? lines.join('') : ''),
    );
    return writeLine;
  }

  /** A row that is rejected again gets new notes in place of its old ones. */
  private withoutNotes(cells: string[], header: HeaderRow | undefined): string[] {
    const found = notesIndex(cells.length, (index) => cells[index]);
    const start = found >= 0 ? found : (header?.names.indexOf(NOTE_HEADERS[0]) ?? -1);
    return start < 0 ? cells : cells.toSpliced(start, NOTE_HEADERS.length);
  }

  /** In a short row, the notes would be where the schema reads. */
  private padded(cells: string[]): string[] {
    const width = this.source.hidesNotes ? 0 : Math.max(this.names.length, this.positionalWidth);
    return Array.from({ length: Math.max(cells.length, width) }, (_, index) => cells[index] ?? '');
  }
}

function isSameFile(...paths: (string | URL | undefined)[]): boolean {
  try {
    const [first, second] = paths.map((path) => statSync(path ?? '', { bigint: true }));
    return first.ino === second.ino && first.dev === second.dev;
  } catch {
    // What cannot be found is reported when it is read or written.
    return false;
  }
}

/** A row as its cursor gave it, and the header above it. */
interface ReadRow {
  readonly cells: readonly unknown[];
  readonly header: HeaderRow | undefined;
}

/**
 * A row's cells as text that reads the same. A workbook's or the caller's numbers and dates knew nothing of
 * their column's `locale` and `format`, but as text they are read under them, so they are written under them.
 */
function cellTexts(plan: Plan, { cells, header }: ReadRow): string[] {
  const texts = cells.map(textOf);
  if (cells.every((cell) => typeof cell === 'string')) return texts;
  for (const column of columnsOf(plan)) {
    const { codec, type, steps, places, isArray } = column;
    if (!type || type === 'string' || type === 'raw' || steps.length > 0 || (places.length > 1 && !isArray))
      continue;
    for (const position of positionsOf(column, { header })) {
      const index = position < 0 ? cells.length + position : position;
      const cell = cells[index];
      if (typeof cell === 'string' || !texts[index] || (cell instanceof SheetCell && cell.kind === 'error'))
        continue;
      const value = codec.read(cell);
      const written = value instanceof Refusal || value === null ? value : columnWriter(column)(value);
      if (!(written instanceof Refusal)) texts[index] = textOf(written);
    }
  }
  return texts;
}

function textOf(cell: unknown): string {
  if (cell === null || cell === undefined) return '';
  if (typeof cell !== 'object') return `${cell as string}`;
  if (cell instanceof SheetCell) return cell.text;
  if (isDate(cell)) return cell.toJSON() ?? 'Invalid Date';
  return JSON.stringify(cell, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value));
}
