import { Scanner } from '../delimited/scanner';
import type { Cursor } from '../rows/cursor';
import type { ReadRequest } from '../rows/source';
import { TextCursor } from '../rows/text-cursor';
import { createDecoder } from './decode/create-decoder';
import type { Decoder } from './decode/decoder';
import type { DecodingState } from './decode/input-decoder';
import { feedScanner } from './feed-scanner';
import { dialectOf } from './file-dialect';
import type { ReadSettings } from './read-options';
import { DoubtWatcher } from './sniff/doubt-watcher';
import { SeparatorSniffer } from './sniff/separator-sniffer';

/** DOS programs end a file with Ctrl-Z. */
const END_MARK = '\x1a';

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
