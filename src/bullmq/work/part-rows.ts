import type { Scanner } from '../../delimited/scanner';
import type { ReadSettings } from '../../files/read-options';
import { StreamedRows } from '../../files/read-rows';
import { StretchReader } from '../../files/text-reader';
import { type Cursor, TextCursor } from '../../rows/cursor';
import { openCursors, type ReadRequest } from '../../rows/source';
import { Pacer } from '../../sequence/pacer';
import type { TextLayout } from '../part-job';

/** A stretch of a text file that starts between records. */
export interface Stretch {
  bytes: AsyncIterable<Buffer>;
  size: number;
  /** The line that it starts on. */
  line: number;
  endsFile: boolean;
}

/** The rows of a stretch, with the lines that they have in the whole file. Those above `firstLine` are left out. */
export class PartRows extends StreamedRows {
  constructor(
    private readonly stretch: Stretch,
    private readonly layout: TextLayout,
    private readonly readSettings: ReadSettings,
    private readonly firstLine: number,
  ) {
    super(stretch.bytes, readSettings);
  }

  override async *[openCursors]({ progress, found }: ReadRequest): AsyncGenerator<Cursor> {
    const { stretch, firstLine } = this;
    const { encoding, colSep } = this.layout;
    const reader = new StretchReader(this.readSettings, { ...stretch, encoding, colSep });
    const { scanner } = reader;
    const cursor = firstLine > stretch.line ? new DataCursor(scanner, firstLine) : new TextCursor(scanner);
    Object.assign(found, { kind: 'text', encoding, dialect: scanner.dialect });

    function* feed(bytes: Buffer, isLast: boolean): Generator<Cursor> {
      const feeding = reader.write(bytes, isLast);
      while (!feeding.next().done) yield cursor;
    }
    progress.totalBytes = stretch.size;
    const pacer = new Pacer();
    for await (const chunk of stretch.bytes) {
      // BullMQ renews a job's lock on a timer.
      if (pacer.isDue()) await pacer.pause();
      progress.bytes += chunk.length;
      yield* feed(chunk, false);
    }
    yield* feed(Buffer.alloc(0), true);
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
