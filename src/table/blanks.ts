import { SheetCell } from '../convert/sheet-cell';
import type { PlannedColumn } from '../plan/plan';
import type { Cursor } from '../rows/cursor';
import type { HeaderRow } from './header-row';

/** Knows which cells count as blank under one run's `nullValues`. */
export class Blanks {
  /** The length of the longest of the `nullValues`. */
  readonly longest: number;
  /** Whether any of the `nullValues` has a digit, and might be taken for a number or a date. */
  readonly hasDigits: boolean;
  /** The `nullValues`, trimmed, if there are any. */
  readonly texts: ReadonlySet<string> | undefined;

  /** The cells that are read by a column with its own `nullValues`, and the blanks of all who read them. */
  private byPosition: Map<number, Blanks[]> | undefined = undefined;

  constructor(nullValues: readonly string[] = []) {
    this.texts = nullValues.length > 0 ? new Set(nullValues.map((text) => text.trim())) : undefined;
    this.longest = nullValues.reduce((most, text) => Math.max(most, text.trim().length), 0);
    this.hasDigits = nullValues.some((text) => /\d/.test(text));
  }

  /** The blanks of a column, which may have `nullValues` of its own. */
  of({ options }: PlannedColumn): Blanks {
    return options.nullValues ? new Blanks(options.nullValues) : this;
  }

  /** From now on, a row's cell is blank only if it is so for each of these columns that reads it. */
  follow(columns: readonly PlannedColumn[], header: HeaderRow | undefined): void {
    if (columns.every(({ options }) => !options.nullValues)) return;
    const byPosition = (this.byPosition = new Map<number, Blanks[]>());
    for (const column of columns) {
      for (const position of column.places.flatMap((place) =>
        typeof place === 'number' ? place : (header?.find(place) ?? []),
      ))
        byPosition.set(position, [...(byPosition.get(position) ?? []), this.of(column)]);
    }
  }

  /** Whether a value, as it is, is blank. */
  isBlank(value: unknown): boolean {
    if (value === '' || value === null || value === undefined) return true;
    if (this.texts === undefined) return false;
    return this.texts.has(value instanceof SheetCell ? value.text : (value as string));
  }

  /** Whether a cell is blank once it is trimmed. */
  isBlankCell(cell: unknown): boolean {
    return this.isBlank(typeof cell === 'string' ? cell.trim() : cell);
  }

  /** The position of the row's first cell, from `from` on, that is not blank; -1 if there is none. */
  firstFilled(row: Cursor, from = 0): number {
    for (let index = from; index < row.width; index++) {
      if (!this.isBlankAt(row, index)) return index;
    }
    return -1;
  }

  /** How many of the row's cells are not blank. */
  countFilled(row: Cursor): number {
    let count = 0;
    for (let index = 0; index < row.width; index++) if (!this.isBlankAt(row, index)) count++;
    return count;
  }

  private isBlankAt(row: Cursor, index: number): boolean {
    const cell = row.cell(index);
    const own = this.byPosition?.get(index) ?? this.byPosition?.get(index - row.width);
    return own ? own.every((blanks) => blanks.isBlankCell(cell)) : this.isBlankCell(cell);
  }
}
