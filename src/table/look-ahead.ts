import { plainCell } from '../rows/cells';
import type { Cursor } from '../rows/cursor';
import { END, WAIT } from '../sequence/run';
import type { HeaderRow } from './header-row';
import type { HeldRow } from './table-reader';

/** How much may be held: the characters of the cells, and a share for what each cell takes besides. */
const MOST_SIZE = 2 ** 24;
const CELL_SIZE = 16;

/** What one step gives: whether the cursor now stands on a row of data, or why the step cannot be taken. */
export type RowStep = boolean | typeof END | typeof WAIT;

/** What a look-ahead needs of `DataRows`. */
export interface RowSteps {
  readonly cursor: Cursor;
  readonly header: HeaderRow | undefined;
  next(): RowStep;
  wait(): Promise<void>;
  hold(): HeldRow;
  putBack(steps: readonly (HeldRow | { failure: unknown })[]): void;
}

/** Something about the row at hand that only the rows after it can tell. */
export interface Question {
  /** Looks at the next row, and says whether no more are needed. It must say so within a bound. */
  see(row: Cursor): boolean;
  /** Is called once, before the rows are given again. */
  conclude(hasInputEnded: boolean): void;
}

/** Reads on from the row at hand until a question is settled or too much is held, and then puts all of those rows back. */
export class LookAhead {
  private readonly held: (HeldRow | { failure: unknown })[];
  private size = 0;
  private hasFailed = false;

  constructor(
    private readonly rows: RowSteps,
    private readonly question: Question,
  ) {
    this.held = [rows.hold()];
  }

  /** Takes one step, and says whether it was the last. */
  step(): boolean | typeof WAIT {
    const step = this.hasFailed ? undefined : this.nextRow();
    if (step === WAIT || step === false) return step;
    if (step === true) {
      this.hold();
      if (!this.question.see(this.rows.cursor) && this.size < MOST_SIZE) return false;
    }
    this.question.conclude(step === END);
    this.rows.putBack(this.held);
    return true;
  }

  /** Waits for more of the input, after `step` gave `WAIT`. */
  wait(): Promise<void> {
    return this.rows.wait().catch((failure: unknown) => this.defer(failure));
  }

  private hold(): void {
    const held = this.rows.hold();
    this.held.push(held);
    const { cells } = held.row;
    for (let index = 0; index < cells.length; index++) {
      const cell = plainCell(cells[index]);
      this.size += CELL_SIZE + (typeof cell === 'string' ? cell.length : 0);
    }
  }

  private nextRow(): RowStep | undefined {
    try {
      return this.rows.next();
    } catch (failure) {
      this.defer(failure);
      return undefined;
    }
  }

  /** The rows above a fault of the input still count, so it is thrown after them. */
  private defer(failure: unknown): void {
    this.held.push({ failure });
    this.hasFailed = true;
  }
}
