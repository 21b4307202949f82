import type { EntityMetadata, ObjectLiteral } from 'typeorm';
import { SchemaError } from '../../errors';
import { shown } from '../../printable';
import { isRecord } from '../../type-guards';
import { columnValueOf, relatedValueOf, setColumnValue, type TableColumn } from './columns';
import { columnsAt, fingerprintOf } from './keys';

/** The value of each column that `{ property: value }` names. A relation takes its key, or an object that has it. */
export function columnValuesOf(
  metadata: EntityMetadata,
  given: object,
  option: string,
): Map<TableColumn, unknown> {
  const entries = Object.entries<unknown>({ ...given }).flatMap(([path, held]) => {
    const fail = (advice: string): never => {
      throw new SchemaError(`${metadata.name}: ${option} has ${shown(held)} for ${shown(path)}; ${advice}`);
    };
    if (metadata.findEmbeddedWithPropertyPath(path))
      fail(`name each of its columns, as in "${path}.property"`);
    return columnsAt(metadata, path, option).map((column) => {
      const value: unknown =
        column.referencedColumn && isRecord(held) ? column.referencedColumn.getEntityValue(held) : held;
      // TypeORM passes over such a condition, which would reach the rows of every tenant.
      if (value === undefined || Number.isNaN(value)) fail('give a value, or null');
      if (typeof value === 'function' || (isRecord(value) && '@instanceof' in value))
        fail('give a plain value');
      return [column, value] as const;
    });
  });
  return new Map(entries);
}

/** The `scope` option, checked against an entity: the values that all rows of an import have. */
export class Scope {
  readonly values: ReadonlyMap<TableColumn, unknown>;
  readonly columns: readonly TableColumn[];

  constructor(metadata: EntityMetadata, given: object = {}) {
    this.values = columnValuesOf(metadata, given, 'scope');
    this.columns = [...this.values.keys()];
    for (const [{ propertyPath, transformer }, value] of this.values) {
      if (!transformer && (Array.isArray(value) || isRecord(value)))
        throw new SchemaError(
          `${metadata.name}: scope has ${shown(value)} for ${shown(propertyPath)}; give one plain value`,
        );
    }
  }

  /** Gives a record the values that it lacks. `isGiven` says whether the record's own value of a column counts. */
  fill(record: ObjectLiteral, isGiven: (column: TableColumn) => boolean): void {
    for (const [column, value] of this.values) {
      const related = column.relationMetadata && relatedValueOf(column.relationMetadata, record);
      const held = columnValueOf(column, record) ?? (column.isVirtual ? related : undefined) ?? null;
      if (held === null || !isGiven(column)) setColumnValue(column, record, value);
    }
  }

  /** A column in which the record has another value, if there is one. */
  conflictIn(record: ObjectLiteral): TableColumn | undefined {
    return this.columns.find((column) => {
      const [held, value] = [columnValueOf(column, record) ?? null, this.values.get(column)];
      return (held === null) !== (value === null) || fingerprintOf(held) !== fingerprintOf(value);
    });
  }
}
