import type { EntityManager } from 'typeorm';
import { ConformRun } from '../conform/conform-run';
import type { Plan } from '../plan/plan';
import type { Rows } from '../rows/open-rows';
import { END, isThenable, WAIT } from '../sequence/run';
import type { ImportOptions } from './import-options';
import { keepCells, sizeOf } from './kept-cells';
import { PendingRow } from './pending-row';

/** Keeps a batch of long texts small in memory, and well under the 16 MiB that MariaDB takes at once. */
const MOST_CHARACTERS = 2_000_000;
const MOST_BAD_ROWS = 1000;
/** Given to `ConformRun` as the handling of a bad row, it makes the run pause even if only bad rows follow. */
const PAUSE = Promise.resolve();

/** Reads records in batches. Bad rows stay in their place among them, so that all errors come in line order. */
export class BatchReader {
  /** The rows that have been read and not yet handed over. */
  unfinished: PendingRow[] = [];
  readonly run: ConformRun<object>;
  private characters = 0;
  private badCount = 0;
  private hasEnded = false;
  private closing: Promise<void> | undefined;

  constructor(
    plan: Plan,
    source: Rows,
    private readonly options: ImportOptions,
    private readonly batchSize: number,
  ) {
    const onError = (error: object): Promise<void> => {
      this.add(error);
      this.badCount++;
      return PAUSE;
    };
    this.run = new ConformRun(plan, source, { ...options, onError });
  }

  /** The next batch, if any rows are left. It ends early with the bad row that goes past `allowance`. */
  async next(allowance: number, manager: EntityManager): Promise<PendingRow[] | undefined> {
    const { run, options } = this;
    const mostBad = Math.min(allowance + 1, MOST_BAD_ROWS);
    let recordCount = 0;
    this.characters = this.badCount = 0;
    while (
      !this.hasEnded &&
      recordCount < this.batchSize &&
      this.badCount < mostBad &&
      this.characters < MOST_CHARACTERS
    ) {
      const step = run.next();
      if (step === END) this.hasEnded = true;
      else if (step === WAIT) {
        if (this.badCount < mostBad) await run.wait();
      } else {
        const verdict = options.filter === undefined || options.filter(step, manager);
        if (!(isThenable(verdict) ? await verdict : verdict)) continue;
        this.add(step);
        recordCount++;
      }
    }
    return this.unfinished.length > 0 ? this.unfinished.splice(0) : undefined;
  }

  /** Releases the source. */
  close(): Promise<void> {
    return (this.closing ??= Promise.resolve(this.run.close()));
  }

  private add(outcome: object): void {
    const { cursor, header } = this.run;
    const kept = keepCells(cursor);
    this.characters += sizeOf(kept);
    this.unfinished.push(new PendingRow(cursor.line, kept, header, outcome));
  }
}
