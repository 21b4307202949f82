import { isRegExp } from '../../kinds';
import { rawCells } from '../../rows/cells';
import type { Cursor } from '../../rows/cursor';
import { LocatedRow } from '../../rows/located-row';
import { type ReadRequest, SEARCHED_ROWS } from '../../rows/source';
import type { ConformOptions } from '../conform-options';
import { columnsOf, type Plan, type WantedHeader } from '../plan';
import { missingHeaders, repeatedHeader } from './header-errors';
import { HeaderRow } from './header-row';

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
  private readonly patterns: readonly WantedHeader[];
  private readonly positionalWidth: number;
  private readonly passed: LocatedRow[] = [];
  private readonly candidates: HeaderRow[] = [];

  constructor(plan: Plan) {
    const places = columnsOf(plan).flatMap((column) => column.places);
    this.wanted = places.filter((place) => typeof place !== 'number');
    const patterns = this.wanted.filter(({ source }) => isRegExp(source));
    this.patterns = [
      ...new Map(patterns.map((each) => [each.prefix + (each.source as RegExp).source, each])).values(),
    ];
    this.positionalWidth = places.reduce<number>(
      (most, place) => (typeof place === 'number' ? Math.max(most, place < 0 ? -place : place + 1) : most),
      0,
    );
    this.needed = this.wanted.filter((each) => !each.mayBeMissing);
  }

  /** Whether a row holds every needed name, and at least one name, and is no title that several patterns match. */
  fits(row: HeaderRow): boolean {
    if (!this.holdsNeeded(row) || this.countHeld(row) === 0) return false;
    const positions = this.patterns.flatMap((each) => row.find(each));
    return new Set(positions).size === positions.length;
  }

  /** What a reader should know to choose the separator. */
  hints({ headers, skipFirst }: ConformOptions): Partial<ReadRequest> {
    const isHeader = (cells: readonly unknown[]): boolean => this.fits(new HeaderRow(cells, undefined));
    if (this.wanted.length > 0 && !headers) return { newHeaderTest: () => isHeader };
    return { neededWidth: headers?.length ?? this.positionalWidth, startsWithHeader: skipFirst };
  }

  /** Throws unless each wanted header can be told in a row that is known to be the header. */
  accept(row: HeaderRow): HeaderRow {
    if (!this.holdsNeeded(row)) throw missingHeaders(this.wanted, row);
    const repeated = this.wanted.find((each) => row.find(each).length > 1);
    if (repeated) throw repeatedHeader(repeated, row);
    return row;
  }

  /** Looks at the cursor's row, and gives the header once it is known. */
  offer(cursor: Cursor, isBlank: boolean): FoundHeader | undefined {
    const mayBeData = this.needed.length === 0 && this.passed.length > 0;
    if (isBlank && !mayBeData) return undefined;
    const cells = rawCells(cursor);
    const row = new HeaderRow(cells, cursor.line);
    if (this.wanted.length === 0 || (this.fits(row) && this.outranksFirstRow(row))) {
      return { header: this.accept(row), readAhead: [] };
    }
    this.passed.push(new LocatedRow(cells, cursor.line));
    this.candidates.push(row);
    return this.passed.length === SEARCHED_ROWS ? this.conclude() : undefined;
  }

  /** Ends a search in which no row fitted. The first with the needed names, if any, is the header after all. */
  conclude(): FoundHeader {
    const at = this.candidates.findIndex((row) => this.holdsNeeded(row));
    if (at >= 0) return { header: this.accept(this.candidates[at]), readAhead: this.passed.slice(at + 1) };
    if (this.needed.length === 0) return { header: undefined, readAhead: [] };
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
    return this.countHeld(row) > 1 || (countFilled(this.candidates[0]) === 1 && countFilled(row) > 1);
  }

  private holdsNeeded(row: HeaderRow): boolean {
    return this.needed.every((each) => row.find(each).length > 0);
  }

  private countHeld(row: HeaderRow): number {
    return this.wanted.filter((each) => row.find(each).length > 0).length;
  }
}

function countFilled(row: HeaderRow): number {
  return row.names.filter((name) => name !== '').length;
}
