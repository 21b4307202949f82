import type { EntityMetadata, EntitySubscriberInterface } from 'typeorm';
import { fieldsOf, type Plan } from '../../plan/plan';
import type { ImportOptions } from '../import-options';
import type { TableColumn } from './columns';
import { type UniqueKey, uniqueKeysOf, upsertKeyOf } from './keys';
import { linkTableOf, type Lookup } from './lookups';

/** A column, virtual or nested model of a schema. */
export type SchemaField = Plan['fields'][number];

/**
 * The entity's own code that an import can set off. A `@BeforeInsert` method has no manager, so all that it can change
 * is its record. Other listeners, and subscribers, need generated ids or stored rows, and may write to the database.
 */
type Listeners = 'none' | 'before-insert' | 'any';

/** How the fields of a schema meet the columns of an entity: all that is known without a connection. */
export class EntityMapping {
  /** Every field of the schema, nested ones too, by its path. */
  readonly fields: ReadonlyMap<string, SchemaField>;
  readonly uniqueKeys: readonly UniqueKey[];
  /** Under `save`, a stored primary key means an update even without `upsertBy`. */
  readonly upsertKey: UniqueKey | undefined;
  /** The foreign keys that lead back to this table. */
  readonly selfReferences: EntityMetadata['foreignKeys'];
  readonly isSaved: boolean;
  readonly listeners: Listeners;

  constructor(
    readonly metadata: EntityMetadata,
    readonly plan: Plan,
    readonly lookups: readonly Lookup[],
    { upsertBy, save = false }: Pick<ImportOptions, 'upsertBy' | 'save'>,
  ) {
    this.fields = new Map(fieldsOf(plan).map((field) => [field.path, field]));
    this.uniqueKeys = uniqueKeysOf(metadata);
    const savedKey = save ? { columns: metadata.primaryColumns } : undefined;
    this.upsertKey = upsertBy ? upsertKeyOf(metadata, upsertBy) : savedKey;
    this.selfReferences = (metadata.parentEntityMetadata ?? metadata).foreignKeys.filter(
      ({ referencedTablePath }) => referencedTablePath === metadata.tablePath,
    );
    this.isSaved = save;
    this.listeners = this.findListeners();
  }

  /** The entity, and those that cascades and lookups write to. */
  get writtenEntities(): Set<EntityMetadata> {
    const { metadata, lookups } = this;
    return new Set([
      ...(this.isSaved ? cascadedFrom(metadata) : [metadata]),
      ...lookups.flatMap(({ relation, create }) => (create ? relation.inverseEntityMetadata : [])),
      ...lookups.flatMap(({ relation, isToMany }) => (isToMany ? linkTableOf(relation).metadata : [])),
    ]);
  }

  /** The field that gives a column its value: by itself, or as the whole embedded or related object. */
  fieldOf({ propertyPath, relationMetadata, referencedColumn }: TableColumn): SchemaField | undefined {
    const field = this.fieldAt(propertyPath);
    if (field || !relationMetadata) return field;
    return this.fieldAt(`${relationMetadata.propertyPath}.${referencedColumn?.propertyPath}`);
  }

  private fieldAt(path: string): SchemaField | undefined {
    const field = this.fields.get(path);
    if (field || !path.includes('.')) return field;
    const owner = this.fieldAt(path.slice(0, path.lastIndexOf('.')));
    return owner?.kind === 'nested' ? undefined : owner;
  }

  private findListeners(): Listeners {
    const { metadata, upsertKey, isSaved } = this;
    // A stored row may be of any child entity.
    const children = upsertKey ? metadata.childEntityMetadatas : [];
    const reached = isSaved ? cascadedFrom(metadata) : [metadata, ...children];
    const events = [
      'beforeInsert',
      'afterInsert',
      ...(upsertKey ? (['beforeUpdate', 'afterUpdate'] as const) : []),
    ] as const;
    const isHeard = (entity: EntityMetadata, event: (typeof events)[number]): boolean =>
      // Whether `@BeforeInsert` applies is not known beforehand where a row may turn out to be an update.
      ((event !== 'beforeInsert' || !!upsertKey) && entity[`${event}Listeners`].length > 0) ||
      metadata.connection.subscribers.some((each) => event in each && listensTo(each, entity));
    if (reached.some((entity) => events.some((event) => isHeard(entity, event)))) return 'any';
    return metadata.beforeInsertListeners.length > 0 ? 'before-insert' : 'none';
  }
}

/** An entity, and those that `save` may write along with it. */
function cascadedFrom(metadata: EntityMetadata): EntityMetadata[] {
  const reached = new Set([metadata]);
  for (const each of reached) {
    for (const child of each.childEntityMetadatas) reached.add(child);
    for (const relation of each.relations) {
      if (relation.isCascadeInsert || relation.isCascadeUpdate) reached.add(relation.inverseEntityMetadata);
    }
  }
  return [...reached];
}

function listensTo(subscriber: EntitySubscriberInterface, { target }: EntityMetadata): boolean {
  const wanted = subscriber.listenTo?.();
  if (!wanted || wanted === Object || wanted === target) return true;
  return Object.prototype.isPrototypeOf.call(wanted, target);
}
