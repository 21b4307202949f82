import { sourceError, type SourceError } from '../errors';
import type { SourceKinds } from '../messages/sources';
import { copyCodeUnits } from '../platform/bytes';
import type { Dialect } from './dialect';

const WINDOW_SIZE = 1 << 16;
/** How many characters may be scanned again before the window starts to wait for more text. */
const FREE_RESCAN_SIZE = 1 << 18;
const LF = 0x0a;
const CR = 0x0d;

/** A character code that matches nothing. */
export const NONE = -1;
/** Returned in place of a position when the window ends before the answer is known. */
export const CUT_SHORT = -1;

/** How many numbers the scanner notes for each field: its start, its end and its form. */
export const FIELD_SLOTS = 3;
/** The form of a field without quotes. */
export const BARE = 0;
/** The form of a quoted field whose text is exactly what lies between its bounds. */
export const QUOTED = 1;
/** The form of a field whose text must be unescaped. */
export const ESCAPED = 2;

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

/**
 * Scans one record at a time. It has what all layouts share: line ends, skipped lines and limits.
 *
 * No state lives between the fields of a record. A record that the window cuts short is scanned again whole, so the
 * places where chunks split cannot change a result. For the same reason, a fault beyond `maxRecordSize` is reported
 * as that limit.
 */
export abstract class RecordScan {
  /** `FIELD_SLOTS` numbers for each of the record's `width` fields. */
  bounds: Int32Array = new Int32Array(4 * FIELD_SLOTS);
  width = 0;
  /** Where the record starts, after any skipped lines, and where the next one can. */
  position = 0;
  nextPosition = 0;
  /** The lines on which the record starts and ends. */
  line = 0;
  lastLine = 0;
  /** The record suggests a wrong dialect: a stray quote after a backslash, or text beyond the `widths`. */
  isSuspicious = false;

  protected text = '';
  protected codes: Uint16Array = new Uint16Array(1);
  private readonly finders: Finder[] = [];
  private readonly rowEnds: Finder;
  private readonly returns: Finder;

  constructor(
    protected readonly dialect: Dialect,
    protected readonly window: TextWindow,
  ) {
    this.rowEnds = this.finderOf(dialect.rowSep ?? '\n');
    this.returns = this.finderOf(dialect.rowSep === undefined ? '\r' : undefined);
  }

  /** Goes on in the window's new text. */
  enterWindow(): void {
    this.text = this.window.text;
    this.codes = this.window.codes;
    for (const finder of this.finders) finder.reset(this.text);
  }

  /** Scans the record that starts at this position and line. False if the window has no whole record. */
  scanFrom(position: number, line: number): boolean {
    const { skipLines } = this.dialect;
    this.position = position;
    this.line = line;
    this.isSuspicious = false;
    if (skipLines !== undefined && !this.skipLines(skipLines)) return false;
    return this.position < this.text.length && this.scanFields();
  }

  /** The text of a field of the form `ESCAPED`. */
  unescaped(start: number, end: number): string {
    return this.text.slice(start, end);
  }

  /** Notes the bounds of the record's fields, and ends in `endRecord` or `cutShort`. */
  protected abstract scanFields(): boolean;

  protected finderOf(mark: string | undefined): Finder {
    const finder = new Finder(mark);
    this.finders.push(finder);
    return finder;
  }

  protected rowEndFrom(position: number): number {
    return Math.min(this.rowEnds.from(position), this.returns.from(position));
  }

  /** Checks the limits and notes where the next record starts. False if the line end is not yet whole. */
  protected endRecord(end: number, width: number, isOneRow: boolean): boolean {
    const { maxRecordSize, maxColumns, fieldSizeLimit, rowSep } = this.dialect;
    const size = end - this.position;
    if (size > maxRecordSize || width > maxColumns) throw this.tooManyColumns(end);
    if (size > fieldSizeLimit) this.checkFieldSizes(width);
    const next = this.afterRowEnd(end);
    if (next === CUT_SHORT) return false;
    this.width = width;
    this.lastLine = isOneRow && rowSep === undefined ? this.line : this.lineAt(end);
    this.nextPosition = next;
    return true;
  }

  private afterRowEnd(end: number): number {
    const { text } = this;
    if (end === text.length) return this.window.isLast ? end : CUT_SHORT;
    if (this.dialect.rowSep !== undefined) return end + this.dialect.rowSep.length;
    if (this.codes[end] === LF) return end + 1;
    if (end + 1 === text.length) return this.window.isLast ? end + 1 : CUT_SHORT;
    return this.codes[end + 1] === LF ? end + 2 : end + 1;
  }

  /** The line of a place in the record that is being scanned. */
  protected lineAt(end: number): number {
    let line = this.line;
    for (let at = this.position, previous = NONE; at < end; at++) {
      const code = this.codes[at];
      if (code === CR || (code === LF && previous !== CR)) line++;
      previous = code;
    }
    return line;
  }

  protected setBounds(slot: number, start: number, end: number, form: number): void {
    const { bounds } = this;
    bounds[slot] = start;
    bounds[slot + 1] = end;
    bounds[slot + 2] = form;
  }

  /** Moves past the lines to skip. False when the window cuts short a line that might be one. */
  private skipLines(marker: string | RegExp): boolean {
    while (this.position < this.text.length) {
      const end = this.rowEndFrom(this.position);
      this.checkRecordSize(Math.min(end, this.safeEnd()));
      const next = this.afterRowEnd(end);
      if (next === CUT_SHORT) return false;
      const line = this.text.slice(this.position, end);
      if (typeof marker === 'string' ? !line.startsWith(marker) : line.search(marker) < 0) break;
      this.position = next;
      this.line++;
    }
    return true;
  }

  /** The window's end, less any characters that may be the first part of a separator. */
  protected safeEnd(): number {
    const { colSep, rowSep = '' } = this.dialect;
    return this.text.length - (this.window.isLast ? 0 : Math.max(colSep.length, rowSep.length, 1) - 1);
  }

  /** Doubles the room in `bounds`, when the scan has reached `at`. */
  protected growBounds(at: number): Int32Array {
    if (this.bounds.length / FIELD_SLOTS > this.dialect.maxColumns) throw this.tooManyColumns(at);
    const wider = new Int32Array(this.bounds.length * 2);
    wider.set(this.bounds);
    return (this.bounds = wider);
  }

  /** Refuses an unfinished record that is already past a limit. */
  protected cutShort(fieldStart: number, slot: number): false {
    const { fieldSizeLimit } = this.dialect;
    const end = this.safeEnd();
    this.checkRecordSize(end);
    // Escapes can double a field's written size.
    if (end - fieldStart > fieldSizeLimit * 2 + 2) throw this.fieldTooLong();
    if (end - this.position > fieldSizeLimit) this.checkFieldSizes(slot / FIELD_SLOTS);
    return false;
  }

  protected checkRecordSize(end: number): void {
    const { maxRecordSize, errorClass } = this.dialect;
    if (end - this.position <= maxRecordSize) return;
    throw sourceError('record-too-long', { maxRecordSize }, { line: this.line }, errorClass);
  }

  private checkFieldSizes(width: number): void {
    for (let slot = 0; slot < width * FIELD_SLOTS; slot += FIELD_SLOTS) {
      const [start, end, form] = this.bounds.subarray(slot, slot + FIELD_SLOTS);
      const size = form === ESCAPED ? this.unescaped(start, end).length : end - start;
      if (size > this.dialect.fieldSizeLimit) throw this.fieldTooLong();
    }
  }

  private fieldTooLong(): SourceError {
    return this.errorAt(this.position, 'field-too-long', { fieldSizeLimit: this.dialect.fieldSizeLimit });
  }

  private tooManyColumns(reached: number): SourceError {
    return this.errorAt(this.position, 'record-too-wide', { maxColumns: this.dialect.maxColumns }, reached);
  }

  /** The error for a fault at `place`. If the scan has `reached` beyond `maxRecordSize`, it throws that limit instead. */
  protected errorAt<Kind extends keyof SourceKinds>(
    place: number,
    kind: Kind,
    params: SourceKinds[Kind],
    reached = place,
  ): SourceError {
    this.checkRecordSize(reached);
    return sourceError(kind, params, { line: this.lineAt(place) }, this.dialect.errorClass);
  }
}
