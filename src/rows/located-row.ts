/** The method through which a row object, such as a `Row`, tells `conform` what it holds. */
export const locateRow = Symbol('locateRow');

/** Cells that know more about their place than a bare array does. */
export class LocatedRow {
  constructor(
    readonly cells: ArrayLike<unknown>,
    /** Without it, the row's position stands in. */
    readonly line: number | undefined,
    /** The names of the cells, where they come with the row. Cells beyond them are extra. */
    readonly headers?: readonly string[],
    /** The row only repeats `headers`, and gives no record. */
    readonly isHeaderRow = false,
  ) {}

  [locateRow](): LocatedRow {
    return this;
  }
}
