import type { Issue, RowError } from '../../errors';
import type { RejectedRow } from '../import-part';

/** MySQL's `text` holds 65,535 bytes. */
const MOST_BYTES = 60_000;
const MOST_ISSUES = 20;
const TEXT_LENGTH = 100;

/** As many of the errors as fit in the ledger, as plain JSON. */
export function rejectedRowsOf(errors: readonly RowError[]): RejectedRow[] {
  let bytes = 0;
  return errors
    .map(({ line, issues }) => ({ line, issues: issues.slice(0, MOST_ISSUES).map(storedIssue) }))
    .filter((row) => (bytes += Buffer.byteLength(JSON.stringify(row)) + 1) < MOST_BYTES);
}

function storedIssue({ value, header, ...rest }: Issue): Issue {
  const isText = typeof value === 'string' || typeof value === 'bigint';
  const isPlain = typeof value === 'number' || typeof value === 'boolean';
  const stored = isText ? String(value).slice(0, TEXT_LENGTH) : isPlain ? value : undefined;
  return { ...rest, header: header?.slice(0, TEXT_LENGTH), value: stored };
}
