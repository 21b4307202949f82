// `blanks: 'keep'`. Only the database knows whether a row is new, so the plan lets blanks pass, and the write refuses those that a
// new row must not have.

import { columnsOf, type Plan, type PlannedColumn, type PlannedNested } from '../../plan/plan';
import { ABSENT, indexIn, positionsOf } from '../../record/field-reader';
import type { Cursor } from '../../rows/cursor';
import { Blanks } from '../../table/blanks';
import type { HeaderRow } from '../../table/header-row';
import type { ImportOptions } from '../import-options';

/** The plan in which no blank is an issue, and every header may be missing that `allowMissing` spares, except in `fixed` fields. */
export function lettingBlanksPass(
  plan: Plan,
  options: ImportOptions,
  isFixed: (path: string) => boolean,
): Plan {
  const fields = plan.fields.map((field): Plan['fields'][number] => {
    if (field.kind === 'virtual' || isFixed(field.path)) return field;
    if (field.kind === 'nested')
      return {
        ...field,
        isRequired: false,
        lacksNull: false,
        plan: lettingBlanksPass(field.plan, options, isFixed),
      };
    const mayBeMissing = !field.isMapped && (field.options.allowMissing ?? options.allowMissing ?? false);
    const places = field.places.map((place) =>
      typeof place === 'number' ? place : { ...place, mayBeMissing },
    );
    return { ...field, places, options: { ...field.options, required: false }, lacksNull: false };
  });
  return { ...plan, fields };
}

/** What a row leaves blank, or its file lacks. */
export interface RowBlanks {
  readonly paths: ReadonlySet<string>;
  /** Those that a new row must have. */
  readonly required: readonly string[];
}

/** Finds the blanks of rows. */
export class BlankFinder {
  private readonly blanks: Blanks;
  private bound:
    | { header: HeaderRow | undefined; cells: Map<PlannedColumn, { positions: number[]; blanks: Blanks }> }
    | undefined;

  /** `plan` is the one that refuses blanks. The paths that this gives lack `prefix`. */
  constructor(
    private readonly plan: Plan,
    private readonly options: ImportOptions,
    private readonly prefix: string,
  ) {
    this.blanks = new Blanks(options.nullValues);
  }

  of(row: Cursor, header: HeaderRow | undefined): RowBlanks {
    if (!this.bound || this.bound.header !== header) {
      const entries = columnsOf(this.plan).map(
        (column) =>
          [column, { positions: positionsOf(column, { header }), blanks: this.blanks.of(column) }] as const,
      );
      this.bound = { header, cells: new Map(entries) };
    }
    const { cells } = this.bound;
    const paths = new Set<string>();
    const visit = (plan: Plan): { isBlank: boolean; required: string[] } => {
      const found = { isBlank: true, required: [] as string[] };
      for (const field of plan.fields) {
        if (field.kind === 'virtual') continue;
        const inner = field.kind === 'nested' ? visit(field.plan) : undefined;
        const { positions = [], blanks = this.blanks } = (field.kind === 'column' && cells.get(field)) || {};
        const isBlank =
          inner?.isBlank ??
          positions.every((position) => blanks.isBlankCell(row.cell(indexIn(row, position))));
        const path = field.path.slice(this.prefix.length);
        found.isBlank &&= isBlank;
        if (isBlank) paths.add(path);
        if (!isBlank) found.required.push(...(inner?.required ?? []));
        else if (this.isRequired(field, positions)) found.required.push(path);
      }
      return found;
    };
    return { required: visit(this.plan).required, paths };
  }

  private isRequired(field: PlannedColumn | PlannedNested, positions: readonly number[]): boolean {
    if (field.kind === 'nested') return field.isRequired || (field.lacksNull && this.options.strict === true);
    // A column's own `allowMissing` says that new rows do without it too.
    const isSpared =
      field.options.allowMissing &&
      !field.options.required &&
      positions.every((position) => position === ABSENT);
    return !isSpared && field.isRequired();
  }
}
