import type { EntityMetadata } from 'typeorm';
import type { Plan } from '../../conform/plan';
import { labelOf } from '../../schema/blueprint';
import type { ImportOptions } from '../import-options';
import { type Hooks, hooksOf } from './hooks';
import type { TableColumn } from './table-column';
import { type UpsertKey, upsertKeyOf } from './upsert-key';

/** A column, virtual or nested model of a schema. */
export type SchemaField = Plan['fields'][number];

/** How the fields of a schema meet the columns of an entity: all that is known before the first row. */
export class EntityMapping {
  /** That of the child entity, where the schema makes one for a repository of its parent. */
  readonly metadata: EntityMetadata;
  /** Every field of the schema, nested ones too, by its path. */
  readonly fields: ReadonlyMap<string, SchemaField>;
  readonly upsertKey: UpsertKey | undefined;
  readonly isSaved: boolean;
  readonly hooks: Hooks;

  constructor(
    metadata: EntityMetadata,
    readonly plan: Plan,
    options: ImportOptions,
  ) {
    const { upsertBy, save = false } = options;
    this.metadata =
      metadata.childEntityMetadatas.find((child) => child.target === plan.blueprint.model) ?? metadata;
    this.fields = new Map(fieldsOf(plan).map((field) => [field.path, field]));
    this.upsertKey = upsertBy && upsertKeyOf(this.metadata, upsertBy);
    this.isSaved = save;
    this.hooks = hooksOf(this.metadata, save || upsertBy !== undefined, save);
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

  /** How issues name a column that no field gives. */
  nameOf({ propertyPath }: TableColumn): { path: string; label: string } {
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
