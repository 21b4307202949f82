import type { ByteSource } from '../platform/shared';
import type { Cursor } from '../rows/cursor';
import type { ReadRequest } from '../rows/source';
import { HeldBytes } from '../workbook/byte-source';
import { awaited, cursorsOf, type CursorTask } from '../workbook/task';
import { UnpackBudget } from '../workbook/unpack-budget';
import { InputDecoder } from './decode/input-decoder';
import { CHUNK_SIZE } from './input';
import { loadWorkbookReaders } from './load-workbooks';
import { PrefixBuffer } from './prefix-buffer';
import { checkSize, type ReadSettings } from './read-options';
import { type ContentKind, detectContent } from './sniff/detect-content';
import { headerSearches } from './sniff/separator-sniffer';
import { DelimitedReader } from './text-reader';

const NO_BYTES = new Uint8Array(0);

/** Turns bytes, as they arrive and after any gzip is undone, into cursors. It does no I/O, so both readers use it. */
export class ContentReader {
  readonly decoding: InputDecoder;
  readonly delimited: DelimitedReader;

  private kind: ContentKind | undefined;
  private readonly prefix = new PrefixBuffer();
  /** The bytes of a workbook, whose rows come only after its last byte. */
  private readonly held = new HeldBytes();
  private size = 0;

  constructor(
    private readonly settings: ReadSettings,
    private readonly request: ReadRequest,
    /** Whether the caller waits for the promises that the tasks yield. */
    private readonly canWait = false,
    /** The budget of the zip archive that the bytes come from, if any. */
    private readonly outerBudget?: UnpackBudget,
  ) {
    this.decoding = new InputDecoder(settings, headerSearches(settings, request));
    this.delimited = new DelimitedReader(settings, request, this.decoding);
  }

  /** The content is read out of order. A caller that has random access may stop writing, and give a source at the end. */
  get wantsSource(): boolean {
    return this.kind === 'container';
  }

  /** The rows that this chunk completes. The caller may reuse the chunk afterwards. */
  write(chunk: Uint8Array): Iterable<Cursor> {
    return cursorsOf(this.feed(chunk));
  }

  /** The rows that are left when no more bytes come. `source` is the whole input, given because of `wantsSource`. */
  end(source?: ByteSource): Iterable<Cursor> {
    return cursorsOf(this.finish(source));
  }

  /** `write` as a task. */
  feed(chunk: Uint8Array): CursorTask {
    this.size += chunk.length;
    checkSize(this.size, 'maxBytes', this.settings);
    return this.take(chunk, false);
  }

  /** `end` as a task. */
  *finish(source: ByteSource = this.held): CursorTask {
    yield* this.take(NO_BYTES, true);
    const { kind, settings, request, canWait, outerBudget, held } = this;
    if (kind === undefined || kind === 'text') return;

    const { readContainer, readMarkup } = yield* awaited(loadWorkbookReaders());
    const budget = outerBudget ?? new UnpackBudget(settings.maxUnpackedSize);
    const context = { options: settings, request, budget, canWait };
    if (kind === 'container') {
      const openDataFile = (): ContentReader => {
        request.found.wrapper = 'zip';
        return new ContentReader(settings, request, canWait, budget);
      };
      return yield* readContainer(source, context, outerBudget ? undefined : openDataFile);
    }
    request.found.wrapper ??= 'markup';
    if (yield* readMarkup(held, kind, context)) return;

    // Markup without a table is text like any other, and is refused as such.
    this.kind = request.found.kind = 'text';
    for (const chunk of held.chunks(CHUNK_SIZE)) yield* this.take(chunk, false);
    yield* this.take(NO_BYTES, true);
  }

  private *take(chunk: Uint8Array, isLast: boolean): CursorTask {
    const { found } = this.request;
    let bytes = chunk;
    if (!this.kind) {
      bytes = this.prefix.add(chunk);
      this.kind = detectContent(bytes, isLast, this.settings);
      if (!this.kind) return;
      found.kind = this.kind === 'text' ? 'text' : 'workbook';
      this.prefix.clear();
    }
    if (this.kind === 'text') {
      const text = yield* this.decoding.decode(bytes, isLast, this.canWait);
      found.encoding = this.decoding.encoding;
      yield* this.delimited.write(text, isLast);
    } else {
      checkSize(this.size, 'maxUnpackedSize', this.settings);
      this.held.add(bytes);
    }
  }
}
