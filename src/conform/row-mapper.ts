import { RowError } from '../errors';
import { shown } from '../printable';
import { cellsOf, plainCell } from '../rows/cells';
import type { Cursor } from '../rows/cursor';
import type { Blanks } from './blanks';
import { bindPlan, positionsOf } from './build/bind-plan';
import { recordFaults } from './build/callbacks';
import { ABSENT } from './build/column-reader';
import { type Draft, indexIn } from './build/field-reader';
import type { RecordBuilder } from './build/record-builder';
import type { ConformOptions } from './conform-options';
import type { HeaderRow } from './headers/header-row';
import { IssueList, type Subject } from './issue-list';
import { columnsOf, type Plan } from './plan';
import { labelOf } from '../schema/blueprint';

/** Makes a record or an error of each data row under one header. */
export class RowMapper {
  private readonly issues: IssueList;
  private readonly build: RecordBuilder;
  /** Only a row that is wider than this can have extra cells. */
  private readonly headerWidth: number;
  /** The header's width without the blank names at its end, which a trailing separator leaves. */
  private readonly namedWidth: number;

  constructor(
    private readonly plan: Plan,
    readonly header: HeaderRow | undefined,
    private readonly options: ConformOptions,
    private readonly blanks: Blanks,
  ) {
    this.issues = new IssueList(header?.names);
    const { context, create, allowExtraCells } = options;
    this.build = bindPlan(plan, { header, context, blanks, issues: this.issues }, create);
    const places = columnsOf(plan).flatMap((column) => column.places);
    const isNamed = places.some((place) => typeof place !== 'number');
    this.headerWidth = header && isNamed && !allowExtraCells ? header.names.length : ABSENT;
    const readsUnnamed = places.some((place) => typeof place === 'number');
    this.namedWidth = readsUnnamed ? this.headerWidth : (header?.names.findLastIndex(Boolean) ?? -1) + 1;
  }

  /** The record of the cursor's row; `undefined` if the row is bad, when `takeError` must be called. */
  map(row: Cursor): Draft | undefined {
    const record = this.build(row);
    if (row.width > this.headerWidth) this.checkWidth(row);
    if (this.options.validate !== undefined && this.issues.isEmpty) this.validate(row, record);
    return this.issues.isEmpty ? record : undefined;
  }

  /** The error of the row that `map` just refused. */
  takeError(row: Cursor): RowError {
    return new RowError(row.line, cellsOf(row), this.issues.take());
  }

  private checkWidth(row: Cursor): void {
    const column = this.blanks.firstFilled(row, this.namedWidth);
    if (column < 0) return;
    const value = plainCell(row.cell(column));
    this.issues.add(
      'extra-cells',
      { line: row.line, column, value },
      `${shown(value)} stands beyond the header's ${this.namedWidth} columns, so an unquoted separator has ` +
        'probably shifted the row; allowExtraCells accepts such rows',
    );
  }

  private validate(row: Cursor, record: Draft): void {
    try {
      for (const { path, value, complaint } of recordFaults(
        this.options.validate!(record, this.options.context),
      )) {
        this.issues.add('validation', { ...this.subjectAt(row, path), value }, complaint);
      }
    } catch (cause) {
      this.issues.addThrown('validation', { line: row.line }, 'validate', cause);
    }
  }

  private subjectAt(row: Cursor, path: string | undefined): Subject {
    if (path === undefined) return { line: row.line };
    const column = columnsOf(this.plan).find((each) => each.path === path);
    const position = column && positionsOf(column, this).find((each) => each !== ABSENT);
    const field = { path, label: labelOf(this.plan.blueprint.model, path) };
    return { line: row.line, field, column: position === undefined ? undefined : indexIn(row, position) };
  }
}
