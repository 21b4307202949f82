import { EXTRA_SEPARATOR } from '../../delimited/fixed-width-scan';
import type { Scanner } from '../../delimited/scanner';
import { type Doubt, doubtOf } from '../../doubts';
import { type HeaderTest, type ReadRequest, SEARCHED_ROWS } from '../../rows/source';
import type { EncodingGuess } from '../decode/heuristics';
import type { ReadSettings } from '../read-options';
import { SingleQuoteTally } from './single-quote-tally';

/** How many rows are looked at for single quotes, titles and header included. */
const WATCHED_ROWS = 2 * SEARCHED_ROWS;
/** A wider row counts as several. */
const CELLS_PER_ROW = 500;

/**
 * Raises the doubts that rows show, each just before its row is given. So no row is held back for them, and
 * where chunks split changes neither a doubt nor its order. Past the first rows it sees only the odd ones.
 */
export class DoubtWatcher {
  private rowsToSkip: number;
  private rowsToWatch = WATCHED_ROWS;
  private singleQuotes: SingleQuoteTally | undefined;
  /** Of fixed-width text, while the header is still to come. */
  private isHeader: HeaderTest | undefined;
  private hasDoubtedDialect = false;
  private guess: EncodingGuess | undefined;
  private isGuessOpen = false;

  constructor(
    private readonly scanner: Scanner,
    private readonly settings: ReadSettings,
    private readonly request: ReadRequest,
  ) {
    this.rowsToSkip = request.skipRows ?? 0;
    if (!request.raise) return;
    if (settings.widths) this.isHeader = request.newHeaderTest?.();
    else if (settings.quoteChar === undefined) this.singleQuotes = new SingleQuoteTally();
    scanner.watcher = () => this.look();
    scanner.isWatched = true;
  }

  /** Looks out for the first row that depends on a guessed encoding. */
  watchGuess(guess: EncodingGuess): void {
    if (this.guess) return;
    this.guess = guess;
    this.isGuessOpen = this.scanner.isWatched = true;
  }

  private look(): boolean {
    if (this.rowsToSkip-- > 0) return true;
    const { scanner, guess } = this;
    const text = scanner.recordText();
    if (this.isGuessOpen && guess!.uncertain.test(text)) {
      this.isGuessOpen = false;
      this.request.raise!(doubtOf('guessed-encoding', { encoding: guess!.encoding }, scanner.line));
    }
    const doubt = this.hasDoubtedDialect ? undefined : this.dialectDoubt(text);
    if (doubt) {
      this.hasDoubtedDialect = true;
      this.request.raise!(doubt);
    }
    this.rowsToWatch -= Math.ceil(scanner.width / CELLS_PER_ROW);
    if (this.rowsToWatch <= 0) this.singleQuotes = this.isHeader = undefined;
    return this.rowsToWatch > 0 || this.isGuessOpen;
  }

  private dialectDoubt(text: string): Doubt | undefined {
    const { scanner, settings } = this;
    if (settings.widths) return this.beyondWidths(settings.widths);
    if (settings.escapeChar === undefined && this.hasBackslashEscape(text)) {
      return doubtOf('backslash-escapes', {}, scanner.line);
    }
    if (!this.singleQuotes) return undefined;
    // Inside double quotes, single ones are text.
    const bare = this.cells().map((cell, at) => (scanner.isQuoted(at) ? 'text' : cell));
    const line = this.singleQuotes.add(bare, scanner.line);
    return line === undefined ? undefined : doubtOf('single-quotes', {}, line);
  }

  /** `"C:\dir\"` reads well as it is. An escape leaves a stray quote: in its own cell, or at the end of a later one. */
  private hasBackslashEscape(text: string): boolean {
    const { scanner } = this;
    const { quoteChar } = scanner.dialect;
    if (quoteChar === null || !text.includes(`\\${quoteChar}`)) return false;
    let followsBackslash = false;
    return this.cells().some((cell, at) => {
      if (!scanner.isQuoted(at)) {
        return cell.includes(`\\${quoteChar}`) || (followsBackslash && cell.trimEnd().endsWith(quoteChar));
      }
      followsBackslash ||= cell.endsWith('\\');
      return false;
    });
  }

  /** Under a header that keeps within the widths, a row that does not is an issue of its own. */
  private beyondWidths(widths: readonly number[]): Doubt | undefined {
    if (this.request.newHeaderTest) {
      if (!this.isHeader?.(this.cells())) return undefined;
      this.isHeader = undefined;
    }
    const { scanner } = this;
    if (scanner.width <= widths.length) return undefined;
    const [last, extra] = [scanner.slotOf(widths.length - 1), scanner.slotOf(widths.length)];
    const gap = scanner.text.slice(scanner.bounds[last + 1], scanner.bounds[extra]);
    const rest = scanner.field(widths.length);
    if (rest === '' || gap.includes(EXTRA_SEPARATOR)) return undefined;
    const total = widths.reduce((sum, width) => sum + width);
    return doubtOf('beyond-widths', { rest, totalWidth: total }, scanner.line);
  }

  private cells(): string[] {
    return Array.from({ length: this.scanner.width }, (_, index) => this.scanner.field(index));
  }
}
