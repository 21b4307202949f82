import type { ConformWarning } from '../doubts';
import { ConformistError, type RowError } from '../errors';
import { messageOf } from '../printable';

/** What became of the rows of an import: `read = written + skipped + rejected`. */
export interface ImportSummary {
  /** The data rows. Titles, the header and blank rows do not count. */
  read: number;
  /** `inserted + updated + unchanged`, as if the rows were written one by one. A dry run counts the same. */
  written: number;
  inserted: number;
  updated: number;
  /** The rows of an upsert that were stored just so already. Nothing is written for them. */
  unchanged: number;
  /** The rows that `skipIf`, `filter`, `beforeBatch`, `onDuplicate` or a trigger left out. */
  skipped: number;
  /** The bad rows. */
  rejected: number;
  /** The first 100 bad rows, in the order of their lines. */
  errors: RowError[];
  /** The doubts of the run, one for each code and column. */
  warnings: ConformWarning[];
}

/** What `importRows` adds to the error that stops it, whatever the class of that error. */
export interface ImportFailure {
  /** How many rows stay written: 0 unless `transaction` is `'batch'`. */
  committed: number;
  /** The line of the last row in the committed batches; 0 if there are none. */
  committedThroughLine: number;
  /** How many bad rows had been met. */
  rejected: number;
  /** How many issues those had. */
  issueCount: number;
  /** The first 100 of the bad rows. It is not enumerable. */
  rowErrors: RowError[];
}

/** The same error, which now tells how far the import came. Its class stays, since callers tell errors by it. */
export function withFailure(thrown: unknown, { rowErrors, ...counts }: ImportFailure): unknown {
  const { committed, committedThroughLine } = counts;
  const canTell = Object.isExtensible(thrown);
  if (!canTell && committed === 0) return thrown;
  const error = canTell
    ? (thrown as Error)
    : new ConformistError('import', messageOf(thrown), { cause: thrown });
  const hide = (name: string, value: unknown): unknown =>
    Object.defineProperty(error, name, { value, writable: true, configurable: true });

  hide('rowErrors', rowErrors);
  if (committed > 0) {
    const { stack, message = '' } = error;
    const rows = committed === 1 ? '1 row was' : `${committed} rows were`;
    const told = `${message}\n${rows} committed before this, through line ${committedThroughLine}`;
    hide('message', told);
    if (message !== '')
      hide(
        'stack',
        stack?.replace(message, () => told),
      );
  }
  return Object.assign(error, counts);
}
