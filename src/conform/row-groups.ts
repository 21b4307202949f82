import { keepsText, textOf } from '../convert/codecs';
import type { Doubt } from '../doubts';
import { type SourceError, sourceError } from '../errors';
import { KeyLines } from '../key-lines';
import type { Fault } from '../messages/english';
import type { ConformOptions } from '../plan/conform-options';
import { childrenOf, columnsOf, parentOf, type Plan, type PlannedColumn } from '../plan/plan';
import { shown } from '../printable';
import { cellsReadBy, type ReadCell } from '../record/bind-plan';
import { ABSENT, positionsOf } from '../record/field-reader';
import type { Subject } from '../record/issue-list';
import { type RowMapper, silentMapper } from '../record/row-mapper';
import { cursorOn, type HeaderRow, type HeldRow } from '../table/header-row';
import type { TableReader } from '../table/table-reader';

const MAX_ROWS = 100_000;

/** The rows of one record, and what is wrong with them as a group. */
export interface RowGroup {
  readonly rows: HeldRow[];
  /** The doubts about rows that are called a total, each with the position of its label. */
  readonly totals: { doubt: Doubt; row: HeldRow; column: number }[];
  readonly issues: { fault: Fault; subject: Subject }[];
}

/** What has been worked out for one header and one state of `locale: 'auto'`. */
interface Layout {
  readonly plan: Plan;
  readonly header: HeaderRow | undefined;
  readonly keyCells: readonly ReadCell[];
  readonly otherCells: readonly ReadCell[];
  readonly mappers: Map<PlannedColumn, RowMapper>;
}

/**
 * Gathers the rows of each record of a model with children.
 *
 * Design: only the key's cells say where a record starts, and nothing else of a row is converted before its record is
 * whole. So a row that is bad still starts its own record, and the rows below it never join the one above.
 */
export class RowGroups {
  private open: RowGroup | undefined = undefined;
  private layout: Layout | undefined = undefined;
  private readonly firstLines = new KeyLines();
  /** The rows that `skipIf` has left out and that have a key. Of those that follow each other, only the last counts. */
  private readonly skipped: HeldRow[] = [];
  /** Is thrown once the record before it has been given. */
  private failure: SourceError | undefined = undefined;

  constructor(
    private readonly table: TableReader,
    private readonly options: ConformOptions,
  ) {}

  /** Takes the table's current row, and gives the record before it if the row starts another. */
  add(plan: Plan, total: Doubt | undefined): RowGroup | undefined {
    const { table, open } = this;
    const layout = this.layoutOf(plan);
    const row = table.hold();
    const isAfterGap = open !== undefined && this.followsGap(layout, open, row);
    const hasKey = layout.keyCells.some((cell) => textAt(row, cell) !== '');
    const continues = open !== undefined && (hasKey ? this.hasKeyOf(layout, open, row) : !isAfterGap);
    const group = continues ? open : (this.open = this.start(layout, row, hasKey));
    if (total) group.totals.push({ doubt: total, row, column: table.firstFilled });
    if (!continues) return open;
    table.count--;
    const [first] = group.rows;
    if (group.rows.push(row) > MAX_ROWS)
      throw sourceError('record-of-too-many-rows', { limit: MAX_ROWS }, { line: first.line });
    for (const cell of layout.otherCells) {
      if (this.agrees(layout, cell, first, row)) continue;
      const params = { value: textAt(row, cell), first: textAt(first, cell), firstLine: first.line };
      group.issues.push({
        fault: { kind: 'parent-differs', params },
        subject: { ...subjectOf(row, cell), value: params.value },
      });
    }
    return undefined;
  }

  /** Takes note that the table's current row is left out. */
  skip(plan: Plan): void {
    const row = this.table.hold();
    if (this.layoutOf(plan).keyCells.every((cell) => textAt(row, cell) === '')) return;
    if (this.skipped.at(-1)?.index === row.index - 1) this.skipped.pop();
    this.skipped.push(row);
  }

  /** Gives the last record, once. */
  end(): RowGroup | undefined {
    const { open } = this;
    this.open = undefined;
    return open;
  }

  /** Throws if a key has come back. */
  check(): void {
    if (this.failure) throw this.failure;
  }

  private start(layout: Layout, row: HeldRow, hasKey: boolean): RowGroup {
    const { keyCells } = layout;
    const group: RowGroup = { rows: [row], totals: [], issues: [] };
    if (!hasKey) {
      group.issues.push({ fault: { kind: 'required', params: {} }, subject: subjectOf(row, keyCells[0]) });
      return group;
    }
    const values = keyCells.map((cell) => this.valueOf(layout, cell, row));
    const firstLine = values.includes(undefined)
      ? row.line
      : this.firstLines.add(values.join('\0'), row.line);
    if (firstLine !== row.line) {
      const key = keyCells.map((cell) => textAt(row, cell)).join(' ');
      this.failure = sourceError('scattered', { key, firstLine }, { line: row.line });
    }
    return group;
  }

  private hasKeyOf(layout: Layout, { rows: [first] }: RowGroup, row: HeldRow): boolean {
    return layout.keyCells.every((cell) => this.agrees(layout, cell, first, row));
  }

  /** Whether another record may have started unseen: in a row that `skipIf` has left out, or in a sheet's hidden row. */
  private followsGap(layout: Layout, open: RowGroup, row: HeldRow): boolean {
    const { skipped, table } = this;
    let last: HeldRow | undefined;
    while (skipped.length > 0 && skipped[0].index < row.index) last = skipped.shift();
    if (last) return !this.hasKeyOf(layout, open, last);
    return table.found.hidesRows === true && row.index > open.rows[open.rows.length - 1].index + 1;
  }

  /** Whether a later row's cell is blank, or has the value of the first row's. */
  private agrees(layout: Layout, cell: ReadCell, first: HeldRow, row: HeldRow): boolean {
    const text = textAt(row, cell);
    if (text === '' || text === textAt(first, cell)) return true;
    const value = this.valueOf(layout, cell, row);
    return value !== undefined && textAt(first, cell) !== '' && value === this.valueOf(layout, cell, first);
  }

  /** What a cell's column makes of it, as text, so that `7` and `07` are one integer. `undefined` if the cell is bad. */
  private valueOf({ plan, mappers }: Layout, cell: ReadCell, row: HeldRow): string | undefined {
    const { column } = cell;
    const text = textAt(row, cell);
    if (!column || text === '' || (keepsText(column.codec) && column.steps.length === 0)) return text;
    let mapper = mappers.get(column);
    if (!mapper) {
      // A preprocessor may read the columns before its own.
      const before =
        column.steps.length > 0 ? plan.fields.slice(0, Math.max(plan.fields.indexOf(column), 0)) : [];
      const fields = [...before.filter(({ kind }) => kind === 'column'), column];
      mappers.set(column, (mapper = silentMapper({ ...plan, fields }, this.options, this.table)));
    }
    const cursor = cursorOn(row);
    const value = mapper.map(cursor)[column.property];
    const issues = mapper.isGood ? [] : mapper.takeError(cursor).issues;
    if (issues.some(({ property }) => property === column.path)) return undefined;
    return column.type === 'decimal'
      ? String(value).replace(/\.0*$|(\.\d*?[1-9])0+$/, '$1')
      : (textOf(value) ?? text);
  }

  private layoutOf(plan: Plan): Layout {
    const { header, blanks } = this.table;
    if (this.layout?.plan === plan && this.layout.header === header) return this.layout;
    const positions = columnsOf(plan).flatMap((column) => positionsOf(column, { header }));
    const cells = cellsReadBy(parentOf(plan), { header, blanks, positions });
    const isKey = ({ column }: ReadCell): boolean =>
      childrenOf(plan)?.by?.includes(column?.path ?? '') ?? false;
    const [keyCells, otherCells] = [cells.filter(isKey), cells.filter((cell) => !isKey(cell))];
    return (this.layout = { plan, header, keyCells, otherCells, mappers: new Map() });
  }
}

/** A cell's trimmed text; `''` for any blank. */
function textAt({ cells }: HeldRow, { position, blanks }: ReadCell): string {
  const cell = cells.at(position);
  return blanks.isBlankCell(cell) ? '' : (textOf(cell) ?? JSON.stringify(cell) ?? shown(cell)).trim();
}

function subjectOf({ line, cells }: HeldRow, { position, column }: ReadCell): Subject {
  return {
    line,
    column: position === ABSENT ? undefined : position < 0 ? cells.length + position : position,
    field: column,
  };
}
