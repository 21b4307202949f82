import type { TableColumn } from '../entity/table-column';
import { type GivenList, givenName } from './upsert-dialect';

/** Gathers the lists that a statement is given. */
export class Given {
  readonly lists: GivenList[] = [];

  /** Gives the expression for the list's values. */
  add(values: readonly unknown[], column?: TableColumn): string {
    return `given.${givenName(this.lists.push({ values, column }) - 1)}`;
  }
}
