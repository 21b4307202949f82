import { DelimitedScan } from './delimited-scan';
import type { Dialect } from './dialect';
import { FixedWidthScan } from './fixed-width-scan';
import { PlainRecords, RECORD_SLOTS } from './plain-records';
import { BARE, ESCAPED, FIELD_SLOTS, type RecordScan } from './record-scan';
import { TextWindow } from './text-window';

/**
 * Finds the records of delimited or fixed-width text that arrives in pieces.
 *
 * Design: `next` notes where each field of one record starts and ends, and makes no strings, so a reader pays
 * only for the cells that it takes. Plain records are listed many at a time. Any other gets a `RecordScan`, which
 * holds every rule.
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
  /** Looks at a record before `next` gives it, and says whether it wants to see the next one too. */
  watcher: (() => boolean) | undefined = undefined;
  /** `watcher` sees the next record. A stray quote after a backslash sets this, as does text beyond the `widths`. */
  isWatched = false;

  private readonly window = new TextWindow();
  private recordStart = 0;
  private position = 0;
  private isStarved = true;
  private readonly scan: RecordScan;
  private readonly plain: PlainRecords | undefined;
  /** Where in `bounds` the next listed record stands, and where the list ends. */
  private listed = 0;
  private listEnd = 0;

  constructor(
    readonly dialect: Dialect,
    /** The line where the next record can start. */
    public nextLine = 1,
  ) {
    const { widths } = dialect;
this.scan = widths ? new FixedWidthScan(dialect, this.window, widths) : new DelimitedScan(dialect, this.window);
    this.plain = PlainRecords.of(dialect);
    this.bounds = this.scan.bounds;
  }

  /** Adds text of any size after what has come so far. */
  push(text: string): void {
    this.window.push(text);
  }

  /** Makes `next` give every whole record that has come, where it might have waited for more text. */
  flush(): void {
    this.window.flush();
  }

  /** Says that no more text will come. */
  end(): void {
    this.window.end();
  }

  /** Moves to the next record. False when more text is needed or, after `end`, none is left. */
  next(): boolean {
    if (this.listed < this.listEnd) this.takeListed();
    else if (!this.findRecord()) return false;
    if (this.isWatched) this.isWatched = this.watcher?.() ?? false;
    return true;
  }

  /** Where a field's numbers stand in `bounds`. */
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

/** Whether a field of the record stood in quotes. */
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
    const { bounds, listed } = this;
    this.width = bounds[listed];
    this.recordStart = this.position;
    this.position = bounds[listed + 1];
    this.firstSlot = listed + RECORD_SLOTS;
    this.listed = this.slotOf(this.width);
    this.line = this.nextLine++;
  }

  private findRecord(): boolean {
    while (this.isStarved || !(this.listRecords() || this.scanRecord())) {
      if (!this.slideWindow()) return false;
    }
    return true;
  }

  private listRecords(): boolean {
    const { plain } = this;
    if (plain === undefined) return false;
    this.listed = 0;
    this.listEnd = plain.list(this.codes, this.position, this.text.length);
    if (this.listEnd === 0) return false;
    this.bounds = plain.slots;
    this.takeListed();
    return true;
  }

  private scanRecord(): boolean {
    const { scan } = this;
    const isWhole = scan.scanFrom(this.position, this.nextLine);
    this.position = scan.position;
    this.nextLine = scan.line;
    this.isWatched ||= scan.isOdd;
    if (!isWhole) return false;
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
    this.isStarved = !this.window.slide(this.position, this.dialect.maxRecordSize);
    if (this.isStarved) return false;
    this.text = this.window.text;
    this.codes = this.window.codes;
    this.position = 0;
    this.scan.enterWindow();
    return true;
  }
}
