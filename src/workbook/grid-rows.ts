import { SourceError } from '../errors';
import { LocatedRow } from '../rows/located-row';
import type { Area, Cell, Grid } from './book';
import { damaged } from './faults';
import type { UnpackBudget } from './unpack-budget';

/** Excel's last row. Only a sheet that has the values to fill them may have more. */
const MOST_ROWS = 2 ** 20;
/** No spreadsheet program allows more. */
const MOST_COLUMNS = 2 ** 16;
/** A taller merge, such as one of a whole column, adds no rows below the last value. */
const TALLEST_MERGE = 1000;
const MOST_BLANK_CELLS = 2 ** 22;
/** In a sheet this wide, a row whose values are all in the near columns owes its width to a stray value. */
const [WIDE_SHEET, NEAR_COLUMNS] = [1024, 256];
const BYTES_PER_REPEAT = 8;

/** The options that shape a sheet's rows. */
export interface GridOptions {
  fillMerged?: boolean;
  maxColumns: number;
  maxRecordSize: number;
}

/** A sheet's rows from the first to the last that has a value, each as wide as the sheet. */
export function* gridRows(grid: Grid, options: GridOptions, budget: UnpackBudget): Generator<LocatedRow> {
  const { width, height } = measure(grid, options);
  const merges = options.fillMerged ? grid.merges.flatMap((merge) => clipped(merge, width, height)) : [];
  budget.spend((repeatsIn(grid.blocks) + repeatsIn(merges)) * BYTES_PER_REPEAT);
  const [blockSweep, mergeSweep] = [new Sweep(grid.blocks), new Sweep(merges)];
  const mergedCells = new Map<Area, Cell>();
  const blank = new Array<Cell>(width).fill('');
  let blankCells = 0;

  for (let row = 0; row < height || mergeSweep.reaches(row); row++) {
    const [blocks, covering] = [blockSweep.at(row), mergeSweep.at(row)];
    if (blocks.length === 0 && covering.length === 0) {
      // One stray value at the far corner of a sheet must not cost its whole area.
      yield new LocatedRow((blankCells += width) > MOST_BLANK_CELLS ? [] : blank, row + 1);
      continue;
    }
    // For the same reason such a row inherits its blanks. Any other is charged for them.
    const isStretched = width > WIDE_SHEET && blocks.every(({ right }) => right < NEAR_COLUMNS);
    if (width > WIDE_SHEET && !isStretched) budget.spend(width);
    const cells = isStretched ? (Object.create(blank) as Cell[]) : blank.slice();
    let size = 0;
    for (const { left, right, cell } of blocks) {
      for (let column = left; column <= right; column++) cells[column] = cell;
      size += (typeof cell === 'string' ? cell : cell.text).length * (right - left + 1);
    }
    for (const merge of covering) {
      if (merge.top === row) mergedCells.set(merge, cells[merge.left]);
      const cell = mergedCells.get(merge)!;
      for (let column = merge.left; column <= merge.right; column++) cells[column] = cell;
    }
    if (size > options.maxRecordSize) {
      const message = `the row is longer than maxRecordSize (${options.maxRecordSize} characters)`;
      throw new SourceError('limit', message, { line: row + 1 });
    }
    yield new LocatedRow(cells, row + 1);
  }
}

function measure({ blocks }: Grid, { maxColumns }: GridOptions): { width: number; height: number } {
  let [width, height] = [0, 0];
  for (const { top, left, bottom, right } of blocks) {
    if (!(top >= 0 && left >= 0 && bottom < MOST_ROWS + blocks.length))
      throw damaged('a cell lies outside its sheet');
    if (right >= maxColumns) {
      throw new SourceError('limit', `the row has more cells than maxColumns (${maxColumns})`, {
        line: top + 1,
      });
    }
    if (right >= MOST_COLUMNS) throw damaged('a cell lies outside its sheet');
    width = Math.max(width, right + 1);
    height = Math.max(height, bottom + 1);
  }
  return { width, height };
}

function clipped({ top, left, bottom, right }: Area, width: number, height: number): Area[] {
  if (!(top >= 0 && top < height && top <= bottom && left >= 0 && left < width && left <= right)) return [];
  const last = bottom - top < TALLEST_MERGE ? bottom : Math.min(bottom, height - 1);
  return [{ top, left, bottom: last, right: Math.min(right, width - 1) }];
}

function repeatsIn(areas: Area[]): number {
  return areas.reduce(
    (sum, { top, left, bottom, right }) => sum + (bottom - top + 1) * (right - left + 1) - 1,
    0,
  );
}

/** Goes down a sheet, and knows which areas cross the current row. */
class Sweep<Item extends Area> {
  private next = 0;
  private crossing: Item[] = [];

  constructor(private readonly areas: Item[]) {
    areas.sort((a, b) => a.top - b.top);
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
