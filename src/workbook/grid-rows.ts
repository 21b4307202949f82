import { sourceError } from '../errors';
import { ListCursor, LocatedRow } from '../rows/cursor';
import type { Area, Block, Book, Cell, Grid, RowRange, SheetEntry, SheetReading } from './book';
import { MAX_BLANK_CELLS, SheetExtent, WIDE_SHEET } from './sheet-extent';
import type { CursorTask } from './task';

/** A taller merge, such as one of a whole column, adds no rows below the last value. */
const MAX_OVERHANGING_MERGE = 1000;
/** In a wide sheet, a row whose values are all in these columns owes its width to a stray value. */
const NEAR_COLUMNS = 256;
/** What each further cell of a merge or a run counts against the budget. */
const BYTES_PER_REPEAT = 8;

/** A workbook whose sheets are read into memory whole. */
export function gridBook(sheets: SheetEntry[], gridOf: (position: number) => Grid): Book {
  // The search for the header looks at a sheet just before it is read.
  let last: { position: number; grid: Grid } | undefined;
  return {
    sheets,
    read(position, reading) {
      if (last?.position !== position) last = { position, grid: gridOf(position) };
      return readGrid(last.grid, reading);
    },
  };
}

/** The rows of a sheet that is in memory. */
export function* readGrid({ blocks, ...layout }: Grid, reading: SheetReading): CursorTask {
  const extent = new SheetExtent(reading.maxColumns);
  for (const block of blocks) extent.add(block);
  extent.check();
  yield new ListCursor().load(new GridRows(extent, layout, reading).rows(blocks, extent.height));
}

/** Lays out the values of a sheet of known extent as rows, from the top down. */
export class GridRows {
  private readonly blocks = new RowSweep<Block>();
  private readonly merges = new RowSweep<Area>();
  private readonly hiddenRows = new RowSweep<RowRange>();
  private readonly mergedCells = new Map<Area, Cell>();
  private readonly blank: Cell[];
  private blankCells = 0;
  private row = 0;

  constructor(
    private readonly extent: SheetExtent,
    { merges, hiddenRows }: Omit<Grid, 'blocks'>,
    private readonly reading: SheetReading,
  ) {
    const { width, height } = extent;
    const filled = reading.fillMerged ? merges.flatMap((merge) => clipped(merge, width, height)) : [];
    reading.budget.spend(repeatsIn(filled) * BYTES_PER_REPEAT);
    this.merges.load(filled);
    this.hiddenRows.load(reading.skipHidden ? hiddenRows : []);
    this.blank = new Array<Cell>(width).fill('');
  }

  /** The next rows, up to the line `end`. `blocks` are the values that start in them. */
  *rows(blocks: Block[], end: number): Generator<LocatedRow> {
    this.reading.budget.spend(repeatsIn(blocks) * BYTES_PER_REPEAT);
    this.blocks.load(blocks);
    while (this.row < end || (end === this.extent.height && this.merges.reaches(this.row))) {
      // A hidden row is laid out too, since a merge that starts there may reach a visible one.
      const cells = this.cellsAt(this.row);
      yield new LocatedRow(this.hiddenRows.at(this.row).length > 0 ? this.blankRow() : cells, ++this.row);
    }
  }

  private blankRow(): Cell[] {
    return (this.blankCells += this.blank.length) > MAX_BLANK_CELLS ? [] : this.blank;
  }

  private cellsAt(row: number): Cell[] {
    const { blank, mergedCells, reading } = this;
    const width = blank.length;
    const [blocks, covering] = [this.blocks.at(row), this.merges.at(row)];
    if (blocks.length === 0 && covering.length === 0) return this.blankRow();
    // One stray value must not cost the sheet's whole area, so a sparse row inherits its blanks from a prototype.
    // Any other wide row counts against the budget.
    const isSparse = width > WIDE_SHEET && blocks.every(({ right }) => right < NEAR_COLUMNS);
    if (width > WIDE_SHEET && !isSparse) reading.budget.spend(width);
    const cells = isSparse ? (Object.create(blank) as Cell[]) : blank.slice();
    let size = 0;
    for (const { left, right, cell } of blocks) {
      for (let column = left; column <= right; column++) cells[column] = cell;
      size += (typeof cell === 'string' ? cell : cell.text).length * (right - left + 1);
    }
    for (const merge of covering) {
      if (merge.top === row) mergedCells.set(merge, cells[merge.left]);
      const cell = mergedCells.get(merge) ?? '';
      for (let column = merge.left; column <= merge.right; column++) cells[column] = cell;
      if (merge.bottom === row) mergedCells.delete(merge);
    }
    const { maxRecordSize } = reading;
    if (size > maxRecordSize) throw sourceError('sheet-row-too-long', { maxRecordSize }, { line: row + 1 });
    return cells;
  }
}

function clipped({ top, left, bottom, right }: Area, width: number, height: number): Area[] {
  if (!(top >= 0 && top < height && top <= bottom && left >= 0 && left < width && left <= right)) return [];
  const last = bottom - top < MAX_OVERHANGING_MERGE ? bottom : Math.min(bottom, height - 1);
  return [{ top, left, bottom: last, right: Math.min(right, width - 1) }];
}

function repeatsIn(areas: Area[]): number {
  return areas.reduce(
    (sum, { top, left, bottom, right }) => sum + (bottom - top + 1) * (right - left + 1) - 1,
    0,
  );
}

/** Moves down a sheet, and keeps the areas that cross the current row. */
class RowSweep<Item extends RowRange> {
  private next = 0;
  private crossing: Item[] = [];
  private areas: Item[] = [];

  /** Goes on with these areas, once all earlier ones have been reached. */
  load(areas: Item[]): void {
    [this.areas, this.next] = [areas.sort((a, b) => a.top - b.top), 0];
  }

  at(row: number): Item[] {
    const { areas } = this;
    if (this.crossing.length > 0) this.crossing = this.crossing.filter(({ bottom }) => bottom >= row);
    while (this.next < areas.length && areas[this.next].top <= row) this.crossing.push(areas[this.next++]);
    return this.crossing;
  }

  reaches(row: number): boolean {
    return this.crossing.some(({ bottom }) => bottom >= row);
  }
}
