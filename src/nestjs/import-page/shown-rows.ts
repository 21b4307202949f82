import { plainCell } from '../../rows/cursor';
import { shortened } from '../../public-data';
import { SHOWN_COLUMNS } from './choices';
import type { ShownRow } from './protocol';

/** How much one list of a preview may hold, as characters of JSON. */
const MAX_LIST_SIZE = 200_000;

/** A list that takes no more once it is large, so that a preview stays small whatever the file holds. */
export class BoundedList<Item> {
  readonly items: Item[] = [];
  private size = 0;

  get isFull(): boolean {
    return this.size >= MAX_LIST_SIZE;
  }

  add(item: Item): void {
    if (this.isFull) return;
    this.size += JSON.stringify(item).length;
    this.items.push(item);
  }
}

/** A row as the page shows it. */
export function shownRow(line: number, cells: readonly unknown[]): ShownRow {
  const texts = cells.slice(0, SHOWN_COLUMNS).map((cell) => (plainCell(cell) as string | undefined) ?? '');
  const cut = texts.flatMap((text, column) => (shortened(text) === text ? [] : column));
  return { line, cells: texts.map(shortened), ...(cut.length > 0 && { cut }) };
}
