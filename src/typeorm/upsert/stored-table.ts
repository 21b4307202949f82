import type { ObjectLiteral } from 'typeorm';
import type { TableColumn } from '../entity/table-column';

/** Values for some columns of the row that has a key. */
export interface Assignment {
  readonly record: ObjectLiteral;
  /** As the driver gets them. */
  readonly key: readonly unknown[];
  readonly values: readonly unknown[];
  /** The columns that are given. Assignments that give the same ones mostly share the array. */
  readonly updates: readonly TableColumn[];
}

/** How an assignment compares with its stored row. */
export interface Match {
  /** The given columns whose values are not the stored ones. */
  readonly differing: readonly TableColumn[];
  readonly isDeleted: boolean;
  /** Its discriminator, under single-table inheritance. */
  readonly kind: unknown;
  /** Is the same for two matches of one row. */
  readonly identity: string;
  /** The stored values of the entity's `uniqueColumns`. */
  readonly uniques: readonly unknown[];
}

/** An assignment that is to be written. */
export interface Update {
  readonly assignment: Assignment;
  readonly differing: readonly TableColumn[];
}

/** What an upsert asks of a table. The ways to do them differ only in speed. */
export interface StoredTable {
  /** Finds and locks the stored row of each assignment that has one, in the order of the keys. */
  compare(assignments: readonly Assignment[]): Promise<(Match | undefined)[]>;
  /** Writes to rows that `compare` found, moves their version and update date, and gives how many it wrote. */
  update(updates: readonly Update[]): Promise<number>;
  /**
   * A shortcut that does both at once for the rows that are not deleted and differ only in the `expected` columns.
   * It gives the identity of each row that it updated. It may leave out any, which are then compared as usual.
   */
  updateExpected?(
    assignments: readonly Assignment[],
    expected: readonly TableColumn[],
  ): Promise<(string | undefined)[]>;
}
