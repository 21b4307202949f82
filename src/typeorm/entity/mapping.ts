import type { EntityMetadata, EntitySubscriberInterface, ObjectLiteral } from 'typeorm';
import { fieldsOf, parentOf, type Plan, type PlannedNested } from '../../plan/plan';
import type { ImportOptions } from '../import-options';
import type { Relation, TableColumn } from './columns';
import { BlankFinder, lettingBlanksPass } from './kept-blanks';
import { type UniqueKey, uniqueKeysOf, upsertKeyOf } from './keys';
import { linkTableOf, type Lookup } from './lookups';
import { Scope } from './scope';

/** A column, virtual or nested model of a schema. */
export type SchemaField = Plan['fields'][number];

/**
 * The entity's own code that an import can set off. A `@BeforeInsert` method has no manager, so all that it can change
 * is its record. Other listeners, and subscribers, need generated ids or stored rows, and may write to the database.
 */
type Listeners = 'none' | 'before-insert' | 'any';

/** The children of a schema, as a one-to-many relation. */
export interface ChildMapping {
  readonly field: PlannedNested;
  readonly relation: Relation;
  /** The columns of a child that refer to its parent. */
  readonly foreignKey: readonly TableColumn[];
  readonly mapping: EntityMapping;
  /** The options of the import, as they hold for the children. */
  readonly options: ImportOptions;
}

/** What a mapping has as a parent, or as that of children. */
interface MappingPlace {
  readonly children?: ChildMapping;
  /** What the paths of the children's fields start with. */
  readonly prefix?: string;
  /** It needs no unique index, since the parent is locked. */
  readonly childKey?: UniqueKey;
}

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
  readonly scope: Scope;
  /** Set under `blanks: 'keep'`. */
  readonly blanks: BlankFinder | undefined;
  /** The plan with which rows are read. */
  readonly plan: Plan;
  readonly children: ChildMapping | undefined;
  readonly isOfChildren: boolean;

  constructor(
    readonly metadata: EntityMetadata,
    plan: Plan,
    readonly lookups: readonly Lookup[],
    options: ImportOptions,
    place: MappingPlace = {},
  ) {
    const { upsertBy, save = false } = options;
    const { prefix = '', children, childKey } = place;
    this.plan = plan;
    this.children = children;
    this.isOfChildren = prefix !== '';
    this.scope = new Scope(metadata, options.scope);
    this.fields = new Map(fieldsOf(parentOf(plan)).map((field) => [field.path.slice(prefix.length), field]));
    this.uniqueKeys = uniqueKeysOf(metadata);
    const savedKey = save ? { columns: metadata.primaryColumns } : undefined;
    this.upsertKey = childKey ?? (upsertBy ? upsertKeyOf(metadata, upsertBy) : savedKey);
    this.selfReferences = (metadata.parentEntityMetadata ?? metadata).foreignKeys.filter(
      ({ referencedTablePath }) => referencedTablePath === metadata.tablePath,
    );
    this.isSaved = save;
    this.listeners = this.findListeners();
    if (!options.blanks) return;
    this.blanks = new BlankFinder(parentOf(plan), options, prefix);
    const fixed = new Set(
      [...this.keyFields, ...(children?.mapping.keyFields ?? [])].map(({ path }) => path),
    );
    // Children without a key are never updated, so each of them is new.
    if (children && !children.mapping.upsertKey) fixed.add(children.field.path);
    for (const by of children?.field.by ?? []) fixed.add(by);
    this.plan = lettingBlanksPass(plan, options, (path) => fixed.has(path));
  }

  /** The fields that give the key of an upsert. */
  get keyFields(): SchemaField[] {
    return this.upsertKey?.columns.flatMap((column) => this.fieldOf(column) ?? []) ?? [];
  }

  /** The lookups of the entity and those of its children. */
  get allLookups(): Lookup[] {
    return [...this.lookups, ...(this.children?.mapping.lookups ?? [])];
  }

  /** Gives a record the values of the scope, except where the schema has read another. */
  fillScope(record: ObjectLiteral): void {
    this.scope.fill(record, (column) => this.fieldOf(column) !== undefined);
  }

  /** The entity, and those that cascades and lookups write to. */
  get writtenEntities(): Set<EntityMetadata> {
    const { metadata, lookups } = this;
    return new Set([
      ...(this.isSaved ? cascadedFrom(metadata) : [metadata]),
      ...lookups.flatMap(({ relation, create }) => (create ? relation.inverseEntityMetadata : [])),
      ...lookups.flatMap(({ relation, isToMany }) => (isToMany ? linkTableOf(relation).metadata : [])),
      ...(this.children?.mapping.writtenEntities ?? []),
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
    // Whether `@BeforeInsert` applies is not known beforehand where a row may turn out to be an update.
    const isHeard = (entity: EntityMetadata, event: (typeof events)[number]): boolean =>
      event === 'beforeInsert' && !upsertKey ? hasSubscriber(entity, event) : hasListener(entity, event);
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

type EntityEvent = `${'before' | 'after'}${'Insert' | 'Update' | 'Remove' | 'SoftRemove'}`;

/** Whether a method of the entity, or a subscriber, waits for this event. */
export function hasListener(entity: EntityMetadata, event: EntityEvent): boolean {
  return entity[`${event}Listeners`].length > 0 || hasSubscriber(entity, event);
}

function hasSubscriber(entity: EntityMetadata, event: EntityEvent): boolean {
  return entity.connection.subscribers.some((each) => event in each && listensTo(each, entity));
}

function listensTo(subscriber: EntitySubscriberInterface, { target }: EntityMetadata): boolean {
  const wanted = subscriber.listenTo?.();
  if (!wanted || wanted === Object || wanted === target) return true;
  return Object.prototype.isPrototypeOf.call(wanted, target);
}
