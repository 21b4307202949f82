import type { ConformOptions } from '../conform/conform-options';
import { headerError, type HeaderError } from '../errors';
import type { HeaderNames } from '../messages/headers';
import { nearestName } from '../nearest-name';
import { columnsOf, type Plan, type WantedHeader, widthFor } from '../plan/plan';
import { rawCells } from '../rows/cells';
import type { Cursor } from '../rows/cursor';
import { LocatedRow } from '../rows/located-row';
import { type Findings, type HeaderTest, type ReadRequest, SEARCHED_ROWS } from '../rows/source';
import { AnyOf, Nth } from '../schema/sources';
import { isRegExp } from '../type-guards';
import { findHeader, type SampleRow } from './detect-header';
import { HeaderRow, HeaderWindow, nameOf, namesOf } from './header-row';

/** The header, the rows above it, and the rows after it that were read before it could be told. */
export interface FoundHeader {
  header: HeaderRow | undefined;
  titles: LocatedRow[];
  readAhead: LocatedRow[];
  /** Nothing but its look says that the row is a header. */
  isGuessed?: boolean;
}

type SearchOptions = Pick<ConformOptions, 'headers' | 'skipFirst' | 'headerRows'>;

/** Looks for the header among the first rows of one run. */
export class HeaderSearch {
  /** Every header that the schema names. */
  readonly wanted: readonly WantedHeader[];
  /** Whether rows that bring no names of their own start with a header. */
  readonly expectsRow: boolean;
  private readonly needed: readonly WantedHeader[];
  private readonly patterns: readonly WantedHeader[];
  private readonly positionalWidth: number;
  private readonly mappedWidth: number;
  /** `mapping` has put positions in place of every name that would have told the header from titles. */
  readonly goesByLook: boolean;
  /** The options say that there is a header row. */
  private readonly isPromised: boolean;
  private readonly window: HeaderWindow;
  private readonly passed: LocatedRow[] = [];
  private readonly candidates: HeaderRow[] = [];

  constructor(
    plan: Plan,
    private readonly options: SearchOptions = {},
    private readonly found: Findings = {},
  ) {
    const columns = columnsOf(plan);
    const positionsIn = ({ places }: (typeof columns)[number]): number[] =>
      places.filter((place) => typeof place === 'number');
    this.wanted = columns.flatMap(({ places }) => places.filter((place) => typeof place !== 'number'));
    const patterns = this.wanted.filter(({ source }) => isRegExp(source));
    this.patterns = [
      ...new Map(patterns.map((each) => [each.prefix + (each.source as RegExp).source, each])).values(),
    ];
    this.positionalWidth = widthFor(columns.flatMap(positionsIn));
    this.mappedWidth = widthFor(columns.filter(({ isMapped }) => isMapped).flatMap(positionsIn));
    this.needed = this.wanted.filter((each) => !each.mayBeMissing);
    const { headers, skipFirst, headerRows } = options;
    const lacksNames = plan.readsHeader && !headers && this.needed.length === 0 && this.mappedWidth > 0;
    const isDenied = lacksNames && skipFirst === false && this.wanted.length === 0;
    this.isPromised = Boolean(skipFirst) || headerRows !== undefined;
    this.expectsRow = this.isPromised || (plan.readsHeader && !headers && !isDenied);
    this.goesByLook = lacksNames && this.expectsRow;
    this.window = new HeaderWindow(headerRows);
  }

  /** Whether a row holds every needed name, and at least one name, and is no title that several patterns match. */
  fits(row: HeaderRow): boolean {
    if (!this.holdsNeeded(row) || this.countHeld(row) === 0) return false;
    const positions = this.patterns.flatMap((each) => row.find(each));
    return new Set(positions).size === positions.length;
  }

  /** What a reader should know to choose the separator, the code page or the sheet. */
  hints(): Partial<ReadRequest> {
    const { headers, headerRows } = this.options;
    const newHeaderTest = (): HeaderTest => {
      const window = new HeaderWindow(headerRows);
      return (cells) => {
        const row = cells.some((cell) => nameOf(cell) !== '') && window.add(new LocatedRow(cells, undefined));
        return Boolean(row && this.fits(row));
      };
    };
    if (this.wanted.length > 0 && !headers) return { newHeaderTest };
    const startsWithHeader = this.expectsRow && !this.goesByLook;
    return { neededWidth: headers?.length ?? this.positionalWidth, startsWithHeader };
  }

  /** Throws unless each wanted header can be told in a row that is known to be the header. */
  accept(row: HeaderRow): HeaderRow {
    if (!this.holdsNeeded(row)) throw missingHeaders(this.wanted, row, this.found);
    const repeated = this.wanted.find((each) => row.find(each).length > 1);
    if (repeated) throw repeatedHeader(repeated, row);
    if (this.mappedWidth <= row.names.length) return row;
    const params = { column: this.mappedWidth, width: row.names.length };
    throw headerError({ kind: 'mapping-beyond-header', params }, { found: row.names, line: row.line });
  }

  /** Looks at the cursor's row, and gives the header once it is known. */
  offer(cursor: Cursor, isBlank: boolean): FoundHeader | undefined {
    const mayBeData = this.needed.length === 0 && this.candidates.length > 0;
    if (isBlank && !mayBeData) return undefined;
    const located = new LocatedRow(rawCells(cursor), cursor.line);
    this.passed.push(located);
    const row = isBlank ? undefined : this.window.add(located);
    if (row) {
      const { headers } = this.options;
      if (headers) return this.settleOn(new HeaderRow(headers, undefined, row.rows));
      const isFirstRow = this.wanted.length === 0 && !this.goesByLook;
      if (isFirstRow || (this.fits(row) && this.outranksFirstRow(row))) return this.settleOn(row);
      this.candidates.push(row);
    }
    return this.passed.length >= SEARCHED_ROWS && this.candidates.length > 0 ? this.conclude() : undefined;
  }

  /** Ends a search in which no row fitted. The first with the needed names, if any, is the header after all. */
  conclude(): FoundHeader {
    const row = this.goesByLook
      ? this.headerByLook()
      : this.candidates.find((each) => this.holdsNeeded(each));
    if (row) return { ...this.settleOn(row), isGuessed: this.goesByLook && !this.isPromised };
    if (this.needed.length === 0) {
      return { header: undefined, titles: [], readAhead: this.goesByLook ? this.passed : [] };
    }
    const ranked = this.candidates.map((each) => ({ row: each, held: this.countHeld(each) }));
    ranked.sort((a, b) => b.held - a.held || b.row.filledCount - a.row.filledCount);
    throw missingHeaders(this.wanted, ranked[0]?.row, this.found);
  }

  private settleOn(row: HeaderRow): FoundHeader {
    return {
      header: this.accept(row),
      titles: this.passed.slice(0, this.passed.indexOf(row.rows[0])),
      readAhead: this.passed.slice(this.passed.indexOf(row.rows.at(-1)!) + 1),
    };
  }

  private headerByLook(): HeaderRow | undefined {
    const sample = this.passed
      .map(({ cells, line = 0 }) => ({
        line,
        rowsAbove: line - 1,
        cells: Array.from(cells, (cell) => nameOf(cell) || undefined),
      }))
      .filter(({ cells }: SampleRow) => cells.some(Boolean));
    const index = sample.length === 0 ? undefined : findHeader(sample, this.options.headerRows);
    if (index === undefined) return this.isPromised ? this.candidates[0] : undefined;
    return this.candidates.find(({ rows }) => rows.at(-1)!.line! >= sample[index].line);
  }

  /** Where every name may be missing, one cell that happens to equal a name must not turn data into titles. */
  private outranksFirstRow(row: HeaderRow): boolean {
    if (this.needed.length > 0 || this.candidates.length === 0) return true;
    return this.countHeld(row) > 1 || (this.candidates[0].filledCount === 1 && row.filledCount > 1);
  }

  private holdsNeeded(row: HeaderRow): boolean {
    return this.needed.every((each) => row.find(each).length > 0);
  }

  private countHeld(row: HeaderRow): number {
    return this.wanted.filter((each) => row.find(each).length > 0).length;
  }
}

/** Keeps the search for near names quick where thousands are missing. */
const MOST_COMPARISONS = 50_000;

/** The error for the wanted headers that `row` lacks. Without a row, the input is empty. */
export function missingHeaders(
  wanted: readonly WantedHeader[],
  row: HeaderRow | undefined,
  { sheet, sheets = [] }: Findings,
): HeaderError {
  const found = row?.names ?? [];
  const taken = new Set(wanted.flatMap((each) => row?.find(each) ?? []));
  const unclaimed = found.filter((_, position) => !taken.has(position));
  const lacking = wanted.filter((each) => !each.mayBeMissing && !row?.find(each).length);
  const missing = new Map(lacking.map((each) => [namesOf(each)[0], each]));

  const suggestions = new Map<string, string>();
  for (const [name, each] of [...missing].slice(0, Math.ceil(MOST_COMPARISONS / (unclaimed.length + 1)))) {
    const nearest = namesOf(each).flatMap((spelling) => nearestName(spelling, unclaimed) ?? [])[0];
    if (nearest !== undefined) suggestions.set(name, nearest);
  }
  const params = {
    missing: [...missing].map(([name, each]) => ({
      ...headerNamesOf(each),
      suggestion: suggestions.get(name),
    })),
    found: row?.names,
    ...(sheets.length > 1 && { sheet, sheets }),
  };
  return headerError(
    { kind: 'missing-headers', params },
    { missing: [...missing.keys()], found, suggestions: Object.fromEntries(suggestions), line: row?.line },
  );
}

/** The error for a wanted header that several cells of `row` match. */
export function repeatedHeader(wanted: WantedHeader, row: HeaderRow): HeaderError {
  const positions = row.find(wanted);
  const { source } = wanted;
  const name = source instanceof AnyOf || source instanceof Nth ? row.names[positions[0]] : source;
  const params = { ...headerNamesOf(wanted), name, positions };
  return headerError({ kind: 'repeated-header', params }, { found: row.names, line: row.line });
}

/** The error for a row below the header that is a header too, with other columns or another order. */
export function changedHeader(first: HeaderRow, row: HeaderRow): HeaderError {
  const params = { headerLine: first.line };
  return headerError({ kind: 'changed-header', params }, { found: row.names, line: row.line });
}

function headerNamesOf(wanted: WantedHeader): HeaderNames {
  const { source } = wanted;
  return { names: namesOf(wanted), occurrence: source instanceof Nth ? source.occurrence : undefined };
}
