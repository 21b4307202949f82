import { fastPaths } from '../fast-paths';
import { simd } from '../platform/simd';
import type { Dialect } from './dialect';

/** Before the bounds of its fields, a listed record has its width and the place after its line end. */
export const RECORD_SLOTS = 2;
/** How many characters are listed at once. If all are line ends, their list still fits the module's memory. */
const STRETCH = 8192;
/** Leaves room for a look at one block beyond the stretch. */
const LIST_ADDRESS = STRETCH * 2 + 256;
/** A listing of fewer slots was not worth its cost, and so many records are then scanned without one. */
const [FEW_SLOTS, RESTING_RECORDS] = [32, 16];
const LINE_ENDS = /[\r\n]/;
/** No character has this code, and its low byte is that of LF, which is looked for anyway. */
const NO_QUOTE = 0x1000a;

/**
 * Finds the fields of many records at once, several times as fast as JavaScript can. A record is plain if it is whole,
 * within the limits and on one line, and has quotes only around whole fields and doubled inside them. This holds no
 * rule of its own: it stops at any other record, and the scanner gives the same results without it.
 */
export class PlainRecords {
  /** The records of the latest listing. */
  slots: Int32Array = new Int32Array(0);
  private recordsToRest = 0;

  private constructor(
    private readonly separator: number,
    private readonly quote: number,
    private readonly longest: number,
    private readonly widest: number,
  ) {}

  /** A lister for this dialect, unless the dialect has ways of its own. */
  static of(dialect: Dialect): PlainRecords | undefined {
    const { colSep, quoteChar, escapeChar, maxRecordSize, fieldSizeLimit, maxColumns } = dialect;
    const isUsual =
      (dialect.rowSep ?? dialect.skipLines ?? dialect.widths) === undefined &&
      (escapeChar === undefined || escapeChar === quoteChar) &&
      isMark(colSep) &&
      (quoteChar === null || (isMark(quoteChar) && quoteChar !== colSep));
    if (!isUsual || !fastPaths.enabled) return undefined;
    return new PlainRecords(
      colSep.charCodeAt(0),
      quoteChar?.charCodeAt(0) ?? NO_QUOTE,
      Math.min(maxRecordSize, fieldSizeLimit, STRETCH),
      Math.min(maxColumns, STRETCH),
    );
  }

  /** Lists the plain records that follow one another from `start` on, and gives how many `slots` they fill. */
  list(codes: Uint16Array, start: number, end: number): number {
    if (this.recordsToRest > 0) {
      this.recordsToRest--;
      return 0;
    }
    const engine = simd();
    if (engine === null) return 0;
    const length = Math.min(end - start, STRETCH);
    engine.codes.set(codes.subarray(start, start + length));
    const { separator, quote, longest, widest } = this;
    const listEnd = engine.list(length, start, separator, quote, longest, widest, LIST_ADDRESS);
    const count = (listEnd - LIST_ADDRESS) >> 2;
    if (count > this.slots.length) this.slots = new Int32Array(count * 2);
    this.slots.set(engine.numbers.subarray(LIST_ADDRESS >> 2, listEnd >> 2));
    if (count < FEW_SLOTS && length === STRETCH) this.recordsToRest = RESTING_RECORDS;
    return count;
  }
}

/** Whether the module can look for this text. */
function isMark(text: string): boolean {
  return text.length === 1 && text > '\0' && text < '\xff' && !LINE_ENDS.test(text);
}
