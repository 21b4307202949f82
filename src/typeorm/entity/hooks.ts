import type { EntityMetadata, EntitySubscriberInterface } from 'typeorm';

/** Which listeners and subscribers an import can set off. */
export interface Hooks {
  /** The entity has `@BeforeInsert` methods. They have no manager, so all they can change is their record. */
  readonly hasBeforeInsert: boolean;
  /** There are others, which need generated ids or stored rows, or may write to the database. */
  readonly hasOthers: boolean;
}

/** The hooks of an entity under plain inserts, under upserts, or under `save` with its cascades. */
export function hooksOf(metadata: EntityMetadata, mayUpdate: boolean, cascades: boolean): Hooks {
  const reached = cascades ? cascadedFrom(metadata) : [metadata];
  const events = [
    'beforeInsert',
    'afterInsert',
    ...(mayUpdate ? (['beforeUpdate', 'afterUpdate'] as const) : []),
  ] as const;
  const hasOthers = reached.some((each) =>
    events.some(
      (event) =>
        // Whether `@BeforeInsert` applies is not known beforehand where a row may turn out to be an update.
        ((event !== 'beforeInsert' || mayUpdate) && each[`${event}Listeners`].length > 0) ||
        metadata.connection.subscribers.some(
          (subscriber) => event in subscriber && listensTo(subscriber, each),
        ),
    ),
  );
  return { hasBeforeInsert: metadata.beforeInsertListeners.length > 0, hasOthers };
}

/** An entity, and those that `save` may write along with it. */
export function cascadedFrom(metadata: EntityMetadata): EntityMetadata[] {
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
