import { hasOpenLocale, settleLocales } from '../conform/auto-locale';
import type { Doubt } from '../doubts';
import { ContentReader } from '../files/content-reader';
import type { ReadSettings } from '../files/read-options';
import type { Plan, SettledLocales, WantedHeader } from '../plan/plan';
import { silentDoubts } from '../record/doubt-reporter';
import { cellsOf, type Cursor } from '../rows/cursor';
import { plainRequest, type ReadRequest, type Rows } from '../rows/source';
import { Blanks } from '../table/blanks';
import { HeaderRepeats } from '../table/header-checks';
import type { HeaderRow } from '../table/header-row';
import { headerHints, headerPolicy } from '../table/header-search';
import type { TravellingOptions } from './enqueue-options';
import { LineOffsets } from './line-offsets';
import { OtherHeaders } from './other-headers';
import { type Margins, type StoredDoubt, storeDoubt, type TextLayout } from './part-job';
import type { ByteRange } from './stored-file';
import { findDataStart } from './walk-rows';

/** The most bytes of the file's start that a job carries. Of those after its range, it carries a quarter as many. */
const MARGIN_SIZE = 1 << 14;
/** Keeps an import of very many parts small in the queue. */
const MAX_MARGIN_BYTES = 1 << 24;

/** A text in ranges: at least one, even for a file without rows. */
export interface Cut {
  text: TextLayout;
  ranges: ByteRange[];
  margins?: Margins[];
}

/**
 * Cuts text into ranges.
 *
 * Design: the reader of `readRows` gives the line on which each record starts, so a quoted line break is never a
 * boundary. It works on decoded text and knows no bytes; `LineOffsets` follows it and finds where each line starts.
 */
export class TextCutter {
  private readonly reader: ContentReader;
  private readonly offsets: LineOffsets;
  private readonly ranges: ByteRange[] = [];
  private readonly openings: Buffer[] = [];
  private readonly doubts: StoredDoubt[] = [];
  private readonly otherHeaders: OtherHeaders;
  private header: TextLayout['header'];
  private rowsToSkip: number;
  private open: { start: number; firstLine: number } | undefined;

  constructor(
    settings: ReadSettings,
    private readonly partSize: number,
    { skipRows = 0, strict, nullValues }: TravellingOptions,
    { header, wanted = [], hints }: SchemaFindings,
    private readonly hasMargins: boolean,
  ) {
    this.header = header ? { line: header.rows[0].line, cells: header.names } : null;
    this.rowsToSkip = skipRows;
    this.offsets = new LineOffsets(hasMargins ? MARGIN_SIZE : 0);
    this.otherHeaders = new OtherHeaders(header && new HeaderRepeats(header, wanted), new Blanks(nullValues));
    const reporter = silentDoubts(strict);
    const raise = (doubt: Doubt): void => {
      // A schema's header could settle the separator, and a doubt about that comes before it is set. Workers look again.
      if (!hints && this.reader.delimited.colSep === undefined) return;
      const unlessNamed = !hints && doubt.code === 'dialect' && settings.widths !== undefined;
      if (!unlessNamed) reporter.raise(doubt);
      this.doubts.push({ ...storeDoubt(doubt), ...(unlessNamed && { unlessNamed }) });
    };
    this.reader = new ContentReader(settings, { ...plainRequest(), ...hints, skipRows, raise });
  }

  /** Takes the next bytes of the file. */
  write(chunk: Buffer): void {
    this.offsets.push(chunk);
    this.follow(this.reader.write(chunk));
  }

  /** Takes the end of the file. */
  end(): Cut {
    const { reader, offsets, ranges, doubts, otherHeaders } = this;
    this.follow(reader.end());
    offsets.moveToEnd();
    if (!this.open) this.cut(1);
    this.cut(Infinity);
    const text: TextLayout = {
      encoding: reader.decoding.encoding,
      colSep: reader.delimited.colSep ?? '',
      header: this.header,
    };
    if (doubts.length > 0) text.doubts = doubts;
    if (otherHeaders.rows.length > 0) text.otherHeaders = otherHeaders.rows;
    return { text, ranges, margins: this.hasMargins ? marginsOf(ranges, this.openings) : undefined };
  }

  private follow(cursors: Iterable<Cursor>): void {
    const { offsets } = this;
    for (const cursor of cursors) {
      while (cursor.advance()) {
        if (!this.open) offsets.start(this.reader.decoding.encoding);
        if (this.rowsToSkip > 0) this.rowsToSkip--;
        else this.see(cursor);
        offsets.moveTo(cursor.line);
        if (!this.open || offsets.offset - this.open.start >= this.partSize) this.cut(cursor.line);
      }
    }
  }

  private see(cursor: Cursor): void {
    this.otherHeaders.see(cursor);
    if (this.header) return;
    const cells = (cellsOf(cursor) as string[]).map((cell) => cell.trim());
    if (cells.some(Boolean)) this.header = { line: cursor.line, cells };
  }

  /** Ends the open range at the current offset, and opens the next. */
  private cut(firstLine: number): void {
    const { offset } = this.offsets;
    const { sha256, opening } = this.offsets.takePassed();
    this.openings.push(opening);
    if (this.open) this.ranges.push({ ...this.open, end: offset, sha256 });
    this.open = { start: offset, firstLine };
  }
}

/** What `enqueueImport` knows of how rows will be read. */
export interface CutOptions {
  plan: Plan | undefined;
  rows: TravellingOptions;
}

/** What a schema settles about a file. Without one, it is empty. */
interface SchemaFindings {
  /** Set if a row of the file is the header. */
  header?: HeaderRow;
  wanted?: readonly WantedHeader[];
  /** What settles the separator and the code page. */
  hints?: Partial<ReadRequest>;
  locales?: SettledLocales;
}

/** Reads as much of a file's start as the schema needs. It throws for a header that no part could be read under. */
export async function surveyFile(open: () => Rows, { plan, rows }: CutOptions): Promise<SchemaFindings> {
  if (!plan) return {};
  const { header } = await findDataStart(plan, open(), rows, silentDoubts(rows.strict));
  const policy = headerPolicy(plan, rows);
  return {
    header: header?.line === undefined ? undefined : header,
    wanted: policy.wanted,
    hints: headerHints(policy, new Blanks(rows.nullValues)),
    locales: hasOpenLocale(plan) ? await settleLocales(plan, open(), rows) : undefined,
  };
}

/**
 * The margins of each range. `openings` has the first `MARGIN_SIZE` bytes of what comes before the first range, and
 * then those of each range.
 */
function marginsOf(ranges: readonly ByteRange[], openings: readonly Buffer[]): Margins[] {
  const size = Math.min(MARGIN_SIZE, Math.floor(MAX_MARGIN_BYTES / ranges.length));
  function from(first: number, length: number): string {
    const pieces: Buffer[] = [];
    for (let at = first, left = length; left > 0 && at < openings.length; left -= openings[at++].length) {
      pieces.push(openings[at].subarray(0, left));
    }
    return Buffer.concat(pieces).toString('base64');
  }
  const start = from(0, size);
  return ranges.map((_, part) => ({ start, after: from(part + 2, size >> 2) }));
}
