import type { LocatedRow } from '../../rows/located-row';
import { HeaderRow, nameOf } from './header-row';

/** The last few rows that were not blank, taken together as a header. */
export class HeaderWindow {
  private readonly rows: LocatedRow[] = [];

  constructor(private readonly height = 1) {}

  /** Moves on by a row, and gives the header that ends with it once there are enough rows. */
  add(row: LocatedRow): HeaderRow | undefined {
    const { rows, height } = this;
    if (rows.push(row) > height) rows.shift();
    if (rows.length < height) return undefined;
    return new HeaderRow(height === 1 ? Array.from(row.cells) : joinedNames(rows), rows[0].line, [...rows]);
  }
}

/** A blank above a name repeats the name to its left, as a merged cell looks, until a higher row starts a new one. */
function joinedNames(rows: readonly LocatedRow[]): string[] {
  const width = Math.max(...rows.map(({ cells }) => cells.length));
  let left: string[] = [];
  return Array.from({ length: width }, (_, position) => {
    const own = rows.map(({ cells }) => nameOf(cells[position]));
    const highest = own.findIndex(Boolean);
    if (highest < 0) return '';
    left = [...own.slice(0, highest).map((_, level) => left[level] ?? ''), ...own.slice(highest)];
    // With `fillMerged`, a cell that is merged downwards stands in each row.
    return left.filter((name, level) => name !== '' && name !== left[level - 1]).join(' ');
  });
}
