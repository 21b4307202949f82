import { fastPaths } from '../fast-paths';
import { simd } from '../platform/simd';
import type { Dialect } from './dialect';

/** A listed record starts with two numbers: its width, and the position after its line end. */
export const RECORD_SLOTS = 2;
/** How many characters are listed at once. If all are line ends, their list still fits the module's memory. */
const BLOCK_LENGTH = 8192;
/** Where the list starts in the module's memory: after the text, and the 64 characters that are read beyond it. */
const LIST_ADDRESS = BLOCK_LENGTH * 2 + 256;
/** A shorter list was not worth its cost, so the lister then leaves so many records to the scanner. */
const [MIN_USEFUL_SLOTS, BACKOFF_RECORDS] = [32, 16];
const LINE_ENDS = /[\r\n]/;
/** No character has this code, and its low byte is that of LF, which is looked for anyway. */
const NO_QUOTE = 0x1000a;

/**
 * The scanner's fast path: WebAssembly finds the fields of many records at once, several times as fast as
 * JavaScript. It takes a record that is whole, within the limits and on one line, with quotes only around whole
 * fields and doubled inside them. It stops at any other record, and the scanner gives the same results without it.
 */
export class RecordLister {
  /** The records of the latest listing. */
  slots: Int32Array = new Int32Array(0);
  private backoff = 0;

  private constructor(
    private readonly separator: number,
    private readonly quote: number,
    private readonly maxLength: number,
    private readonly maxWidth: number,
  ) {}

  /** A lister for this dialect, unless the dialect needs rules that only `RecordScan` has. */
  static of(dialect: Dialect): RecordLister | undefined {
    const { colSep, quoteChar, escapeChar, maxRecordSize, fieldSizeLimit, maxColumns } = dialect;
    const isSupported =
      (dialect.rowSep ?? dialect.skipLines ?? dialect.widths) === undefined &&
      (escapeChar === undefined || escapeChar === quoteChar) &&
      isSearchable(colSep) &&
      (quoteChar === null || (isSearchable(quoteChar) && quoteChar !== colSep));
    if (!isSupported || !fastPaths.enabled) return undefined;
    return new RecordLister(
      colSep.charCodeAt(0),
      quoteChar?.charCodeAt(0) ?? NO_QUOTE,
      Math.min(maxRecordSize, fieldSizeLimit, BLOCK_LENGTH),
      Math.min(maxColumns, BLOCK_LENGTH),
    );
  }

  /** Lists the records from `start` up to the first that it cannot take, and gives how many `slots` they fill. */
  list(codes: Uint16Array, start: number, end: number): number {
    if (this.backoff > 0) {
      this.backoff--;
      return 0;
    }
    const engine = simd();
    if (engine === null) return 0;
    const length = Math.min(end - start, BLOCK_LENGTH);
    engine.codes.set(codes.subarray(start, start + length));
    const { separator, quote, maxLength, maxWidth } = this;
    const listEnd = engine.list(length, start, separator, quote, maxLength, maxWidth, LIST_ADDRESS);
    const count = (listEnd - LIST_ADDRESS) >> 2;
    if (count > this.slots.length) this.slots = new Int32Array(count * 2);
    this.slots.set(engine.numbers.subarray(LIST_ADDRESS >> 2, listEnd >> 2));
    if (count < MIN_USEFUL_SLOTS && length === BLOCK_LENGTH) this.backoff = BACKOFF_RECORDS;
    return count;
  }
}

/** Whether the module can look for this text. */
function isSearchable(text: string): boolean {
  return text.length === 1 && text > '\0' && text < '\xff' && !LINE_ENDS.test(text);
}
