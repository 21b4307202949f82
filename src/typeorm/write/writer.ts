import type { PendingRow } from '../pending-row';

/** One way to get records into a table. */
export interface Writer {
  /** The most rows that `write` takes at once. */
  readonly maxRows: number;
  /** Writes prepared rows. If it throws, it is undone and may be called again with some of them. */
  write(rows: readonly PendingRow[]): Promise<void>;
}
