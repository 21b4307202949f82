import { fastPaths } from '../fast-paths';
import { cellsOf, type Cursor, rawCells } from '../rows/cursor';
import { SEARCHED_ROWS } from '../rows/source';
import type { Blanks } from '../table/blanks';
import { HeaderRepeats } from '../table/header-checks';
import { HeaderRow } from '../table/header-row';
import { LabelScreen } from '../table/label-screen';
import type { JobRow } from './part-job';

const MAX_CANDIDATES = 8;
/** A row that more rows than this resemble is data, and no header. */
const MAX_SIMILAR_ROWS = 4;
const MAX_CHARACTERS = 1 << 15;

/**
 * Collects the rows that may be the header again with its columns changed, below which no part may be written. The table
 * reader of each worker then judges them. Without the schema the header is not known, so any row that starts a table at
 * the top of the file is a candidate for it.
 */
export class OtherHeaders {
  readonly rows: JobRow[] = [];
  private candidates: { repeats: HeaderRepeats; rowsLeft: number }[] = [];
  private screen: LabelScreen | undefined;
  private topRowsLeft: number;
  private lastFill = 0;
  private characters = 0;

  constructor(
    known: HeaderRepeats | undefined,
    private readonly blanks: Blanks,
  ) {
    this.topRowsLeft = known ? 0 : SEARCHED_ROWS;
    if (known) this.addCandidate(known);
  }

  /** Looks at the next row that `skipRows` has left. */
  see(row: Cursor): void {
    if (this.candidates.length > 0 && this.screen?.mayMatch(row) !== false) this.compare(row);
    if (this.topRowsLeft > 0) this.consider(row);
  }

  private consider(row: Cursor): void {
    const fill = this.blanks.countFilled(row);
    const startsTable = fill > Math.max(this.lastFill, 1);
    this.lastFill = fill;
    if (fill > 0) this.topRowsLeft--;
    if (!startsTable || this.candidates.length === MAX_CANDIDATES) return;
    this.addCandidate(new HeaderRepeats(new HeaderRow(rawCells(row), row.line), []));
  }

  private addCandidate(repeats: HeaderRepeats): void {
    this.candidates.push({ repeats, rowsLeft: MAX_SIMILAR_ROWS });
    const whole = [
      ...(this.blanks.texts ?? []),
      ...this.candidates.flatMap((each) => [...each.repeats.labels]),
    ];
    if (fastPaths.enabled) this.screen = new LabelScreen({ whole, starts: [], ends: [] });
  }

  private compare(row: Cursor): void {
    const firstFilled = this.blanks.firstFilled(row);
    const alike = this.candidates.filter(({ repeats }) => {
      const likeness = repeats.compare(row, firstFilled);
      return likeness === 'changed' || likeness === 'similar';
    });
    if (alike.length === 0) return;
    for (const candidate of alike) candidate.rowsLeft--;
    this.candidates = this.candidates.filter(({ rowsLeft }) => rowsLeft > 0);
    const cells = cellsOf(row) as string[];
    this.characters += cells.join().length;
    if (this.characters <= MAX_CHARACTERS) this.rows.push({ line: row.line, cells });
  }
}
