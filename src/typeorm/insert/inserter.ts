import type { PendingRow } from '../pending-row';

/** One way to add records to a table. */
export interface Inserter {
  /** The most rows that `insert` takes at once. */
  readonly maxRows: number;
  /** Does ahead what needs no connection, for a call of `insert` with just these rows. */
  prepare?(rows: readonly PendingRow[]): void;
  /**
   * Inserts prepared rows, and gives how many of them the table took. With `wantsKeys`, it sets their `stored`.
   * If it throws, it is undone and may be called again with some of them.
   */
  insert(rows: readonly PendingRow[], wantsKeys: boolean): Promise<number>;
}
