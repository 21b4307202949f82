import type { Cursor } from '../rows/cursor';
import { ListCursor } from '../rows/list-cursor';
import type { ReadRequest } from '../rows/source';
import { TextDecoding } from './decode/text-decoding';
import { DelimitedReader } from './delimited-reader';
import { checkSize, type ReadSettings } from './read-options';
import { ByteHead, isBinaryCode } from './sniff/byte-head';
import { byteOrderMark, hasBinaryLook, unmarkedUtf16 } from './sniff/encoding-signs';
import { binaryKind, foreignContent } from './sniff/foreign-content';
import { looksLikeWorkbook, readWorkbook } from '../workbook/read-workbook';

/** Turns bytes, as they arrive and after any gzip is undone, into cursors. It does no I/O, so both readers use it. */
export class ContentReader {
  /** Known from the first cursor on. */
  kind: 'text' | 'workbook' | undefined;
  readonly decoding: TextDecoding;
  readonly delimited: DelimitedReader;
  private readonly start = new ByteHead();
  private readonly workbookChunks: Buffer[] = [];
  private size = 0;

  constructor(
    private readonly settings: ReadSettings,
    private readonly request: ReadRequest,
  ) {
    this.decoding = new TextDecoding(settings);
    this.delimited = new DelimitedReader(settings, request, this.decoding);
  }

  /** The rows that this chunk completes. The caller may reuse the chunk afterwards. */
  write(chunk: Buffer): Iterable<Cursor> {
    this.size += chunk.length;
    checkSize(this.size, 'maxBytes', this.settings);
    return this.take(chunk, false);
  }

  /** The rows that are left when no more bytes come. */
  end(): Iterable<Cursor> {
    return this.take(Buffer.alloc(0), true);
  }

  private take(bytes: Buffer, isLast: boolean): Iterable<Cursor> {
    if (!this.kind) {
      const start = this.start.add(bytes, isLast);
      if (!start) return [];
      this.kind = this.request.found.kind = this.kindOf(start.head);
      bytes = start.bytes;
    }
    if (this.kind === 'text') {
      const text = this.decoding.write(bytes, isLast);
      this.request.found.encoding = this.decoding.encoding;
      return this.delimited.write(text, isLast);
    }

    checkSize(this.size, 'maxUnpackedSize', this.settings);
    this.workbookChunks.push(Buffer.from(bytes));
    if (!isLast) return [];
    const rows = readWorkbook(Buffer.concat(this.workbookChunks.splice(0)), this.settings);
    return [new ListCursor().load(rows[Symbol.iterator]())];
  }

  private kindOf(head: Buffer): 'text' | 'workbook' {
    if (looksLikeWorkbook(head)) return 'workbook';
    const kind = binaryKind(head);
    if (kind) throw foreignContent(kind);
    const { encoding, colSep = ',' } = this.settings;
    const explainsControls =
      encoding !== undefined ||
      isBinaryCode(colSep.charCodeAt(0)) ||
      byteOrderMark(head) ||
      unmarkedUtf16(head);
    if (!explainsControls && hasBinaryLook(head)) throw foreignContent('binary data');
    return 'text';
  }
}
