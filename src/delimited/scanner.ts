import { DelimitedScan } from './delimited-scan';
import type { Dialect } from './dialect';
import { FixedWidthScan } from './fixed-width-scan';
import { RECORD_SLOTS, RecordLister } from './record-lister';
import { BARE, ESCAPED, FIELD_SLOTS, type RecordScan, TextWindow } from './record-scan';

/**
 * Finds the records of delimited or fixed-width text that arrives in pieces.
 *
 * Design: `next` notes where each field of one record starts and ends, and makes no strings, so a reader pays only
 * for the cells that it takes. On the fast path, a `RecordLister` lists many ordinary records at once. Any other
 * record goes to a `RecordScan`, which has every rule.
 */
export class Scanner {
  /** The text that `bounds` points into. */
  text = '';
  /** The same text as code units. */
  codes: Uint16Array = new Uint16Array(1);
  /** From `firstSlot` on, `FIELD_SLOTS` numbers for each field. The bounds of a quoted field leave its quotes out. */
  bounds: Int32Array;
  firstSlot = 0;
  /** How many fields the record has. An empty line has one. */
  width = 0;
  /** The line where the record starts. */
  line = 0;
  /** Is called with each watched record before `next` gives it. It returns whether to watch the next record too. */
  watcher: (() => boolean) | undefined = undefined;
  /** Whether `watcher` sees the next record. One that spans lines turns this on, and so does `RecordScan.isSuspicious`. */
  isWatching = false;

  private readonly window = new TextWindow();
  private recordStart = 0;
  private position = 0;
  private needsText = true;
  private readonly scan: RecordScan;
  private readonly lister: RecordLister | undefined;
  /** Where in `bounds` the next listed record starts, and where the list ends. */
  private listPosition = 0;
  private listEnd = 0;

  constructor(
    readonly dialect: Dialect,
    /** The line where the next record can start. */
    public nextLine = 1,
  ) {
    const { widths } = dialect;
    this.scan = widths
      ? new FixedWidthScan(dialect, this.window, widths)
      : new DelimitedScan(dialect, this.window);
    this.lister = RecordLister.of(dialect);
    this.bounds = this.scan.bounds;
  }

  /** Adds text of any size after what has come so far. */
  push(text: string): void {
    this.window.push(text);
  }

  /** Makes `next` give every whole record that has come, even where waiting for more text would be cheaper. */
  flush(): void {
    this.window.flush();
  }

  /** Says that no more text will come. */
  end(): void {
    this.window.end();
  }

  /** Moves to the next record. False when more text is needed or, after `end`, none is left. */
  next(): boolean {
    if (this.listPosition < this.listEnd) this.takeListed();
    else if (!this.findRecord()) return false;
    if (this.isWatching) this.isWatching = this.watcher?.() ?? false;
    return true;
  }

  /** The index in `bounds` of a field's first number. */
  slotOf(index: number): number {
    return this.firstSlot + index * FIELD_SLOTS;
  }

  /** The text of a field of the record, without its quoting. */
  field(index: number): string {
    const { bounds } = this;
    const slot = this.slotOf(index);
    return bounds[slot + 2] === ESCAPED
      ? this.scan.unescaped(bounds[slot], bounds[slot + 1])
      : this.text.slice(bounds[slot], bounds[slot + 1]);
  }

  /** The text of every field of the record. */
  fields(): string[] {
    return Array.from({ length: this.width }, (_, index) => this.field(index));
  }

  /** Whether a field of the record was quoted. */
  isQuoted(index: number): boolean {
    return this.bounds[this.slotOf(index) + 2] !== BARE;
  }

  /** The record as it was written, with its line end. */
  recordText(): string {
    return this.text.slice(this.recordStart, this.position);
  }

  /** The text that has come and belongs to no record yet. It starts at `nextLine`. */
  unreadText(): string {
    return this.window.rest(this.position);
  }

  private takeListed(): void {
    const { bounds, listPosition } = this;
    this.width = bounds[listPosition];
    this.recordStart = this.position;
    this.position = bounds[listPosition + 1];
    this.firstSlot = listPosition + RECORD_SLOTS;
    this.listPosition = this.slotOf(this.width);
    this.line = this.nextLine++;
  }

  private findRecord(): boolean {
    while (this.needsText || !(this.listRecords() || this.scanRecord())) {
      if (!this.slideWindow()) return false;
    }
    return true;
  }

  private listRecords(): boolean {
    const { lister } = this;
    if (lister === undefined) return false;
    this.listPosition = 0;
    this.listEnd = lister.list(this.codes, this.position, this.text.length);
    if (this.listEnd === 0) return false;
    this.bounds = lister.slots;
    this.takeListed();
    return true;
  }

  private scanRecord(): boolean {
    const { scan } = this;
    const isWhole = scan.scanFrom(this.position, this.nextLine);
    this.position = scan.position;
    this.nextLine = scan.line;
    this.isWatching ||= scan.isSuspicious;
    if (!isWhole) return false;
    this.isWatching ||= scan.lastLine > scan.line;
    this.bounds = scan.bounds;
    this.firstSlot = 0;
    this.width = scan.width;
    this.line = scan.line;
    this.nextLine = scan.lastLine + 1;
    this.recordStart = scan.position;
    this.position = scan.nextPosition;
    return true;
  }

  private slideWindow(): boolean {
    this.needsText = !this.window.slide(this.position, this.dialect.maxRecordSize);
    if (this.needsText) return false;
    this.text = this.window.text;
    this.codes = this.window.codes;
    this.position = 0;
    this.scan.enterWindow();
    return true;
  }
}
