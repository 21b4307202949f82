import type { Cursor } from '../rows/cursor';
import { END, WAIT } from '../sequence/run';
import type { DataRows } from './data-rows';
import type { HeldRow } from './last-rows';

/** Something about the row at hand that only the rows after it can tell. */
export interface Question {
  /** Looks at the next row, and says whether no more are needed. It must say so within a bound. */
  see(row: Cursor): boolean;
  /** Is called once, before the rows are given again. */
  conclude(hasInputEnded: boolean): void;
}

/** Reads on from the row at hand until a question is settled, and then puts all of those rows back. */
export class LookAhead {
  private readonly held: (HeldRow | { failure: unknown })[];
  private hasFailed = false;

  constructor(
    private readonly rows: DataRows,
    private readonly question: Question,
  ) {
    this.held = [rows.hold()];
  }

  /** Takes one step, and says whether it was the last. */
  step(): boolean | typeof WAIT {
    const step = this.hasFailed ? undefined : this.nextRow();
    if (step === WAIT || step === false) return step;
    if (step === true) {
      this.held.push(this.rows.hold());
      if (!this.question.see(this.rows.cursor)) return false;
    }
    this.question.conclude(step === END);
    this.rows.putBack(this.held);
    return true;
  }

  /** Waits for more of the input, after `step` gave `WAIT`. */
  wait(): Promise<void> {
    return this.rows.wait().catch((failure: unknown) => this.defer(failure));
  }

  private nextRow(): ReturnType<DataRows['next']> | undefined {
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
