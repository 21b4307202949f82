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
  /** The rows that `skipIf`, `filter`, `beforeBatch`, `onDuplicate`, `onNew` or a trigger left out. */
  skipped: number;
  /** The bad rows. */
  rejected: number;
  /** With `onMissing`, the stored rows that it changed. */
  missing?: number;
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

/** The abort reasons that an import has thrown, as they were before, and the figures that they were given. */
const thrownReasons = new WeakMap<object, { message: string; stack?: string; figures: string }>();

/** The same error, which now says how far the import came. Its class stays, since callers distinguish errors by class. */
export function withFailure(
  thrown: unknown,
  failure: ImportFailure,
  signal: AbortSignal | undefined,
): unknown {
  const { rowErrors, ...counts } = failure;
  const { committed, committedThroughLine } = counts;
  let error = thrown as Error;
  if (!Object.isExtensible(thrown)) {
    if (committed === 0) return thrown;
    error = new ConformistError('import', messageOf(thrown), { cause: thrown });
  } else if (thrown === signal?.reason) {
    error = ownReason(error, JSON.stringify(counts));
  }

  hide(error, { rowErrors });
  if (committed > 0) {
    const { stack, message = '' } = error;
    const rows = committed === 1 ? '1 row was' : `${committed} rows were`;
    const longer = `${message}\n${rows} committed before this, through line ${committedThroughLine}`;
    hide(error, { message: longer });
    if (message !== '') hide(error, { stack: stack?.replace(message, () => longer) });
  }
  return Object.assign(error, counts);
}

/** Imports that share a signal share its reason. The first throws the reason itself, and one with other figures an heir. */
function ownReason(reason: Error, figures: string): Error {
  const { message, stack, name, code } = reason as Error & { code?: unknown };
  const first = thrownReasons.get(reason);
  if (!first) {
    thrownReasons.set(reason, { message, stack, figures });
    return reason;
  }
  // The getters of a DOMException work only on the exception itself.
  const error = first.figures === figures ? reason : hide(Object.create(reason) as Error, { name, code });
  return hide(error, { message: first.message, stack: first.stack });
}

function hide(error: Error, fields: object): Error {
  for (const [name, value] of Object.entries<unknown>(fields as Record<string, unknown>))
    Object.defineProperty(error, name, { value, writable: true, configurable: true });
  return error;
}
