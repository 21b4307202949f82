import type { StoredValues } from '../../convert/fast/fast-reader';
import type { Cursor } from '../../rows/cursor';
import type { Cell } from '../book';
import type { NumberFormat } from '../number-format';
import { MAX_BLANK_CELLS } from '../sheet-extent';
import { cellAt, type CellBatch, type CellTables, COLUMN_MASK, KIND_SHIFT, NUMBER, ROW } from './cell-batch';
import { TextList } from './texts';

/** From here on a whole number may have been rounded, which is for its codec to judge. */
const EXACT_LIMIT = 1e15;
const NONE = -1;

/** A cursor over batches whose rows are in order. It can give numbers and days without making a cell. */
export class BatchCursor implements Cursor, StoredValues {
  line = 0;
  width = 0;
  readonly headers = undefined;
  readonly stored: StoredValues = this;
  private batch: CellBatch = {
    tags: new Int32Array(0),
    values: new Float64Array(0),
    texts: new TextList(),
    lastLine: 0,
  };
  /** For each column, the entry of its latest value. That is the row's own if it comes after `rowStart`. */
  private readonly entries: Int32Array;
  private rowStart = 0;
  /** Cached, since the table reader checks each row's first cell several times. */
  private firstCell: Cell | undefined = undefined;
  private next = 0;
  private blankCells = 0;

  constructor(
    private readonly sheetWidth: number,
    private readonly tables: CellTables,
  ) {
    this.entries = new Int32Array(sheetWidth);
  }

  /** Goes on with the rows of this batch. */
  load(batch: CellBatch): this {
    this.batch = batch;
    this.next = 0;
    this.entries.fill(NONE);
    return this;
  }

  advance(): boolean {
    const { entries, sheetWidth } = this;
    const { tags, values } = this.batch;
    let at = this.next;
    if (at === tags.length) return false;
    this.rowStart = at;
    this.firstCell = undefined;
    if (values[at] > ++this.line) {
      this.width = (this.blankCells += sheetWidth) > MAX_BLANK_CELLS ? 0 : sheetWidth;
      return true;
    }
    for (at++; at < tags.length && tags[at] !== ROW; at++) entries[tags[at] & COLUMN_MASK] = at;
    this.next = at;
    this.width = sheetWidth;
    return true;
  }

  cell(index: number): Cell | undefined {
    if (!(index >= 0 && index < this.width)) return undefined;
    const at = this.entryOf(index);
    if (at === NONE) return '';
    if (index > 0) return cellAt(this.batch, at, this.tables);
    return (this.firstCell ??= cellAt(this.batch, at, this.tables));
  }

  numberAt(index: number): number {
    const at = this.entryOf(index);
    const value = at !== NONE && this.formatOf(at)?.isPlain ? this.batch.values[at] : NaN;
    return Math.abs(value) < EXACT_LIMIT ? value : NaN;
  }

  dayAt(index: number): number {
    const at = this.entryOf(index);
    return at === NONE ? NaN : (this.formatOf(at)?.dayOf?.(this.batch.values[at]) ?? NaN);
  }

  /** The format of an entry, if it is a number. */
  private formatOf(at: number): NumberFormat | undefined {
    const format = (this.batch.tags[at] >> KIND_SHIFT) - NUMBER;
    return format < 0 ? undefined : this.tables.formats[format];
  }

  private entryOf(index: number): number {
    if (index >= this.width) return NONE;
    const at = this.entries[index];
    return at > this.rowStart ? at : NONE;
  }
}
