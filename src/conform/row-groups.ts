import { type Doubt, doubtOf } from '../doubts';
import { sourceError, type SourceError } from '../errors';
import { KeyLines } from '../key-lines';
import type { Fault } from '../messages/english';
import type { ConformOptions } from '../plan/conform-options';
import type { Plan } from '../plan/plan';
import type { ReadCell } from '../record/bind-plan';
import { ABSENT } from '../record/field-reader';
import type { Subject } from '../record/issue-list';
import type { HeldRow } from '../table/header-row';
import type { TableReader } from '../table/table-reader';
import { ParentCells, textAt } from './parent-cells';

const MAX_ROWS = 100_000;

/** The rows of one record, and what is wrong with them as a group. */
export interface RowGroup {
  readonly rows: HeldRow[];
  readonly hasBadKey: boolean;
  /** Each doubt comes with the position of the cell that shows it. */
  readonly doubts: { doubt: Doubt; row: HeldRow; column: number }[];
  readonly issues: { fault: Fault; subject: Subject }[];
}

/**
 * Gathers the rows of each record of a model with children.
 *
 * Design: only the key's cells say where a record starts, and nothing else of a row is converted before its record is
 * whole. So a row that is bad still starts its own record, and the rows below it never join the one above.
 */
export class RowGroups {
  private open: RowGroup | undefined = undefined;
  private parent: ParentCells | undefined = undefined;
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
    const parent = this.parentCellsOf(plan);
    const row = table.hold();
    const isAfterGap = open !== undefined && this.followsGap(parent, open, row);
    const hasKey = parent.hasKey(row);
    const continues = open !== undefined && (hasKey ? parent.sharesKey(open.rows[0], row) : !isAfterGap);
    const group = continues ? open : (this.open = this.start(parent, row, hasKey));
    if (total) group.doubts.push({ doubt: total, row, column: table.firstFilled });
    if (!continues) {
      if (open && open.hasBadKey !== group.hasBadKey) doubtSplit(parent, open, group);
      return open;
    }
    table.countWithRowAbove();
    const [first] = group.rows;
    if (group.rows.push(row) > MAX_ROWS)
      throw sourceError('record-of-too-many-rows', { limit: MAX_ROWS }, { line: first.line });
    for (const cell of parent.others) {
      if (parent.agrees(cell, first, row)) continue;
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
    if (!this.parentCellsOf(plan).hasKey(row)) return;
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

  private start(parent: ParentCells, row: HeldRow, hasKey: boolean): RowGroup {
    const identity = hasKey ? parent.identityOf(row) : undefined;
    const hasBadKey = hasKey && (identity === undefined || parent.hasErrorKey(row));
    const group: RowGroup = { rows: [row], hasBadKey, doubts: [], issues: [] };
    if (!hasKey) {
      group.issues.push({ fault: { kind: 'required', params: {} }, subject: subjectOf(row, parent.keys[0]) });
      return group;
    }
    const firstLine = identity === undefined ? row.line : this.firstLines.add(identity, row.line);
    if (firstLine !== row.line) {
      const key = parent.keys.map((cell) => textAt(row, cell)).join(' ');
      this.failure = sourceError('scattered', { key, firstLine }, { line: row.line });
    }
    return group;
  }

  /** Whether another record may have started unseen: in a row that `skipIf` has left out, or in a sheet's hidden row. */
  private followsGap(parent: ParentCells, open: RowGroup, row: HeldRow): boolean {
    const { skipped, table } = this;
    let last: HeldRow | undefined;
    while (skipped.length > 0 && skipped[0].index < row.index) last = skipped.shift();
    if (last) return !parent.sharesKey(open.rows[0], last);
    return table.found.hidesRows === true && row.index > open.rows[open.rows.length - 1].index + 1;
  }

  private parentCellsOf(plan: Plan): ParentCells {
    const { parent, table, options } = this;
    if (parent?.plan === plan && parent.header === table.header) return parent;
    return (this.parent = new ParentCells(plan, table, options));
  }
}

/**
 * Of two neighbours, one has a bad key. If the parent's other cells agree, they may be one record. The good one would then be
 * stored without some children, and the other, once fixed, would replace the rest.
 */
function doubtSplit(parent: ParentCells, above: RowGroup, below: RowGroup): void {
  const { keys, others } = parent;
  if (others.length === 0 || !others.every((cell) => parent.agrees(cell, above.rows[0], below.rows[0])))
    return;
  const [good, bad] = above.hasBadKey ? [below, above] : [above, below];
  const [row] = good.rows;
  const doubt = doubtOf('split-record', { otherLine: bad.rows[0].line });
  good.doubts.push({ doubt, row, column: subjectOf(row, keys[0]).column ?? 0 });
}

function subjectOf({ line, cells }: HeldRow, { position, column }: ReadCell): Subject {
  return {
    line,
    column: position === ABSENT ? undefined : position < 0 ? cells.length + position : position,
    field: column,
  };
}
