import type { LocatedRow } from '../rows/located-row';
import type { HeaderRow } from './headers/header-row';

/** A row of data that the cursor has left, with what `DataRows` knew of it. */
export interface HeldRow {
  readonly row: LocatedRow;
  readonly header: HeaderRow | undefined;
  readonly firstFilled: number;
  readonly mayBeLabelled: boolean;
  readonly table: number;
}

/** Holds back the rows that `skipLast` would ignore if the input ended now. */
export class LastRows {
  private readonly rows: HeldRow[] = [];
  private filledCount = 0;

  constructor(private readonly count: number) {}

  add(row: HeldRow): void {
    this.rows.push(row);
    if (row.firstFilled >= 0) this.filledCount++;
  }

  /** The oldest row, if it is known not to be among the last. */
  takeDue(): HeldRow | undefined {
    if (this.rows.length === 0) return undefined;
    if (this.rows[0].firstFilled >= 0) {
      if (this.filledCount <= this.count) return undefined;
      this.filledCount--;
    }
    return this.rows.shift();
  }
}
