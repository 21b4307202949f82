import { Scanner } from '../delimited/scanner';
import { sourceError } from '../errors';
import { type Cursor, TextCursor } from '../rows/cursor';
import type { ReadRequest } from '../rows/source';
import { createDecoder, type Decoder } from './decode/decoders';
import type { DecodingState } from './decode/input-decoder';
import { dialectOf, type ReadSettings } from './read-options';
import { DoubtWatcher } from './sniff/doubt-watcher';
import { SeparatorSniffer } from './sniff/separator-sniffer';

/** DOS programs end a file with Ctrl-Z. */
const END_MARK = '\x1a';

const PREVIEW_LENGTH = 30;

/** Turns the text of a whole file, as it arrives, into cursors. It detects the separator first. */
export class DelimitedReader {
  /** Known from the first cursor on. */
  colSep: string | undefined;

  private readonly sniffer: SeparatorSniffer;
  private readonly endMark = new EndMarkFilter();
  private open: { scanner: Scanner; cursor: Cursor; watcher: DoubtWatcher } | undefined;

  constructor(
    private readonly settings: ReadSettings,
    private readonly request: ReadRequest,
    private readonly decoder: DecodingState,
  ) {
    this.sniffer = new SeparatorSniffer(settings, request);
  }

  /** The rows that this text completes. */
  *write(decoded: string, isLast: boolean): Generator<Cursor> {
    let text = this.endMark.filter(decoded);
    if (!this.open) {
      const layout = this.sniffer.add(text, isLast || this.decoder.fault !== undefined);
      if (!layout) return;
      const scanner = new Scanner(dialectOf(this.settings, layout.colSep), layout.firstLine);
      Object.assign(this.request.found, { kind: 'text', dialect: scanner.dialect });
      const watcher = new DoubtWatcher(scanner, this.settings, this.request);
      this.open = { scanner, cursor: new TextCursor(scanner), watcher };
      if (layout.doubt) this.request.raise?.(layout.doubt);
      ({ colSep: this.colSep, text } = layout);
    }
    if (this.decoder.guess) this.open.watcher.watchGuess(this.decoder.guess);
    const feeding = feedScanner(this.open.scanner, text, this.decoder, isLast);
    while (!feeding.next().done) yield this.open.cursor;
  }
}

/** Decodes and scans a stretch of a file that starts between records, when an earlier reading has detected the rest. */
export class StretchReader {
  readonly scanner: Scanner;
  private readonly decoder: Decoder;
  private readonly endMark: EndMarkFilter | undefined;

  /** `line` is the line of the file on which the stretch starts. */
  constructor(
    settings: ReadSettings,
    {
      encoding,
      colSep,
      line,
      endsFile,
    }: { encoding: string; colSep: string; line: number; endsFile: boolean },
  ) {
    this.scanner = new Scanner(dialectOf(settings, colSep), line);
    this.decoder = createDecoder(encoding);
    this.endMark = endsFile ? new EndMarkFilter() : undefined;
  }

  /** Hands the scanner the text of a chunk, and yields once, as `feedScanner` does. */
  write(chunk: Uint8Array, isLast: boolean): Generator<void> {
    const text = this.decoder.write(chunk, isLast);
    return feedScanner(this.scanner, this.endMark?.filter(text) ?? text, this.decoder, isLast);
  }
}

/** Drops the end mark of a text, by holding each one back until more text follows. */
class EndMarkFilter {
  private held = '';

  filter(text: string): string {
    const joined = this.held + text;
    this.held = joined.endsWith(END_MARK) ? END_MARK : '';
    return joined.slice(0, joined.length - this.held.length);
  }
}

/**
 * Hands the scanner the text that a decoder just gave, then yields once, for the caller to drain the scanner. If
 * the decoder met bad bytes, it throws only after that, so the rows before them count and the line is known.
 */
export function* feedScanner(
  scanner: Scanner,
  text: string,
  decoder: DecodingState,
  isLast: boolean,
): Generator<void> {
  scanner.push(text);
  if (decoder.fault) scanner.flush();
  else if (isLast) scanner.end();
  yield;
  if (!decoder.fault) return;

  const lines = scanner.unreadText().split(/\r\n|\r|\n/);
  const { encoding, fault, guess, likelyEncoding } = decoder;
  const place = { encoding, before: lines[lines.length - 1].slice(-PREVIEW_LENGTH), byte: fault.byte };
  const origin = { line: scanner.nextLine + lines.length - 1 };

  const { errorClass } = scanner.dialect;
  throw likelyEncoding === undefined
    ? sourceError('undecodable-text', { ...place, isGuess: guess !== undefined }, origin, errorClass)
    : sourceError('other-encoding', { ...place, likelyEncoding }, origin, errorClass);
}
