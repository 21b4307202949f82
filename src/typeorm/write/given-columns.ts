import type { ObjectLiteral } from 'typeorm';
import { columnsOf, type Plan, type PlannedColumn } from '../../plan/plan';
import { ABSENT, positionsOf } from '../../record/field-reader';
import type { HeaderRow } from '../../table/header-row';
import {
  columnValueOf,
  isAutomatic,
  isTextColumn,
  relatedValueOf,
  type TableColumn,
} from '../entity/columns';
import type { UniqueKey } from '../entity/keys';
import type { EntityMapping, SchemaField } from '../entity/mapping';
import type { FileRow } from '../rows';
import type { Target } from './strategy';

/** A column that an upsert may overwrite. */
interface Candidate {
  readonly column: TableColumn;
  /** A blank must not give a stored row a new uuid, creation date or first version, nor a new `now()`. */
  readonly keepsOnBlank: boolean;
}

/** Decides which columns an upsert overwrites: those that the file, a virtual or `beforeBatch` gave a value. */
export class GivenColumns {
  private readonly candidates: readonly Candidate[];
  /** The database compares these too, and a stored row that differs in them is not the import's. */
  private readonly scoped: readonly TableColumn[];
  private readonly lists = new Map<string, readonly TableColumn[]>();
  /** For each candidate, whether the schema gives it under the current header. */
  private bound: { header: HeaderRow | undefined; isRead: boolean[] } | undefined;
  /** For each candidate, the path of the field that gives it. */
  private readonly paths: readonly (string | undefined)[];
  private last: { flags: boolean[]; given: readonly TableColumn[] } | undefined;

  constructor(
    private readonly target: Target,
    key: UniqueKey,
  ) {
    const { table, mapping } = target;
    const { scope } = mapping;
    this.scoped = scope.columns.filter((column) => !key.columns.includes(column) || isTextColumn(column));
    this.candidates = table.columns
      .filter(
        (column) => column.isUpdate && !column.isPrimary && !column.isDiscriminator && !column.asExpression,
      )
      .filter((column) => !key.columns.includes(column) && !scope.values.has(column))
      .map((column) => ({
        column,
        keepsOnBlank:
          isAutomatic(column) || (!column.isNullable && table.constantDefault(column) === undefined),
      }));
    const pathOf = new Map([...mapping.fields].map(([path, field]) => [field, path]));
    this.paths = this.candidates.map(({ column }) => {
      const field = givingField(mapping, column);
      return field && pathOf.get(field);
    });
  }

  /** What a record holds now, for `of` to see what `beforeBatch` has changed. */
  remember(record: ObjectLiteral): unknown[] {
    return this.candidates.map(({ column }) => heldValueOf(column, record));
  }

  /** The columns that a record gives. Under `restore` it gives a blank delete date too. */
  of({ record, header, blanks }: FileRow, before: unknown[] | undefined): readonly TableColumn[] {
    const { options, mapping } = this.target;
    const deleteDate = options.restore ? mapping.metadata.deleteDateColumn : undefined;
    if (deleteDate && deleteDate.getEntityValue(record) === undefined)
      deleteDate.setEntityValue(record, null);
    const isRead = this.readUnder(header);
    const flags = this.candidates.map(({ column, keepsOnBlank }, at) => {
      const value = heldValueOf(column, record);
      if (value === undefined || (value === null && keepsOnBlank)) return false;
      // Plain `save` writes all that a record holds.
      if (
        (isRead[at] && !blanks?.paths.has(this.paths[at] ?? '')) ||
        column === deleteDate ||
        !options.upsertBy
      )
        return true;
      return before !== undefined && !Object.is(value, before[at]);
    });
    if (this.last?.flags.every((flag, at) => flag === flags[at])) return this.last.given;

    const pattern = flags.join();
    const given = this.lists.get(pattern) ?? [
      ...this.candidates.filter((_, at) => flags[at]).map(({ column }) => column),
      ...this.scoped,
    ];
    this.lists.set(pattern, given);
    this.last = { flags, given };
    return given;
  }

  private readUnder(header: HeaderRow | undefined): boolean[] {
    if (this.bound && this.bound.header === header) return this.bound.isRead;
    const { mapping } = this.target;
    const isRead = this.candidates.map(({ column }) => {
      const field = givingField(mapping, column);
      return field !== undefined && isInFile(field, mapping.plan, header);
    });
    this.bound = { header, isRead };
    return isRead;
  }
}

/** A nested related object gives the join column even where the schema does not read its key. */
function givingField(mapping: EntityMapping, column: TableColumn): SchemaField | undefined {
  return mapping.fieldOf(column) ?? mapping.fields.get(column.relationMetadata?.propertyPath ?? '');
}

/** Whether a field is computed, or has a cell. The default of a column that the file lacks is for new rows only. */
export function isInFile(field: SchemaField, plan: Plan, header: HeaderRow | undefined): boolean {
  const positionsIn = (columns: readonly PlannedColumn[]): number[] =>
    columns.flatMap((column) => positionsOf(column, { header }));
  if (field.kind !== 'virtual') {
    const positions = positionsIn(field.kind === 'nested' ? columnsOf(field.plan) : [field]);
    return positions.length === 0 || positions.some((position) => position !== ABSENT);
  }
  if (!field.isRest) return field.steps.length > 0;
  if (!header) return true;
  const { names } = header;
  const read = new Set(positionsIn(columnsOf(plan)).map((at) => (at < 0 ? names.length + at : at)));
  return names.some((_, position) => !read.has(position));
}

/** What a record says of a column. A relation speaks for its join columns, and a blank embedded for all of its own. */
function heldValueOf(column: TableColumn, record: ObjectLiteral): unknown {
  const value = columnValueOf(column, record);
  if (value !== undefined) return value;
  const related = column.relationMetadata && relatedValueOf(column.relationMetadata, record);
  if (related !== undefined) return related;
  let owner: unknown = record;
  for (const property of column.embeddedMetadata?.parentPropertyNames ?? [])
    owner = owner && (owner as ObjectLiteral)[property];
  return owner === null ? null : undefined;
}
