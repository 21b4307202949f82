import type { PendingRow } from '../pending-row';

/** One way to get records into a table. */
export interface Writer {
  /** The most rows that `write` takes at once. */
  readonly maxRows: number;
  /** Does what must happen once for each row, and sets the fault of those that cannot be written. */
  prepare(rows: readonly PendingRow[]): void | Promise<void>;
  /** Writes prepared rows. If it throws, it is undone and may be called again with some of them. */
  write(rows: readonly PendingRow[]): Promise<void>;
}
