import { cellsOf } from '../../rows/cells';
import type { Cursor } from '../../rows/cursor';
import { SEARCHED_ROWS } from '../../rows/source';
import { looseName, nameOf } from '../../table/header-row';
import { LabelFilter } from '../../table/label-filter';
import type { StoredRow } from '../part-job';

const MOST_CANDIDATES = 8;
const MOST_ROWS_OF_A_CANDIDATE = 4;
const MOST_CHARACTERS = 1 << 15;

interface Candidate {
  order: string;
  names: Set<string>;
  rowsLeft: number;
}

/**
 * Collects the rows that may be the header again with its columns changed, below which no part may be written.
 * Only a worker has the schema that tells, so this takes any row that starts a table at the top for the header.
 */
export class OtherHeaders {
  readonly rows: StoredRow[] = [];
  private candidates: Candidate[] = [];
  private readonly labels: string[] = [];
  private filter: LabelFilter | undefined;
  private topRowsLeft = SEARCHED_ROWS;
  private lastFill = 0;
  private characters = 0;

  /** `headerLine` is that of the schema's header, where it is known. */
  constructor(private readonly headerLine: number | undefined) {}

  /** Looks at the next row that `skipRows` has left. */
  see(row: Cursor): void {
    if (this.candidates.length > 0 && this.filter!.admits(row)) this.compare(row);
    if (this.topRowsLeft > 0) this.consider(row);
  }

  private consider(row: Cursor): void {
    const names = cellsOf(row).map(nameOf);
    const filled = names.filter(Boolean);
    const startsTable = this.headerLine ? row.line === this.headerLine : filled.length > this.lastFill;
    this.lastFill = filled.length;
    if (filled.length > 0) this.topRowsLeft--;
    if (!startsTable || filled.length < 2 || this.candidates.length === MOST_CANDIDATES) return;
    const rowsLeft = MOST_ROWS_OF_A_CANDIDATE;
    this.candidates.push({ order: orderOf(names), names: new Set(filled.map(looseName)), rowsLeft });
    this.labels.push(...filled);
    this.filter = new LabelFilter(this.labels, []);
  }

  private compare(row: Cursor): void {
    let at = 0;
    while (at < row.width && bareName(row.cell(at)) === '') at++;
    const first = looseName(bareName(row.cell(at)));
    const alike = this.candidates.filter(({ names }) => names.has(first));
    if (alike.length === 0) return;
    const cells = cellsOf(row) as string[];
    const own = cells.map(bareName);
    const changed = alike.filter(
      ({ names, order }) =>
        own.filter((name) => names.has(looseName(name))).length > 1 && orderOf(own) !== order,
    );
    if (changed.length === 0) return;
    // One that so many rows resemble is data.
    for (const candidate of changed) candidate.rowsLeft--;
    this.candidates = this.candidates.filter(({ rowsLeft }) => rowsLeft > 0);
    this.characters += cells.join().length;
    if (this.characters <= MOST_CHARACTERS) this.rows.push({ line: row.line, cells });
  }
}

/** A file that is appended to another brings its byte-order mark, which hides the quotes of its first cell. */
function bareName(cell: unknown): string {
  return nameOf(cell).replace(/^"(.*)"$/, '$1');
}

function orderOf(names: readonly string[]): string {
  return names.map(looseName).join('\n').trimEnd();
}
