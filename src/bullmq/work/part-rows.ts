import { Scanner } from '../../delimited/scanner';
import { createDecoder } from '../../files/decode/create-decoder';
import { feedScanner } from '../../files/feed-scanner';
import { dialectOf, type ReadSettings } from '../../files/read-options';
import { cellsOf } from '../../rows/cells';
import type { Cursor } from '../../rows/cursor';
import { ListCursor } from '../../rows/list-cursor';
import { LocatedRow } from '../../rows/located-row';
import { type CursorSource, openCursors, plainRequest, type ReadRequest } from '../../rows/source';
import { TextCursor } from '../../rows/text-cursor';
import { readRange } from '../file-range';
import type { PartJob, TextLayout } from '../part-job';

/** What stands above the data of the whole file. */
export interface Head {
  header: TextLayout['header'];
  /** Rows above this line are titles, the header or skipped. */
  firstLine: number;
}

/** The header of a text file, then the data rows of one part, with the lines that they have in the whole file. */
export class PartRows implements CursorSource, AsyncIterable<unknown> {
  constructor(
    private readonly job: PartJob,
    private readonly settings: ReadSettings,
    private readonly head: Head,
  ) {}

  async *[openCursors]({ progress }: ReadRequest): AsyncGenerator<Cursor> {
    const { file, range, text } = this.job;
    const { header, firstLine } = this.head;
    if (header) yield new ListCursor().load([new LocatedRow(header.cells, header.line)]);

    const decoder = createDecoder(text!.encoding);
    const scanner = new Scanner(dialectOf(this.settings, text!.colSep), range.firstLine);
    const cursor = new DataCursor(scanner, firstLine);
    function* feed(bytes: Buffer, isLast: boolean): Generator<Cursor> {
      const feeding = feedScanner(scanner, decoder.write(bytes, isLast), decoder, isLast);
      while (!feeding.next().done) yield cursor;
    }
    progress.totalBytes = range.end - range.start;
    for await (const chunk of readRange(file.path, range)) {
      progress.bytes += chunk.length;
      yield* feed(chunk, false);
    }
    yield* feed(Buffer.alloc(0), true);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<unknown[]> {
    for await (const cursor of this[openCursors](plainRequest())) {
      while (cursor.advance()) yield cellsOf(cursor);
    }
  }
}

class DataCursor extends TextCursor {
  constructor(
    scanner: Scanner,
    private readonly firstLine: number,
  ) {
    super(scanner);
  }

  override advance(): boolean {
    while (super.advance()) if (this.line >= this.firstLine) return true;
    return false;
  }
}
