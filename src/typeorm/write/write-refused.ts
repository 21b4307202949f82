import type { Fault, Outcome, PendingRow } from '../pending-row';
import type { Target } from './target';

/** Undoes a write, which is then tried with fewer rows. If there was only one, this is its fault. */
export class WriteRefused extends Error {
  constructor(readonly fault: Fault) {
    super(fault.complaint);
  }
}

/** For rows that can only be written apart. One row alone never gives it. */
export function splitRows(): WriteRefused {
  return new WriteRefused({ code: 'database', complaint: 'the row matches several stored rows' });
}

/** Whether it matters which rows were written, and not only how many. */
export function needsEachOutcome({ mapping, options }: Target): boolean {
  return (
    options.onChange !== undefined ||
    mapping.hooks.hasOthers ||
    mapping.lookups.some(({ isToMany }) => isToMany)
  );
}

/**
 * Sets the outcome of rows of which the table took `count`. The rest were dropped, by a trigger or as duplicates.
 * A statement does not say which, so where that matters they are written apart.
 */
export function settle(target: Target, rows: readonly PendingRow[], count: number, outcome: Outcome): void {
  const isMixed = count > 0 && count < rows.length;
  if (isMixed && (needsEachOutcome(target) || rows.some((row) => row.isInCircle))) throw splitRows();
  rows.forEach((row, index) => (row.outcome = index < count ? outcome : 'skipped'));
}
