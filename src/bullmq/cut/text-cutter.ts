import { ContentReader } from '../../files/content-reader';
import type { ReadSettings } from '../../files/read-options';
import { cellsOf } from '../../rows/cells';
import type { Cursor } from '../../rows/cursor';
import { type HeaderTest, plainRequest } from '../../rows/source';
import type { ByteRange, TextLayout } from '../part-job';
import { ByteTrail } from './byte-trail';

/**
 * Cuts text into ranges.
 *
 * Design: the reader of `readRows` tells the line on which each record starts, so a quoted line break is never a
 * boundary. It works on decoded text and knows no bytes; a `ByteTrail` follows it and finds where each line starts.
 */
export class TextCutter {
  private readonly reader: ContentReader;
  private readonly trail = new ByteTrail();
  private readonly ranges: ByteRange[] = [];
  private open: { start: number; firstLine: number } | undefined;

  constructor(
    settings: ReadSettings,
    private readonly partSize: number,
    private rowsToSkip = 0,
    private header: TextLayout['header'] = null,
  ) {
    const isHeader: HeaderTest = (cells) =>
      cells.length === header!.cells.length &&
      cells.every((cell, at) => String(cell).trim() === header!.cells[at]);
    this.reader = new ContentReader(settings, {
      ...plainRequest(),
      newHeaderTest: header ? () => isHeader : undefined,
      skipRows: rowsToSkip,
    });
  }

  /** Takes the next bytes of the file. */
  write(chunk: Buffer): void {
    this.trail.push(chunk);
    this.follow(this.reader.write(chunk));
  }

  /** Gives the ranges: at least one, even for a file without rows. */
  end(): { text: TextLayout; ranges: ByteRange[] } {
    const { reader, trail } = this;
    this.follow(reader.end());
    trail.moveToEnd();
    if (!this.open) this.cut(1);
    this.cut(Infinity);
    return {
      text: { encoding: reader.decoding.encoding, colSep: reader.delimited.colSep!, header: this.header },
      ranges: this.ranges,
    };
  }

  private follow(cursors: Iterable<Cursor>): void {
    const { trail } = this;
    for (const cursor of cursors) {
      while (cursor.advance()) {
        if (!this.open) trail.start(this.reader.decoding.encoding);
        if (!this.header) this.offerAsHeader(cursor);
        trail.moveTo(cursor.line);
        if (!this.open || trail.offset - this.open.start >= this.partSize) this.cut(cursor.line);
      }
    }
  }

  private offerAsHeader(cursor: Cursor): void {
    if (this.rowsToSkip-- > 0) return;
    const cells = (cellsOf(cursor) as string[]).map((cell) => cell.trim());
    if (cells.some(Boolean)) this.header = { line: cursor.line, cells };
  }

  /** Ends the open range where the trail stands, and opens the next. */
  private cut(firstLine: number): void {
    const { offset } = this.trail;
    const sha256 = this.trail.takeDigest();
    if (this.open) this.ranges.push({ ...this.open, end: offset, sha256 });
    this.open = { start: offset, firstLine };
  }
}
