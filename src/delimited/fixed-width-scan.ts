import type { Dialect } from './dialect';
import { BARE, FIELD_SLOTS, RecordScan, type TextWindow } from './record-scan';

const FORM_FEED = 0x0c;
const SPACE = 0x20;
const SURROGATE = /[\ud800-\udbff]/;
const NOTES = /\t\d+\t/;

/** Separates the cells that follow the last column of fixed-width text, such as the notes of a rejects file. */
export const EXTRA_SEPARATOR = '\t';

/** Scans lines whose columns have fixed widths. A short line has blank cells, and text beyond them is extra cells. */
export class FixedWidthScan extends RecordScan {
  private readonly tabs = this.finderOf(EXTRA_SEPARATOR);
  private hasSurrogates = false;

  constructor(
    dialect: Dialect,
    window: TextWindow,
    private readonly widths: readonly number[],
  ) {
    super(dialect, window);
  }

  override enterWindow(): void {
    super.enterWindow();
    this.hasSurrogates = SURROGATE.test(this.text);
  }

  protected scanFields(): boolean {
    const { codes, text, position, widths } = this;
    const rowEnd = this.rowEndFrom(position);
    if (rowEnd === text.length && !this.window.isLast) return this.cutShort(position, 0);
    const filledEnd = beforeSpaces(codes, position, rowEnd);
    const limit = this.tabs.from(position) < filledEnd ? columnsEnd(text, position, filledEnd) : filledEnd;
    const columns = rowEnd === position ? 1 : widths.length;
    // A printed report starts each page with a form feed, which has no width.
    let start = position < limit && codes[position] === FORM_FEED ? position + 1 : position;
    let width = 0;
    while (width < columns) {
      const end = this.hasSurrogates
        ? afterCharacters(codes, start, widths[width], limit)
        : Math.min(start + widths[width], limit);
      this.setPaddedBounds(width++ * FIELD_SLOTS, start, end);
      start = end;
    }
    if (start < filledEnd) {
      this.isSuspicious = true;
      const extras = text
        .slice(start, filledEnd)
        .split(EXTRA_SEPARATOR, Math.min(this.dialect.maxColumns, text.length) + 2);
      for (const [index, { length }] of extras.entries()) {
        if (index > 0 || length > 0) this.setPaddedBounds(width++ * FIELD_SLOTS, start, start + length);
        start += length + 1;
      }
    }
    return this.endRecord(rowEnd, width, true);
  }

  private setPaddedBounds(slot: number, start: number, end: number): void {
    if (slot === this.bounds.length) this.growBounds(this.rowEndFrom(this.position));
    const first = afterSpaces(this.codes, start, end);
    this.setBounds(slot, first, beforeSpaces(this.codes, first, end), BARE);
  }
}

/**
 * Where the columns of a line end: at `end`, or at the line number that starts the notes of a rejects file.
 * Whoever corrects a row there may well shorten it, and the notes must not slide into its cells.
 */
function columnsEnd(text: string, start: number, end: number): number {
  const notes = text.slice(start, end).search(NOTES);
  return notes < 0 ? end : start + notes;
}

/** The place that lies `count` characters after `start`, or `end`. A surrogate pair is one character. */
function afterCharacters(codes: Uint16Array, start: number, count: number, end: number): number {
  let at = start;
  for (let left = count; left > 0 && at < end; left--) {
    at += (codes[at] & 0xfc00) === 0xd800 && (codes[at + 1] & 0xfc00) === 0xdc00 ? 2 : 1;
  }
  return at;
}

/** The first place from `start` on that holds no space, or `end`. */
function afterSpaces(codes: Uint16Array, start: number, end: number): number {
  let at = start;
  while (at < end && codes[at] === SPACE) at++;
  return at;
}

/** `end`, moved back over any spaces, but not before `start`. */
function beforeSpaces(codes: Uint16Array, start: number, end: number): number {
  let at = end;
  while (at > start && codes[at - 1] === SPACE) at--;
  return at;
}
