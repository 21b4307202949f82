import { doubtOf } from '../doubts';
import { plainCell } from '../rows/cells';
import type { Cursor } from '../rows/cursor';
import type { Binding } from './build/field-reader';
import { ABSENT } from './build/positions';
import { columnsOf, type Plan, restOf, widthFor } from './plan';

/** Finds the rows that are cut short, or shifted by an unquoted separator. */
export class WidthCheck {
  /** A width that needs no check. */
  usual = -1;
  /** That of the first data row. */
  private firstWidth: number | undefined;
  private readonly neededWidth: number;
  /** Only a row that is wider than this can have extra cells. */
  private readonly headerWidth: number;
  /** The header's width without the blank names at its end, which a trailing separator leaves. */
  private readonly namedWidth: number;
  private readonly isNamed: boolean;
  private readonly readsFromEnd: boolean;

  constructor(
    plan: Plan,
    private readonly binding: Binding,
    allowExtraCells: boolean,
    previous: WidthCheck | undefined,
  ) {
    const { header, found, positions } = binding;
    const lastNamed = header?.names.findLastIndex(Boolean) ?? -1;
    const readsUnnamed = columnsOf(plan).some(({ places }) =>
      places.some((place) => typeof place === 'number'),
    );
    this.firstWidth = previous?.firstWidth;
    this.isNamed = plan.readsHeader;
    this.readsFromEnd = positions.some((position) => position < 0);
    this.headerWidth = header && !allowExtraCells ? header.names.length : ABSENT;
    this.namedWidth = readsUnnamed ? this.headerWidth : lastNamed + 1;
    const read = [
      ...positions.filter((position) => position !== ABSENT),
      ...(restOf(plan) && header ? [lastNamed] : []),
    ];
    // A sheet stores no blank cells, so none of its rows is cut short.
    const needed = found.kind === 'workbook' ? 0 : widthFor(read);
    // Where extra cells are allowed, a row need not have them.
    this.neededWidth = header && allowExtraCells ? Math.min(needed, header.names.length) : needed;
  }

  /** Raises a doubt if the row ends before a cell that is read. */
  checkShort(row: Cursor): void {
    const { blanks, issues } = this.binding;
    if (row.width >= this.neededWidth || blanks.firstFilled(row) < 0) return;
    this.binding.doubts.raiseInRow(
      doubtOf('short-row', { width: row.width, needed: this.neededWidth }),
      { line: row.line },
      issues,
    );
  }

  /** Notes an issue for a filled cell beyond the header, or a doubt for a row that is only wider than the others. */
  checkWide(row: Cursor): void {
    const { width, line } = row;
    const { blanks, issues } = this.binding;
    if (width <= this.headerWidth) {
      this.firstWidth ??= width;
      if (width >= this.neededWidth) this.usual = width;
      return;
    }
    const column = this.isNamed ? blanks.firstFilled(row, this.namedWidth) : -1;
    if (column >= 0) return this.addExtraCell(row, column);
    const widest = Math.max(this.headerWidth, (this.firstWidth ??= width));
    if (width > widest && !this.readsFromEnd && blanks.firstFilled(row) >= 0) {
      this.binding.doubts.raiseInRow(doubtOf('wide-row', { width, usual: widest }), { line }, issues);
    }
  }

  private addExtraCell(row: Cursor, column: number): void {
    const value = plainCell(row.cell(column));
    const params = { value, headerWidth: this.namedWidth };
    this.binding.issues.addFault({ kind: 'extra-cell', params }, { line: row.line, column, value });
  }
}
