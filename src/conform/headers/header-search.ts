import type { Cursor } from '../../rows/cursor';
import { LocatedRow } from '../../rows/located-row';
import { columnsOf, type Plan, type WantedHeader } from '../plan';
import { missingHeaders, repeatedHeader } from './header-errors';
import { HeaderRow } from './header-row';

const SEARCHED_ROWS = 50;

/** The header, and the rows after it that were read before it could be told. */
export interface FoundHeader {
  header: HeaderRow | undefined;
  readAhead: LocatedRow[];
}

/** Looks for the header among the first rows of one run. */
export class HeaderSearch {
  /** Every header that the schema names. */
  readonly wanted: readonly WantedHeader[];
  private readonly needed: readonly WantedHeader[];
  private readonly passed: LocatedRow[] = [];
  private readonly candidates: HeaderRow[] = [];

  constructor(plan: Plan) {
    this.wanted = columnsOf(plan).flatMap(({ places }) =>
      places.filter((place) => typeof place !== 'number'),
    );
    this.needed = this.wanted.filter((each) => !each.mayBeMissing);
  }

  /** Whether a row holds every needed name, and at least one name. */
  fits(row: HeaderRow): boolean {
    const isThere = (each: WantedHeader): boolean => row.find(each).length > 0;
    return this.needed.every(isThere) && this.wanted.some(isThere);
  }

  /** Throws unless each wanted header can be told in a row that is known to be the header. */
  accept(row: HeaderRow): HeaderRow {
    if (this.needed.some((each) => row.find(each).length === 0)) throw missingHeaders(this.wanted, row);
    const repeated = this.wanted.find((each) => row.find(each).length > 1);
    if (repeated) throw repeatedHeader(repeated, row);
    return row;
  }

  /** Looks at the cursor's row, and gives the header once it is known. */
  offer(cursor: Cursor, isBlank: boolean): FoundHeader | undefined {
    const mayBeData = this.needed.length === 0 && this.passed.length > 0;
    if (isBlank && !mayBeData) return undefined;
    const cells = Array.from({ length: cursor.width }, (_, index) => cursor.cell(index));
    const row = new HeaderRow(cells, cursor.line);
    if (this.wanted.length === 0 || (this.fits(row) && this.outranksFirstRow(row))) {
      return { header: this.accept(row), readAhead: [] };
    }
    this.passed.push(new LocatedRow(cells, cursor.line));
    this.candidates.push(row);
    return this.passed.length === SEARCHED_ROWS ? this.conclude() : undefined;
  }

  /** Ends a search in which no row fitted. If no name is needed, the first row is the header after all. */
  conclude(): FoundHeader {
    if (this.needed.length === 0) return { header: this.candidates[0], readAhead: this.passed.slice(1) };
    const ranked = this.candidates.map((row) => ({
      row,
      held: this.countHeld(row),
      filled: countFilled(row),
    }));
    ranked.sort((a, b) => b.held - a.held || b.filled - a.filled);
    throw missingHeaders(this.wanted, ranked[0]?.row);
  }

  /** Where every name may be missing, one cell that happens to equal a name must not turn data into titles. */
  private outranksFirstRow(row: HeaderRow): boolean {
    if (this.needed.length > 0 || this.candidates.length === 0) return true;
    return this.countHeld(row) > 1 || countFilled(row) > countFilled(this.candidates[0]);
  }

  private countHeld(row: HeaderRow): number {
    return this.wanted.filter((each) => row.find(each).length > 0).length;
  }
}

function countFilled(row: HeaderRow): number {
  return row.names.filter((name) => name !== '').length;
}
