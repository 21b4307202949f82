import { NotationEvidence } from '../convert/notation-evidence';
import type { NotationKind } from '../convert/notations';
import type { PlannedColumn } from '../plan/plan';
import { indexIn } from '../record/field-reader';
import { positionsOf } from '../record/positions';
import type { Cursor } from '../rows/cursor';
import type { Blanks } from '../table/blanks';
import type { HeaderRow } from '../table/header-row';

/** A preprocessor must not run twice, so its column is judged by the figures in the cell as it stands. */
const FIGURES: Record<NotationKind, RegExp> = {
  number: /\d(?:[\d.,'’\s]{0,100}\d)?/,
  date: /(?<!\d)\d\d?([-/.])\d\d?\1\d{4}/,
};
/** A proof counts once so many rows after it have not contradicted it. */
const CONFIRMING_ROWS = 20;
const YEAR_LENGTH = 4;
const MINUS = 0x2d;
const ZERO = 0x30;
const NINE = 0x39;

/** A column whose notation is left to the file, and what its cells have said of it. */
export class OpenColumn {
  readonly evidence: NotationEvidence;
  private positions: readonly number[] = [];
  /** The position of the column's one cell, or -1 if it has several or counts from the end. */
  private position = -1;
  private rowsToConfirm = Infinity;
  private readonly isNumber: boolean;
  /** Whether the codec gets the cell as it stands, and no part from further on in it. */
  private readonly isWholeCell: boolean;

  constructor(
    readonly column: PlannedColumn,
    readonly kind: NotationKind,
    private readonly blanks: Blanks,
  ) {
    this.evidence = new NotationEvidence(
      kind,
      column.options.format,
      ['integer', 'bigint'].includes(column.type!),
    );
    this.isNumber = kind === 'number';
    this.isWholeCell = column.steps.length === 0 && column.options.split === undefined;
  }

  /** Whether its own cells have proved a notation, or contradicted each other. */
  get isDecided(): boolean {
    return this.rowsToConfirm <= 0;
  }

  /** Finds its cells under a header. */
  locate(header: HeaderRow | undefined): void {
    this.positions = positionsOf(this.column, { header });
    this.position = this.positions.length === 1 ? Math.max(this.positions[0], -1) : -1;
  }

  /** Whether the row cannot be read until the notation is settled. Every row pays for this while it is open. */
  isNeededBy(row: Cursor): boolean {
    return !this.isPlain(row) && this.tells(row);
  }

  /** Takes the row as evidence. */
  see(row: Cursor): void {
    if (this.isDecided) return;
    this.rowsToConfirm--;
    for (const text of this.textsIn(row)) {
      if (!this.evidence.see(text)) continue;
      this.rowsToConfirm =
        this.evidence.proved.length > 1 ? 0 : Math.min(this.rowsToConfirm, CONFIRMING_ROWS);
    }
  }

  /** Forgets the rows that it has seen, which will come again. */
  reset(): void {
    this.evidence.reset();
    this.rowsToConfirm = Infinity;
  }

  /** Whether its cell reads alike in every notation at a glance: it is empty, an integer, or starts with a year. */
  private isPlain(row: Cursor): boolean {
    const { position, isNumber } = this;
    const { scanner } = row;
    if (position < 0) return false;
    if (scanner === undefined) {
      return !Number.isNaN(isNumber ? row.integer(position) : row.day(position)) || row.cell(position) === '';
    }
    if (position >= row.width) return true;
    const { bounds, codes } = scanner;
    const slot = scanner.slotOf(position);
    const start = bounds[slot];
    const end = bounds[slot + 1];
    const last = isNumber || !this.isWholeCell || end - start < YEAR_LENGTH ? end : start + YEAR_LENGTH;
    for (let at = isNumber && codes[start] === MINUS ? start + 1 : start; at < last; at++) {
      if (codes[at] < ZERO || codes[at] > NINE) return false;
    }
    return true;
  }

  private tells(row: Cursor): boolean {
    return this.textsIn(row).some((text) => this.evidence.tells(text));
  }

  /** What the codec would get of the row, as far as that is text. */
  private textsIn(row: Cursor): string[] {
    const { steps, isArray, options } = this.column;
    const texts: string[] = [];
    for (const position of this.positions) {
      const cell = row.cell(indexIn(row, position));
      if (typeof cell === 'string' && !this.blanks.isBlankCell(cell)) texts.push(cell.trim());
    }
    const { split, join = ' ' } = options;
    const parts =
      split === undefined ? texts : texts.flatMap((text) => text.split(split).map((part) => part.trim()));
    if (steps.length > 0) return parts.flatMap((text) => FIGURES[this.kind].exec(text)?.[0] ?? []);
    return parts.length > 1 && !isArray && split === undefined ? [parts.join(join)] : parts;
  }
}
