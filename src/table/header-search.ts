import type { WantedHeader } from '../plan/plan';
import { type ReadRequest, SEARCHED_ROWS } from '../rows/source';
import { isRegExp } from '../type-guards';
import type { Blanks } from './blanks';
import { detectHeader, sampleRowOf } from './detect-header';
import type { HeaderPolicy } from './header-policy';
import { HeaderRow, joinHeader } from './header-row';
import type { HeldRow } from './held-row';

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
    const { rule, height, names } = this.policy;
    this.rows.push(row);
    if (this.filledRows.push(row) < height) return undefined;
    const headerRows = this.filledRows.slice(-height);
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
  const { rule, wanted, names, neededWidth } = policy;
  if (wanted.length === 0 || names) return { neededWidth, startsWithHeader: rule === 'first' };
  return {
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
