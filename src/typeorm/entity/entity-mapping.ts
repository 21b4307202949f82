import type { EntityMetadata } from 'typeorm';
import type { Plan } from '../../plan/plan';
import { labelOf } from '../../schema/blueprint';
import { familyOf, isTestedDriver } from '../database/family';
import type { ImportOptions } from '../import-options';
import { cascadedFrom, type Hooks, hooksOf } from './hooks';
import { linkTableOf } from './link-table';
import type { Lookup } from './lookups';
import { insertedColumnsOf, type TableColumn } from './table-column';
import { uniqueKeysOf, type UpsertKey, upsertKeyOf } from './upsert-key';

/** A column, virtual or nested model of a schema. */
export type SchemaField = Plan['fields'][number];

/** How the fields of a schema meet the columns of an entity: all that is known before the first row. */
export class EntityMapping {
  /** Every field of the schema, nested ones too, by its path. */
  readonly fields: ReadonlyMap<string, SchemaField>;
  /** The table's columns in the order of a row's `values`: first those that an insert may give. */
  readonly columns: readonly TableColumn[];
  /** The column that the database counts up. */
  readonly counter: TableColumn | undefined;
  /** The columns by which other rows may refer to a row. */
  readonly keyColumns: readonly TableColumn[];
  readonly uniqueKeys: readonly (readonly TableColumn[])[];
  /** Under `save`, a stored primary key means an update even without `upsertBy`. */
  readonly upsertKey: UpsertKey | undefined;
  /** The columns of unique keys that an upsert may change. */
  readonly uniqueColumns: readonly TableColumn[];
  /** The foreign keys that lead back to this table. */
  readonly selfReferences: EntityMetadata['foreignKeys'];
  readonly isSaved: boolean;
  readonly hooks: Hooks;
  /** Whether a statement of our own can write this table. */
  readonly takesStatements: boolean;
  private readonly positions: ReadonlyMap<TableColumn, number>;

  constructor(
    readonly metadata: EntityMetadata,
    readonly plan: Plan,
    readonly lookups: readonly Lookup[],
    { upsertBy, save = false }: ImportOptions,
  ) {
    const { connection, primaryColumns } = metadata;
    this.fields = new Map(fieldsOf(plan).map((field) => [field.path, field]));
    const stored = metadata.columns.filter((column) => !column.isVirtualProperty);
    this.columns = [...new Set([...insertedColumnsOf(metadata), ...stored])];
    this.positions = new Map(this.columns.map((column, position) => [column, position]));
    this.counter = stored.find(
      ({ isGenerated, generationStrategy }) => isGenerated && generationStrategy !== 'uuid',
    );
    const linked = lookups.flatMap(({ relation, isToMany }) => (isToMany ? linkTableOf(relation).own : []));
    this.keyColumns = [
      ...new Set([
        ...primaryColumns,
        ...linked.map(({ referenced }) => referenced),
        ...(this.counter ? [this.counter] : []),
      ]),
    ];
    this.uniqueKeys = uniqueKeysOf(metadata).map(({ columns }) => columns);
    const savedKey = save ? { columns: primaryColumns, where: undefined } : undefined;
    this.upsertKey = upsertBy ? upsertKeyOf(metadata, upsertBy) : savedKey;
    this.uniqueColumns = [...new Set(this.uniqueKeys.flat())].filter(
      (column) => !column.isPrimary && !this.upsertKey?.columns.includes(column),
    );
    this.selfReferences = (metadata.parentEntityMetadata ?? metadata).foreignKeys.filter(
      ({ referencedTablePath }) => referencedTablePath === metadata.tablePath,
    );
    this.isSaved = save;
    this.hooks = hooksOf(metadata, this.upsertKey !== undefined, save);
    // TypeORM wraps the values of these types in functions of the database.
    const wrapped: unknown[] = familyOf(connection) === 'sqlite' ? ['jsonb'] : connection.driver.spatialTypes;
    this.takesStatements = isTestedDriver(connection) && !stored.some(({ type }) => wrapped.includes(type));
  }

  /** The entity's table, and those that cascades and lookups write to. */
  get writtenTables(): Set<EntityMetadata> {
    const { metadata, lookups } = this;
    return new Set([
      ...(this.isSaved ? cascadedFrom(metadata) : [metadata]),
      ...lookups.flatMap(({ relation, create }) => (create ? relation.inverseEntityMetadata : [])),
      ...lookups.flatMap(({ relation, isToMany }) => (isToMany ? linkTableOf(relation).metadata : [])),
    ]);
  }

  /** The column's place in a row's `values`. Under inheritance, a parent and its child each describe a column. */
  positionOf(column: TableColumn): number {
    return (
      this.positions.get(column) ?? this.columns.findIndex((own) => own.databaseName === column.databaseName)
    );
  }

  /** The field that gives a column its value: by itself, or as the whole embedded or related object. */
  fieldOf({ propertyPath, relationMetadata, referencedColumn }: TableColumn): SchemaField | undefined {
    const throughRelation =
      relationMetadata && `${relationMetadata.propertyPath}.${referencedColumn?.propertyPath}`;
    return (
      this.fieldAt(propertyPath) ??
      (throughRelation === undefined ? undefined : this.fieldAt(throughRelation))
    );
  }

  /** How issues name a property that no field gives. */
  nameOf(propertyPath: string): { path: string; label: string } {
    return { path: propertyPath, label: labelOf(this.plan.blueprint.model, propertyPath) };
  }

  private fieldAt(path: string): SchemaField | undefined {
    const field = this.fields.get(path);
    if (field || !path.includes('.')) return field;
    const owner = this.fieldAt(path.slice(0, path.lastIndexOf('.')));
    return owner?.kind === 'nested' ? undefined : owner;
  }
}

function fieldsOf(plan: Plan): SchemaField[] {
  return plan.fields.flatMap((field) =>
    field.kind === 'nested' ? [field, ...fieldsOf(field.plan)] : [field],
  );
}
