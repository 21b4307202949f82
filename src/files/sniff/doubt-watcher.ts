import { EXTRA_SEPARATOR } from '../../delimited/fixed-width-scan';
import type { Scanner } from '../../delimited/scanner';
import { type Doubt, doubtOf } from '../../doubts';
import { type HeaderTest, type ReadRequest, SEARCHED_ROWS } from '../../rows/source';
import type { EncodingGuess } from '../decode/heuristics';
import type { ReadSettings } from '../read-options';

/** How many rows are looked at for single quotes, titles and header included. */
const WATCHED_ROWS = 2 * SEARCHED_ROWS;
/** A wider row counts as several. */
const CELLS_PER_ROW = 500;

const OPENS = /^'(?!$)/;
const CLOSES = /[^]'$/;
/** What a writer that quotes its text leaves bare. */
const NEVER_QUOTED = /^(?:[\d\s.,:+-]*|null|true|false|\\N|\?)$/i;

/**
 * Raises the doubts about a text's dialect and encoding, each just before its row is given. So no row is held back
 * for them, and where chunks split changes neither a doubt nor its order. After the first rows it sees only those
 * that the scanner finds suspicious.
 */
export class DoubtWatcher {
  private rowsToSkip: number;
  private rowsToWatch = WATCHED_ROWS;
  private singleQuotes: SingleQuoteTally | undefined;
  /** Set for fixed-width text, while its header is still to come. */
  private isHeader: HeaderTest | undefined;
  private seeksJoinedRows: boolean;
  private hasDoubtedDialect = false;
  private hasSeenGuess = false;
  /** The guessed encoding, until a row depends on it. */
  private openGuess: EncodingGuess | undefined;

  constructor(
    private readonly scanner: Scanner,
    private readonly settings: ReadSettings,
    private readonly request: ReadRequest,
  ) {
    this.rowsToSkip = request.skipRows ?? 0;
    this.seeksJoinedRows = settings.quoteChar === undefined;
    if (!request.raise) return;
    if (settings.widths) this.isHeader = request.newHeaderTest?.();
    else if (settings.quoteChar === undefined) this.singleQuotes = new SingleQuoteTally();
    scanner.watcher = () => this.checkRow();
    scanner.isWatching = true;
  }

  /** Watches for the first row that depends on a guessed encoding. */
  watchGuess(guess: EncodingGuess): void {
    if (this.hasSeenGuess) return;
    this.hasSeenGuess = true;
    this.openGuess = guess;
    this.scanner.isWatching = true;
  }

  private checkRow(): boolean {
    if (this.rowsToSkip-- > 0) return true;
    const { scanner, openGuess } = this;
    const text = scanner.recordText();
    if (openGuess?.uncertain.test(text)) {
      this.openGuess = undefined;
      this.request.raise?.(doubtOf('guessed-encoding', { encoding: openGuess.encoding }, scanner.line));
    }
    const lastLine = scanner.nextLine - 1;
    if (this.seeksJoinedRows && lastLine > scanner.line && holdsWholeRows(text, scanner)) {
      this.seeksJoinedRows = false;
      this.request.raise?.(doubtOf('joined-rows', { lastLine }, scanner.line));
    }
    const doubt = this.hasDoubtedDialect ? undefined : this.dialectDoubt(text);
    if (doubt) {
      this.hasDoubtedDialect = true;
      this.request.raise?.(doubt);
    }
    this.rowsToWatch -= Math.ceil(scanner.width / CELLS_PER_ROW);
    if (this.rowsToWatch <= 0) this.singleQuotes = this.isHeader = undefined;
    return this.rowsToWatch > 0 || this.openGuess !== undefined;
  }

  private dialectDoubt(text: string): Doubt | undefined {
    const { scanner, settings } = this;
    if (settings.widths) return this.beyondWidths(settings.widths);
    if (settings.escapeChar === undefined && this.hasBackslashEscape(text)) {
      return doubtOf('backslash-escapes', {}, scanner.line);
    }
    if (!this.singleQuotes) return undefined;
    // Inside double quotes, single ones are text.
    const bare = scanner.fields().map((cell, at) => (scanner.isQuoted(at) ? 'text' : cell));
    const line = this.singleQuotes.add(bare, scanner.line);
    return line === undefined ? undefined : doubtOf('single-quotes', {}, line);
  }

  /** `"C:\dir\"` reads well as it is. An escape leaves a stray quote: in its own cell, or at the end of a later one. */
  private hasBackslashEscape(text: string): boolean {
    const { scanner } = this;
    const { quoteChar } = scanner.dialect;
    if (quoteChar === null || !text.includes(`\\${quoteChar}`)) return false;
    let followsBackslash = false;
    return scanner.fields().some((cell, at) => {
      if (!scanner.isQuoted(at)) {
        return cell.includes(`\\${quoteChar}`) || (followsBackslash && cell.trimEnd().endsWith(quoteChar));
      }
      followsBackslash ||= cell.endsWith('\\');
      return false;
    });
  }

  /** Text beyond the `widths`. With a header only that row is checked, since a wider data row is an issue anyway. */
  private beyondWidths(widths: readonly number[]): Doubt | undefined {
    const { scanner } = this;
    if (this.request.newHeaderTest) {
      if (!this.isHeader?.(scanner.fields())) return undefined;
      this.isHeader = undefined;
    }
    if (scanner.width <= widths.length) return undefined;
    const [last, extra] = [scanner.slotOf(widths.length - 1), scanner.slotOf(widths.length)];
    const gap = scanner.text.slice(scanner.bounds[last + 1], scanner.bounds[extra]);
    const rest = scanner.field(widths.length);
    if (rest === '' || gap.includes(EXTRA_SEPARATOR)) return undefined;
    const total = widths.reduce((sum, width) => sum + width);
    return doubtOf('beyond-widths', { rest, totalWidth: total }, scanner.line);
  }
}

/**
 * Whether each line of a record has as many cells as the record, as when two stray quotes join rows. In real
 * text, a space follows a comma, and Excel breaks a cell's lines with LF where its rows end in CRLF.
 */
function holdsWholeRows(text: string, { width, dialect: { colSep } }: Scanner): boolean {
  const lineEnd = text.endsWith('\r\n') ? '\r\n' : text.includes('\n') ? '\n' : '\r';
  let lineCount = 0;
  for (let start = 0, end; start < text.length; start = end + lineEnd.length) {
    end = text.indexOf(lineEnd, start);
    if (end < 0) end = text.length;
    if (end === start) continue;
    if (cellCountOf(text.slice(start, end), colSep) !== width) return false;
    lineCount++;
  }
  return width > 2 && lineCount > 1;
}

function cellCountOf(line: string, colSep: string): number {
  let count = 1;
  for (let at = line.indexOf(colSep); at >= 0; at = line.indexOf(colSep, at + colSep.length))
    if (line[at + colSep.length] !== ' ') count++;
  return count;
}

/**
 * Detects from a text's first rows whether its cells are in single quotes. Two quoted cells show that, if such
 * cells are at least half of the text in their columns. So does one quoted cell whose separator makes its row too
 * wide.
 */
class SingleQuoteTally {
  private readonly columns: { texts: number; quoted: number; firstLine: number }[] = [];
  private lastWidth = 0;

  /** Takes in the cells of a row. Once single quotes are detected, it gives the line of the first. */
  add(row: readonly string[], line: number): number | undefined {
    const cells = joinQuoted(row.map((cell) => cell.trim()));
    if (cells.length < row.length && cells.length === this.lastWidth) return line;
    this.lastWidth = row.length;
    for (const [position, cell] of cells.entries()) {
      const column = (this.columns[position] ??= { texts: 0, quoted: 0, firstLine: line });
      if (!NEVER_QUOTED.test(cell)) column.texts++;
      if (cell.length > 2 && OPENS.test(cell) && CLOSES.test(cell) && column.quoted++ === 0)
        column.firstLine = line;
    }
    const signs = this.columns.filter(({ texts, quoted }) => quoted > 0 && quoted * 2 >= texts);
    if (signs.reduce((sum, { quoted }) => sum + quoted, 0) < 2) return undefined;
    return signs.reduce((first, { firstLine }) => Math.min(first, firstLine), line);
  }
}

/** The cells that the row would have if single quotes protected separators. */
function joinQuoted(row: readonly string[]): string[] {
  const cells: string[] = [];
  let opening = -1;
  for (const cell of row) {
    if (OPENS.test(cell)) opening = cells.length;
    cells.push(cell);
    if (opening < 0 || !CLOSES.test(cell)) continue;
    cells.push(cells.splice(opening).join());
    opening = -1;
  }
  return cells;
}
