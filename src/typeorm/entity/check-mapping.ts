import { SchemaError } from '../../errors';
import { nearestName } from '../../nearest-name';
import type { ImportOptions } from '../import-options';
import type { EntityMapping } from './entity-mapping';

/** Throws a `SchemaError` where a schema and an entity would lose data together without a word. */
export function checkMapping(mapping: EntityMapping, options: ImportOptions): void {
  const { metadata, upsertKey, isSaved, hooks } = mapping;
  const { name, treeType, discriminatorColumn, childEntityMetadatas } = metadata;
  if (treeType && !isSaved) throw new SchemaError(`${name} is a tree, which needs { save: true }`);
  if (
    discriminatorColumn &&
    childEntityMetadatas.length > 0 &&
    mapping.fieldOf(discriminatorColumn) &&
    !isSaved
  ) {
    throw new SchemaError(`${name}: rows of several child entities need { save: true }`);
  }

  // From here on, code that this cannot see may still fill or read the properties.
  if (options.beforeBatch || hooks.hasBeforeInsert || hooks.hasOthers) return;
  const unmapped = metadata.columns.filter((column) => !mapping.fieldOf(column));
  if (unmapped.length === metadata.columns.length) {
    throw new SchemaError(`${name}: no property of the schema is a column of this entity`);
  }
  const missingKey = upsertKey?.columns.every((column) => unmapped.includes(column));
  if (missingKey && !options.create) {
    throw new SchemaError(
      `${name}: the schema gives no value for upsertBy (${options.upsertBy!.join(', ')})`,
    );
  }
  const relationId = metadata.relationIds.find(({ propertyName }) => mapping.fields.has(propertyName));
  if (relationId && !metadata.findColumnWithPropertyName(relationId.propertyName)) {
    throw new SchemaError(
      `${name}.${relationId.propertyName}: TypeORM only reads a @RelationId; declare the join column with its @Column`,
    );
  }
  checkSpelling(
    mapping,
    unmapped.filter((column) => !column.isGenerated).map((column) => column.propertyPath),
  );
}

/** A schema may hold more than the entity does, but a stray property that looks like a column is a slip. */
function checkSpelling({ metadata, plan }: EntityMapping, unmappedPaths: string[]): void {
  if (plan.blueprint.model) return;
  for (const { property } of plan.fields) {
    if (Object.hasOwn(metadata.propertiesMap, property)) continue;
    const alike = unmappedPaths.filter((path) => Math.abs(path.length - property.length) <= 1);
    const nearest = nearestName(property, alike);
    if (nearest !== undefined && nearest[0].toLowerCase() === property[0].toLowerCase()) {
      throw new SchemaError(`${metadata.name} has no column "${property}"; did you mean "${nearest}"?`);
    }
  }
}
