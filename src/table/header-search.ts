import { chosenHeaderLine, type ConformOptions, type LineChoices } from '../plan/conform-options';
import {
  columnsOf,
  fixedPositionsOf,
  type Plan,
  type PlannedColumn,
  restOf,
  type WantedHeader,
  wantedHeadersOf,
  widthFor,
} from '../plan/plan';
import { type ReadRequest, SEARCHED_ROWS } from '../rows/source';
import { isRegExp } from '../type-guards';
import type { Blanks } from './blanks';
import { detectHeader, sampleRowOf } from './detect-header';
import { HeaderRow, type HeldRow, joinHeader } from './header-row';

/** Says which row of a table is its header, and what a wrong one means. */
export interface HeaderPolicy {
  /**
   * - `none`: no row is a header.
   * - `first`: the first row that is not blank.
   * - `named`: the first row with the wanted headers.
   * - `detect`: the same, or else the row that looks like a header.
   */
  readonly rule: 'none' | 'first' | 'named' | 'detect';
  /** The schema's columns. */
  readonly columns: readonly PlannedColumn[];
  /** Every header that the schema names. */
  readonly wanted: readonly WantedHeader[];
  /** The option `headers`, which replaces the names that the table has. */
  readonly names: readonly string[] | undefined;
  /** How many rows make up the header. */
  readonly height: number;
  /** The line that a person has chosen for the header. */
  readonly line: number | undefined;
  /** The options say that there is a header row. */
  readonly isPromised: boolean;
  /** How many cells a row needs for the columns that are read by position. */
  readonly neededWidth: number;
  /**
   * The plan that the header must serve. Without one, the table is only looked at: a header that is missing or changes
   * is no error, and none is in doubt.
   */
  readonly plan: Plan | undefined;
}

type HeaderOptions = Pick<ConformOptions, 'headers' | 'skipFirst' | 'headerRows'> & LineChoices;

/** The policy of a run that makes records. */
export function headerPolicy(plan: Plan, options: HeaderOptions): HeaderPolicy {
  const columns = columnsOf(plan);
  const wanted = wantedHeadersOf(columns);
  const stated = statedPolicy(options);
  const policy = {
    ...stated,
    columns,
    wanted,
    plan,
    neededWidth: stated.names?.length ?? widthFor(fixedPositionsOf(columns)),
  };
  if (stated.names || stated.line !== undefined || !plan.readsHeader) return policy;

  // `mapping` can put positions in place of every name that would have set the header apart from titles.
  const lacksNames = wanted.every(({ mayBeMissing }) => mayBeMissing) && mappedWidthOf(plan) > 0;
  if (!lacksNames) return { ...policy, rule: wanted.length > 0 ? 'named' : 'first' };
  const isDenied = options.skipFirst === false && wanted.length === 0 && !stated.isPromised;
  return { ...policy, rule: isDenied ? 'none' : 'detect' };
}

/** The policy for looking at a table. It takes the header that a run would, and the likeliest where a run would fail. */
export function previewPolicy(plan: Plan | undefined, options: HeaderOptions): HeaderPolicy {
  if (plan) return { ...headerPolicy(plan, options), plan: undefined };
  const stated = statedPolicy(options);
  return options.headers || options.skipFirst ? stated : { ...stated, rule: 'detect' };
}

/** The policy that the options alone state. */
export function statedPolicy(options: HeaderOptions): HeaderPolicy {
  const { headers, skipFirst, headerRows, [chosenHeaderLine]: line } = options;
  const isPromised = line === undefined ? Boolean(skipFirst) || headerRows !== undefined : line > 0;
  return {
    rule: isPromised ? 'first' : 'none',
    columns: [],
    wanted: [],
    names: headers,
    height: headerRows ?? 1,
    line,
    isPromised,
    neededWidth: headers?.length ?? 0,
    plan: undefined,
  };
}

/** How many cells a row needs for the positions of `mapping`. */
export function mappedWidthOf(plan: Plan): number {
  return widthFor(fixedPositionsOf(columnsOf(plan).filter(({ isMapped }) => isMapped)));
}

/** Where a table starts. */
export interface TableStart {
  /** `undefined` if no row and no option names the columns. */
  readonly header: HeaderRow | undefined;
  /** The rows above the header that are not blank. */
  readonly titles: readonly HeldRow[];
  /** The rows below the header that were read before it was known. */
  readonly rowsBelow: readonly HeldRow[];
  /** Only the heuristic says that the row is a header. */
  readonly isGuessed: boolean;
}

/** Looks for the header among the first rows of a table, by a policy. It only chooses: `checkHeader` judges the choice. */
export class HeaderSearch {
  private readonly needed: readonly WantedHeader[];
  private readonly patterns: readonly WantedHeader[];
  private readonly rows: HeldRow[] = [];
  private readonly filledRows: HeldRow[] = [];
  /** The header that ends with each filled row, from the first that has enough rows above it. */
  private readonly candidates: HeaderRow[] = [];

  constructor(
    private readonly policy: HeaderPolicy,
    private readonly blanks: Blanks,
  ) {
    const patterns = new Map<string, WantedHeader>();
    for (const each of policy.wanted)
      if (isRegExp(each.source)) patterns.set(each.prefix + each.source.source, each);
    this.patterns = [...patterns.values()];
    this.needed = policy.wanted.filter(({ mayBeMissing }) => !mayBeMissing);
  }

  /** Whether no later row can be the header, so that it is time to `conclude`. */
  get isExhausted(): boolean {
    return this.rows.length >= SEARCHED_ROWS && this.candidates.length > 0;
  }

  /** Takes the next row that is not blank, and gives the start of the table if the header ends with that row. */
  add(row: HeldRow): TableStart | undefined {
    const { rule, height, names, line = 0 } = this.policy;
    this.rows.push(row);
    if (this.filledRows.push(row) < height) return undefined;
    const headerRows = this.filledRows.slice(-height);
    if (headerRows[0].line < line) return undefined;
    if (names) return this.startAt(new HeaderRow(names, undefined, headerRows));
    const candidate = joinHeader(headerRows);
    if (rule === 'first' || this.isMatch(candidate)) return this.startAt(candidate);
    this.candidates.push(candidate);
    return undefined;
  }

  /** Takes a blank row that is not to be skipped, and keeps it if it may turn out to be below the header. */
  addBlank(row: HeldRow): void {
    if (this.needed.length === 0 && this.candidates.length > 0) this.rows.push(row);
  }

  /** Ends a search in which no row had the wanted headers. */
  conclude(): TableStart {
    const { rule, isPromised } = this.policy;
    const header = rule === 'detect' ? this.detected() : this.fallback();
    if (header) return { ...this.startAt(header), isGuessed: rule === 'detect' && !isPromised };
    const isData = rule === 'detect' || (rule === 'named' && !this.policy.plan);
    return { header: undefined, titles: [], rowsBelow: isData ? this.rows : [], isGuessed: false };
  }

  private isMatch(row: HeaderRow): boolean {
    const heldCount = this.countHeld(row);
    if (heldCount === 0 || !this.holdsNeeded(row)) return false;
    // A title can match several patterns at once.
    const positions = this.patterns.flatMap((each) => row.find(each));
    if (new Set(positions).size < positions.length) return false;
    if (this.needed.length > 0 || this.candidates.length === 0) return true;
    // Where every header may be missing, one cell that happens to equal a name must not turn data into titles.
    return heldCount > 1 || (this.candidates[0].filledCount === 1 && row.filledCount > 1);
  }

  /** The first row with the needed headers. Failing that, the nearest one, for an error or a preview to show. */
  private fallback(): HeaderRow | undefined {
    const { candidates } = this;
    const complete = candidates.find((row) => this.holdsNeeded(row));
    const ranked = candidates.map((row) => ({ row, heldCount: this.countHeld(row) }));
    if (this.policy.plan) {
      ranked.sort((a, b) => b.heldCount - a.heldCount || b.row.filledCount - a.row.filledCount);
      return complete ?? ranked.at(0)?.row;
    }
    if (complete && this.countHeld(complete) > 0) return complete;
    const detected = this.detected();
    // One name alone may as well be a title or a cell of data.
    const countToBeat = detected ? Math.max(this.countHeld(detected), 1) : 0;
    const [best] = ranked
      .filter(({ heldCount }) => heldCount > countToBeat)
      .sort((a, b) => b.heldCount - a.heldCount);
    return best?.row ?? detected;
  }

  private detected(): HeaderRow | undefined {
    const { height, isPromised } = this.policy;
    const sample = this.filledRows.map((row) => sampleRowOf(row, this.blanks));
    const lastRow = sample.length === 0 ? undefined : detectHeader(sample, height);
    if (lastRow === undefined) return isPromised ? this.candidates[0] : undefined;
    return this.candidates[Math.max(lastRow - height + 1, 0)];
  }

  private startAt(header: HeaderRow): TableStart {
    const { rows, filledRows } = this;
    return {
      header,
      titles: filledRows.slice(0, filledRows.indexOf(header.rows[0])),
      rowsBelow: rows.slice(rows.indexOf(header.rows[header.rows.length - 1]) + 1),
      isGuessed: false,
    };
  }

  private holdsNeeded(row: HeaderRow): boolean {
    return this.needed.every((each) => row.find(each).length > 0);
  }

  private countHeld(row: HeaderRow): number {
    return this.policy.wanted.filter((each) => row.find(each).length > 0).length;
  }
}

/** What a source should know to choose the separator, the code page or the sheet under which this search succeeds. */
export function headerHints(policy: HeaderPolicy, blanks: Blanks): Partial<ReadRequest> {
  const { rule, wanted, names, neededWidth, plan } = policy;
  const readsKey = (key: string): boolean =>
    (plan !== undefined && restOf(plan) !== undefined) ||
    wanted.some((each) => new HeaderRow([key], undefined).find(each).length > 0);
  if (wanted.length === 0 || names) return { readsKey, neededWidth, startsWithHeader: rule === 'first' };
  return {
    readsKey,
    newHeaderTest() {
      const search = new HeaderSearch(policy, blanks);
      return (cells) => {
        if (search.isExhausted) return false;
        if (cells.every((cell) => blanks.isBlankCell(cell))) return undefined;
        if (search.add({ cells, line: 0, index: 0 })) return true;
        return search.isExhausted ? false : undefined;
      };
    },
  };
}
