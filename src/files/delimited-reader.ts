import { Scanner } from '../delimited/scanner';
import type { Cursor } from '../rows/cursor';
import type { ReadRequest } from '../rows/source';
import { TextCursor } from '../rows/text-cursor';
import type { DecodingState } from './decode/decoder';
import { feedScanner } from './feed-scanner';
import { dialectOf } from './file-dialect';
import type { ReadSettings } from './read-options';
import { DoubtWatcher } from './sniff/doubt-watcher';
import { SeparatorSniffer } from './sniff/separator-sniffer';

/** Turns the text of a file, as it arrives, into cursors. */
export class DelimitedReader {
  /** Known from the first cursor on. */
  colSep: string | undefined;
  private readonly sniffer: SeparatorSniffer;
  private heldEndMark = '';
  private open: { scanner: Scanner; cursor: Cursor; watcher: DoubtWatcher } | undefined;

  constructor(
    private readonly settings: ReadSettings,
    private readonly request: ReadRequest,
    private readonly decoder: DecodingState,
  ) {
    this.sniffer = new SeparatorSniffer(settings, request);
  }

  /** The rows that this text completes. */
  *write(text: string, isLast: boolean): Generator<Cursor> {
    text = this.withoutEndMark(text);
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

  /** DOS programs end a file with Ctrl-Z. One is held back until more text shows that it is not the last. */
  private withoutEndMark(text: string): string {
    const joined = this.heldEndMark + text;
    this.heldEndMark = joined.endsWith('\x1a') ? '\x1a' : '';
    return joined.slice(0, joined.length - this.heldEndMark.length);
  }
}
