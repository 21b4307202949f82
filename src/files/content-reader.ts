import { loadWorkbookReaders } from '../platform/workbook-readers';
import type { Cursor } from '../rows/cursor';
import type { ReadRequest } from '../rows/source';
import { type ByteSource, HeldBytes } from '../workbook/byte-source';
import type { Inflater } from '../workbook/container/inflater';
import { foreignContent } from '../workbook/faults';
import { UnpackBudget } from '../workbook/limits';
import { looksLikeWorkbook } from '../workbook/signatures';
import { awaited, cursorsOf, type CursorTask } from '../workbook/task';
import { TextDecoding } from './decode/text-decoding';
import { DelimitedReader } from './delimited-reader';
import { SYNC_INFLATER } from './inflate';
import { MarkupHead, type Opening } from './markup-head';
import type { ReadSettings } from './read-options';
import { checkSize } from './size-limits';
import { ByteHead, isBinaryCode } from './sniff/byte-head';
import { byteOrderMark, hasBinaryLook, unmarkedUtf16 } from './sniff/encoding-signs';
import { binaryKind } from './sniff/foreign-content';
import { headerSearches } from './sniff/separator-sniffer';

/** Turns bytes, as they arrive and after any gzip is undone, into cursors. It does no I/O, so both readers use it. */
export class ContentReader {
  /** Known from the first cursor on. A workbook's rows come only after its last byte. */
  kind: 'text' | 'workbook' | undefined;
  readonly decoding: TextDecoding;
  readonly delimited: DelimitedReader;
  private markupHead: MarkupHead | undefined = new MarkupHead();
  private markup: Opening['markup'];
  private readonly start = new ByteHead();
  private readonly held = new HeldBytes();
  private size = 0;

  /** `outerBudget` is that of the zip archive in which the bytes stand. */
  constructor(
    private readonly settings: ReadSettings,
    private readonly request: ReadRequest,
    private readonly inflater: Inflater = SYNC_INFLATER,
    private readonly outerBudget?: UnpackBudget,
  ) {
    this.decoding = new TextDecoding(settings, headerSearches(settings, request));
    this.delimited = new DelimitedReader(settings, request, this.decoding);
  }

  /** The input is read in an order of its own, so a caller that can offer that need write no more of it. */
  get wantsSource(): boolean {
    return this.kind === 'workbook' && !this.markup;
  }

  /** The rows that this chunk completes. The caller may reuse the chunk afterwards. */
  write(chunk: Uint8Array): Iterable<Cursor> {
    return cursorsOf(this.feed(chunk));
  }

  /** The same as a task. */
  feed(chunk: Uint8Array): CursorTask {
    this.size += chunk.length;
    checkSize(this.size, 'maxBytes', this.settings);
    return this.take(chunk, false);
  }

  /** The rows that are left when no more bytes come, for a caller that cannot wait. */
  end(source?: ByteSource): Iterable<Cursor> {
    return cursorsOf(this.finish(source));
  }

  /** The same as a task. `source` is the whole input, given because of `wantsSource`. */
  *finish(source: ByteSource = this.held): CursorTask {
    const { settings, request, inflater, held } = this;
    yield* this.take(new Uint8Array(0), true);
    if (this.kind === 'text') return;
    const { heldChunks, readBinaryWorkbook, readMarkup } = yield* awaited(loadWorkbookReaders());
    const budget = this.outerBudget ?? new UnpackBudget(settings.maxUnpackedSize);
    if (!this.markup) {
      const openDataFile = (): ContentReader => new ContentReader(settings, request, inflater, budget);
      const host = { inflater, openDataFile: this.outerBudget ? undefined : openDataFile };
      return yield* readBinaryWorkbook(source, settings, request, host, budget);
    }
    if (yield* readMarkup(held, this.markup, settings, request, budget)) return;
    // With no table in it, it is text like any other, and is refused as such.
    this.kind = request.found.kind = 'text';
    for (const chunk of heldChunks(held)) yield* this.take(chunk, false);
    yield* this.take(new Uint8Array(0), true);
  }

  private *take(bytes: Uint8Array, isLast: boolean): CursorTask {
    if (this.markupHead) {
      const opening = this.markupHead.add(bytes, isLast);
      if (!opening) return;
      [bytes, this.markup, this.markupHead] = [opening.bytes, opening.markup, undefined];
      if (this.markup) this.kind = this.request.found.kind = 'workbook';
    }
    if (!this.kind) {
      const start = this.start.add(bytes, isLast);
      if (!start) return;
      this.kind = this.request.found.kind = this.kindOf(start.head);
      bytes = start.bytes;
    }
    if (this.kind === 'text') {
      const { decoding, inflater } = this;
      const text = inflater.isStreamed
        ? yield* decoding.writeWaiting(bytes, isLast)
        : decoding.write(bytes, isLast);
      this.request.found.encoding = decoding.encoding;
      yield* this.delimited.write(text, isLast);
      return;
    }
    checkSize(this.size, 'maxUnpackedSize', this.settings);
    this.held.add(bytes);
  }

  private kindOf(head: Uint8Array): 'text' | 'workbook' {
    if (looksLikeWorkbook(head)) return 'workbook';
    const kind = binaryKind(head);
    if (kind) throw foreignContent(kind);
    const { encoding, colSep = ',' } = this.settings;
    const explainsControls =
      (encoding !== undefined && encoding !== 'auto') ||
      isBinaryCode(colSep.charCodeAt(0)) ||
      byteOrderMark(head) ||
      unmarkedUtf16(head);
    if (!explainsControls && hasBinaryLook(head)) throw foreignContent('binary');
    return 'text';
  }
}
