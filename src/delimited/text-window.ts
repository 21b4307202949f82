import { copyCodeUnits } from '../platform/bytes';

const WINDOW_SIZE = 1 << 16;
/** How many characters may be scanned again before the window starts to wait for more text. */
const FREE_RESCAN_SIZE = 1 << 18;
const LF = 0x0a;

/**
 * The stretch of the input that the scanner works on. It is kept as a string, to search and to cut cells from, and
 * as code units, since an array is read about twice as fast as `charCodeAt`.
 *
 * A record that the window cuts short is scanned again from its start when more text has come. Past
 * `FREE_RESCAN_SIZE`, the window waits until it can double, so time stays linear for a huge field in tiny chunks.
 */
export class TextWindow {
  text = '';
  /** The code units of `text`, then an LF, so that a look at the next one needs no bounds check. */
  codes: Uint16Array = new Uint16Array(1);
  /** No text follows the window. */
  isLast = false;
  private waiting = '';
  private hasEnded = false;
  private isFlushing = false;
  private rescanned = 0;

  /** Adds text after what has come so far. */
  push(text: string): void {
    this.waiting += text;
    this.isFlushing = false;
  }

  /** Makes the window take in what has come, however little. */
  flush(): void {
    this.isFlushing = true;
  }

  /** Says that no more text will come. */
  end(): void {
    this.hasEnded = this.isFlushing = true;
  }

  /** All the text that has come, from a place in the window on. */
  rest(from: number): string {
    return this.text.slice(from) + this.waiting;
  }

  /** Drops the text before `from` and takes in more. False if none has come, or too little to be worth a rescan. */
  slide(from: number, maxRecordSize: number): boolean {
    const kept = this.text.length - from;
    const available = this.waiting.length;
    if (this.isLast || (available === 0 && !this.hasEnded)) return false;
    if (from > 0) this.rescanned = 0;
    const isCostly = this.rescanned > FREE_RESCAN_SIZE && available < kept;
    if (isCostly && !this.isFlushing && kept + available <= maxRecordSize) return false;
    this.rescanned += kept;

    const taken = Math.max(WINDOW_SIZE, kept);
    const fresh = this.waiting.slice(0, taken);
    // Joining gives one flat string, where + would give a rope that every later read must step through.
    this.text = kept === 0 ? fresh : [this.text.slice(from), fresh].join('');
    this.waiting = this.waiting.slice(taken);
    this.isLast = this.hasEnded && this.waiting === '';
    this.copyCodes();
    return true;
  }

  private copyCodes(): void {
    const { length } = this.text;
    if (length >= this.codes.length) this.codes = new Uint16Array(length + (length >> 3) + 1);
    copyCodeUnits(this.text, this.codes);
    this.codes[length] = LF;
  }
}

/**
 * Finds one mark in a text that is read from left to right. It caches its last answer, so a rare mark costs one
 * search for the whole text, however often it is asked for.
 */
export class Finder {
  private text = '';
  private found = 0;

  /** Without a `mark`, nothing is ever found. */
  constructor(private readonly mark: string | undefined) {}

  /** Starts on another text. */
  reset(text: string): void {
    this.text = text;
    this.found = -1;
  }

  /** The first index of the mark from `position` on, or the text's length. `position` must never decrease. */
  from(position: number): number {
    if (this.found < position) {
      const found = this.mark === undefined ? -1 : this.text.indexOf(this.mark, position);
      this.found = found < 0 ? this.text.length : found;
    }
    return this.found;
  }
}
