import { keepsText, textOf } from '../convert/codecs';
import { withoutTrailingZeros } from '../convert/numbers/numerals';
import type { ConformOptions } from '../plan/conform-options';
import { childrenOf, columnsOf, parentOf, type Plan, type PlannedColumn } from '../plan/plan';
import { shown } from '../printable';
import { cellsReadBy, type ReadCell } from '../record/bind-plan';
import { isErrorText } from '../record/cell-doubts';
import { positionsOf } from '../record/field-reader';
import { type RowMapper, silentMapper } from '../record/row-mapper';
import { cursorOn, type HeaderRow, type HeldRow } from '../table/header-row';
import type { TableReader } from '../table/table-reader';

/**
 * The cells that a parent reads in each row of its record, under one header, and whether two rows agree in them.
 *
 * Design: cells are compared by value, so that `7` and `07` are one integer. Rows are grouped before any record is
 * built, so a key, and any cell whose text differs, is converted here by its column's own reader.
 */
export class ParentCells {
  readonly header: HeaderRow | undefined;
  /** The cells of `by`, and the parent's other cells. */
  readonly keys: readonly ReadCell[];
  readonly others: readonly ReadCell[];
  private readonly mappers = new Map<PlannedColumn, RowMapper>();

  constructor(
    readonly plan: Plan,
    private readonly table: TableReader,
    private readonly options: ConformOptions,
  ) {
    const { header, blanks } = table;
    const positions = columnsOf(plan).flatMap((column) => positionsOf(column, { header }));
    const cells = cellsReadBy(parentOf(plan), { header, blanks, positions });
    const isKey = ({ column }: ReadCell): boolean =>
      childrenOf(plan)?.by?.includes(column?.path ?? '') ?? false;
    this.header = header;
    this.keys = cells.filter(isKey);
    this.others = cells.filter((cell) => !isKey(cell));
  }

  hasKey(row: HeldRow): boolean {
    return this.keys.some((cell) => textAt(row, cell) !== '');
  }

  /** Whether the key is a spreadsheet's error such as `#N/A`, which a text column does not refuse. */
  hasErrorKey(row: HeldRow): boolean {
    return this.keys.some((cell) => isErrorText(textAt(row, cell)));
  }

  /** A text that only equal keys share. `undefined` if a cell of the key is bad. */
  identityOf(row: HeldRow): string | undefined {
    const values = this.keys.map((cell) => this.valueAt(row, cell));
    return values.includes(undefined) ? undefined : values.join('\0');
  }

  sharesKey(first: HeldRow, later: HeldRow): boolean {
    return this.keys.every((cell) => this.agrees(cell, first, later));
  }

  /** Whether a later row's cell is blank, or has the value of the first row's. */
  agrees(cell: ReadCell, first: HeldRow, later: HeldRow): boolean {
    const text = textAt(later, cell);
    if (text === '' || text === textAt(first, cell)) return true;
    const value = this.valueAt(later, cell);
    return value !== undefined && textAt(first, cell) !== '' && value === this.valueAt(first, cell);
  }

  /** What a cell's column makes of it, as text. `undefined` if the cell is bad. */
  private valueAt(row: HeldRow, cell: ReadCell): string | undefined {
    const { column } = cell;
    const text = textAt(row, cell);
    if (!column || text === '' || (keepsText(column.codec) && column.steps.length === 0)) return text;
    const mapper = this.mapperOf(column);
    const cursor = cursorOn(row);
    const value = mapper.map(cursor)[column.property];
    const issues = mapper.isGood ? [] : mapper.takeError(cursor).issues;
    if (issues.some(({ property }) => property === column.path)) return undefined;
    return column.type === 'decimal' ? withoutTrailingZeros(String(value)) : (textOf(value) ?? text);
  }

  private mapperOf(column: PlannedColumn): RowMapper {
    const { plan, mappers } = this;
    let mapper = mappers.get(column);
    if (!mapper) {
      // A preprocessor may read the columns before its own.
      const before =
        column.steps.length > 0 ? plan.fields.slice(0, Math.max(plan.fields.indexOf(column), 0)) : [];
      const fields = [...before.filter(({ kind }) => kind === 'column'), column];
      mappers.set(column, (mapper = silentMapper({ ...plan, fields }, this.options, this.table)));
    }
    return mapper;
  }
}

/** A cell's trimmed text; `''` for any blank. */
export function textAt({ cells }: HeldRow, { position, blanks }: ReadCell): string {
  const cell = cells.at(position);
  return blanks.isBlankCell(cell) ? '' : (textOf(cell) ?? JSON.stringify(cell) ?? shown(cell)).trim();
}
