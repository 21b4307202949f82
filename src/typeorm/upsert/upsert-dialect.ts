import type { TableColumn } from '../entity/table-column';
import type { RowsClause } from '../insert/given-columns';

/** One column of the rows that a statement is given. Without `column` it holds small whole numbers of our own. */
export interface GivenList {
  readonly column?: TableColumn;
  readonly values: readonly unknown[];
}

/** The parts of a statement that joins given rows to stored ones. */
export interface Join {
  /** The rows, under the alias `given`. */
  readonly given: string;
  /** The table, with its alias. */
  readonly table: string;
  readonly condition: string;
}

/** The name of a list in the given rows. SQLite allows no other. */
export function givenName(index: number): string {
  return `column${index + 1}`;
}

/** The SQL in which databases differ. `stored` and `given` are expressions. */
export interface UpsertDialect {
  /** Whether it can compare and write the column. */
  knows(column: TableColumn): boolean;
  rows(lists: readonly GivenList[]): RowsClause;
  /** A given value, as the column would store it. */
  value(column: TableColumn, given: string): string;
  /** Whether a given key finds a stored one, under the column's collation. */
  finds: (column: TableColumn, stored: string, given: string) => string;
  /** Whether storing a `value` would leave the column exactly as it is. */
  isSame(column: TableColumn, stored: string, value: string): string;
  /** The column's default, as a `value`. */
  defaultOf(column: TableColumn, stored: string): string;
  concat(texts: readonly string[]): string;
  /** A text that tells any two values apart. */
  exactText(stored: string): string;
  /** Locks the stored rows in the order of the given ones. */
  select(selected: string, join: Join): string;
  update(changes: readonly (readonly [name: string, value: string])[], alias: string, join: Join): string;
}
