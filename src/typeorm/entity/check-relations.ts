import type { ObjectLiteral } from 'typeorm';
import { SchemaError } from '../../errors';
import type { EntityMapping } from './entity-mapping';

/** Throws a `SchemaError` if the record holds related objects that its write would skip without a word. */
export function checkRelations(
  { metadata, isSaved, fields, lookups }: EntityMapping,
  record: ObjectLiteral,
): void {
  for (const relation of metadata.relations) {
    if (lookups.some((lookup) => lookup.relation === relation)) continue;
    const value: unknown = relation.getEntityValue(record);
    if (value === null || value === undefined || (Array.isArray(value) && value.length === 0)) continue;
    const { isWithJoinColumn, joinColumns, isCascadeInsert, isCascadeUpdate, propertyPath } = relation;
    const fail = (advice: string): never => {
      throw new SchemaError(`${metadata.name}.${propertyPath} holds a related object that ${advice}`);
    };
    const needsSave = (): never =>
      fail('only a cascade or a second table can store; give { save: true }, or "lookup" for names');
    if (!isWithJoinColumn) {
      if (!isSaved) needsSave();
      continue;
    }
    if (typeof value !== 'object') {
      // TypeORM takes such a value for the key, unless the join column has a property of its own.
      const unset = joinColumns.find((column) => column.getEntityValue(record) === undefined);
      if (!unset) continue;
      throw new SchemaError(
        `${metadata.name}.${propertyPath} holds a value that would not be stored; give "lookup" for a name, or put a key in ${unset.propertyPath}`,
      );
    }
    const keys = joinColumns.map((column) => column.referencedColumn!);
    const isGiven = (column: (typeof keys)[number]): boolean =>
      (column.getEntityValue(value) ?? null) !== null;
    const hasKey = keys.every(isGiven);
    if (!hasKey && !isCascadeInsert)
      fail('has no key; find it with "lookup", or cascade with { save: true }');
    if (isSaved || !(isCascadeInsert || isCascadeUpdate)) continue;
    // An object that `beforeBatch` looked up is stored already.
    const isFromFile = fields.has(propertyPath);
    const others = relation.inverseEntityMetadata.columns.filter((column) => !keys.includes(column));
    if (!hasKey || (isFromFile && others.some(isGiven))) needsSave();
  }
}

/** Whether the record holds related objects that only `save` can write. */
export function holdsCascade({ metadata, lookups }: EntityMapping, record: ObjectLiteral): boolean {
  return metadata.relations.some((relation) => {
    const value: unknown = relation.getEntityValue(record);
    if (value === undefined || lookups.some((lookup) => lookup.relation === relation)) return false;
    if (!relation.isWithJoinColumn) return true;
    return (
      typeof value === 'object' && value !== null && (relation.isCascadeInsert || relation.isCascadeUpdate)
    );
  });
}
