import type { WantedHeader } from '../plan/plan';
import { type Cursor, ListCursor, LocatedRow, plainCell } from '../rows/cursor';
import { AnyOf, type HeaderName, Nth } from '../schema/sources';

// White space, `_`, hyphens and dashes, and the invisible marks that come with pasted text.
const IGNORED = /[\s_\p{Pd}\p{Cf}]/gu;
const IGNORED_IN_ASCII = /[ _-]/g;
const BEYOND_ASCII = /[^ -~]/;

/** A copy of a row, which outlasts its cursor's next move. */
export interface HeldRow {
  /** As the cursor gave them, with their types. */
  readonly cells: readonly unknown[];
  readonly line: number;
  /** How many rows of the source are above it, blank and skipped ones included. */
  readonly index: number;
}

/** A cursor on a held row. */
export function cursorOn({ cells, line }: HeldRow, cursor = new ListCursor()): Cursor {
  cursor.load([new LocatedRow(cells, line)]).advance();
  return cursor;
}

/** What is left of a name when case, Unicode form, spaces, `_` and `-` do not count. */
export function looseName(name: string): string {
  if (!BEYOND_ASCII.test(name)) return name.toLowerCase().replace(IGNORED_IN_ASCII, '') || name;
  return name.normalize('NFKC').toUpperCase().toLowerCase().replace(IGNORED, '').normalize('NFKC') || name;
}

/** A row taken as the header: it knows the position of each wanted header. */
export class HeaderRow {
  /** The trimmed text of each cell. */
  readonly names: string[];
  /** How many of them are not blank. */
  readonly filledCount: number;
  private readonly positions = new Map<string, number[]>();
  /** A run asks for each header many times, which adds up over thousands of columns. */
  private readonly matches = new Map<WantedHeader, number[]>();

  constructor(
    cells: readonly unknown[],
    /** `undefined` if the names did not come from a row. */
    readonly line: number | undefined,
    /** The rows of the input that the names were made of, or that they replace. */
    readonly rows: readonly HeldRow[] = [],
  ) {
    this.names = Array.from(cells, nameOf);
    this.filledCount = this.names.filter(Boolean).length;
    this.names.forEach((name, position) => {
      const key = looseName(name);
      const positions = this.positions.get(key);
      if (positions) positions.push(position);
      else this.positions.set(key, [position]);
    });
  }

  /** The positions that match a wanted header: none if it is missing, several if it is repeated. */
  find(wanted: WantedHeader): readonly number[] {
    let positions = this.matches.get(wanted);
    if (!positions) this.matches.set(wanted, (positions = this.match(wanted)));
    return positions;
  }

  private match({ source, prefix }: WantedHeader): number[] {
    if (source instanceof Nth) {
      return this.allNamed(source.name, prefix).slice(source.occurrence - 1, source.occurrence);
    }
    for (const name of source instanceof AnyOf ? source.names : [source]) {
      const loose = this.allNamed(name, prefix);
      const exact =
        typeof name === 'string' ? loose.filter((at) => this.names[at] === (prefix + name).trim()) : [];
      if (loose.length > 0) return exact.length > 0 ? exact : loose;
    }
    return [];
  }

  private allNamed(name: HeaderName, prefix: string): number[] {
    if (typeof name === 'string') return this.positions.get(looseName((prefix + name).trim())) ?? [];
    return this.names.flatMap((header, position) => {
      const rest = afterPrefix(header, prefix);
      return rest !== undefined && rest.search(name) >= 0 ? [position] : [];
    });
  }
}

/** Each name that a wanted header may have. */
export function namesOf({ source, prefix }: WantedHeader): string[] {
  const names = source instanceof AnyOf ? source.names : [source instanceof Nth ? source.name : source];
  return names.map((name) => prefix + String(name));
}

/** A cell as the name of a column. */
export function nameOf(given: unknown): string {
  const cell = plainCell(given);
  const isPrimitive = typeof cell === 'string' || typeof cell === 'number' || typeof cell === 'boolean';
  return isPrimitive ? String(cell).trim() : '';
}

function afterPrefix(header: string, prefix: string): string | undefined {
  if (prefix === '') return header;
  const wanted = looseName(prefix);
  for (let end = 1; end <= Math.min(header.length, prefix.length * 4); end++) {
    if (looseName(header.slice(0, end)) === wanted) return header.slice(end).replace(/^[\s_\p{Pd}]+/u, '');
  }
  return undefined;
}

/** The header that these rows make together. */
export function joinHeader(rows: readonly HeldRow[]): HeaderRow {
  return new HeaderRow(rows.length === 1 ? rows[0].cells : joinedNames(rows), rows[0].line, rows);
}

/** A blank above a name repeats the name to its left, as a merged cell looks, until a higher row starts a new one. */
function joinedNames(rows: readonly HeldRow[]): string[] {
  const width = Math.max(...rows.map(({ cells }) => cells.length));
  let left: string[] = [];
  return Array.from({ length: width }, (_, position) => {
    const own = rows.map(({ cells }) => nameOf(cells[position]));
    const highest = own.findIndex(Boolean);
    if (highest < 0) return '';
    left = [...own.slice(0, highest).map((_, level) => left[level] ?? ''), ...own.slice(highest)];
    // With `fillMerged`, a cell that is merged downwards is repeated in each row.
    return left.filter((name, level) => name !== '' && name !== left[level - 1]).join(' ');
  });
}
