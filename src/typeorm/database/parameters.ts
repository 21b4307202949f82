import type { TableColumn } from '../entity/table-column';
import type { Session } from './session';
import { columnNameOf } from './table-name';

/** How many keys one statement lists. SQLite allows a condition to be 1,000 deep. */
export const KEYS_AT_ONCE = 250;

/** The parameters of a statement that any driver can run. They must be added in the order in which they stand. */
export class Parameters {
  readonly values: unknown[] = [];

  constructor(private readonly session: Session) {}

  /** Gives the value's placeholder. */
  add(value: unknown): string {
    const index = this.values.push(value ?? null) - 1;
    return this.session.manager.connection.driver.createParameter(`p${index}`, index);
  }

  /** The condition that the columns have these values. `owner` is a table's alias with its point, or empty. */
  equal(owner: string, columns: readonly TableColumn[], key: readonly unknown[]): string {
    return columns
      .map((column, at) => `${owner}${columnNameOf(column)} = ${this.add(key[at])}`)
      .join(' AND ');
  }

  /** The condition that the columns have the values of one of the keys. */
  among(owner: string, columns: readonly TableColumn[], keys: readonly (readonly unknown[])[]): string {
    if (columns.length > 1) return `(${keys.map((key) => this.equal(owner, columns, key)).join(' OR ')})`;
    return `${owner}${columnNameOf(columns[0])} IN (${keys.map(([value]) => this.add(value)).join()})`;
  }

  /** The change that gives a column, in the row of each key, the value for that key. The first of equal keys wins. */
  assignment(
    column: TableColumn,
    values: readonly unknown[],
    columns: readonly TableColumn[],
    keys: readonly (readonly unknown[])[],
  ): string {
    const cases = keys.map((key, at) => `WHEN ${this.equal('', columns, key)} THEN ${this.add(values[at])}`);
    return `${columnNameOf(column)} = CASE ${cases.join(' ')} ELSE ${columnNameOf(column)} END`;
  }

  /** The position of the first key that the columns have. */
  position(owner: string, columns: readonly TableColumn[], keys: readonly (readonly unknown[])[]): string {
    return `CASE ${keys.map((key, at) => `WHEN ${this.equal(owner, columns, key)} THEN ${at}`).join(' ')} END`;
  }
}

/** A list in pieces of at most `size`. */
export function piecesOf<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) =>
    items.slice(at * size, (at + 1) * size),
  );
}
