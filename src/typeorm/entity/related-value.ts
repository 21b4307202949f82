import type { EntityMetadata, ObjectLiteral } from 'typeorm';
import type { TableColumn } from './table-column';

/** What TypeORM knows about a relation. */
export type Relation = EntityMetadata['relations'][number];

/** What a record holds for a relation. TypeORM alone would miss a lazy one in a record that is no entity. */
export function relatedValueOf(relation: Relation, record: ObjectLiteral): unknown {
  const value: unknown = relation.getEntityValue(record);
  if (value !== undefined || !relation.isLazy) return value;
  return Object.getOwnPropertyDescriptor(record, relation.propertyName)?.value;
}

/** Replaces what a record holds for a relation. TypeORM would merge the value into the object that is there. */
export function setRelatedValue(relation: Relation, record: ObjectLiteral, value: unknown): void {
  let owner = record;
  for (const embedded of relation.embeddedMetadata?.embeddedMetadataTree ?? [])
    owner = (owner[embedded.propertyName] ??= embedded.create() as ObjectLiteral) as ObjectLiteral;
  owner[relation.propertyName] = value;
  if (relation.isLazy) owner[`__${relation.propertyName}__`] = value;
}

/** Sets a column in a record. One that has no property of its own is a key of the related object. */
export function setColumnValue(column: TableColumn, record: ObjectLiteral, value: unknown): void {
  const { isVirtual, relationMetadata: relation, referencedColumn } = column;
  if (!isVirtual) return void column.setEntityValue(record, value);
  if (!relation) return;
  const related = value === null ? null : ((relation.getEntityValue(record) ?? {}) as ObjectLiteral);
  if (related) setColumnValue(referencedColumn!, related, value);
  setRelatedValue(relation, record, related);
}
