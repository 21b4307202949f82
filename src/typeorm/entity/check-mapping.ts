import { SchemaError } from '../../errors';
import { looseName } from '../../table/header-row';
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

  if (options.restore !== undefined && !options.upsertBy && !isSaved)
    throw new SchemaError(`${name}: "restore" is for upserts, so give upsertBy too`);
  const unread = mapping.lookups.find(
    ({ path }) => (mapping.fields.get(path)?.kind ?? 'nested') === 'nested',
  );
  if (unread && !options.beforeBatch)
    throw new SchemaError(`${name}: lookup names "${unread.path}", and the schema has no column for it`);

  // From here on, code that this cannot see may still fill or read the properties.
  if (options.beforeBatch || hooks.hasBeforeInsert || hooks.hasOthers) return;
  const unmapped = metadata.columns.filter((column) => !mapping.fieldOf(column));
  if (unmapped.length === metadata.columns.length) {
    throw new SchemaError(`${name}: no property of the schema is a column of this entity`);
  }
  const missingKey = options.upsertBy && upsertKey!.columns.every((column) => unmapped.includes(column));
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

/** A schema may hold more than the entity does, but a stray property that is one slip from a column is a typo. */
function checkSpelling({ metadata, plan }: EntityMapping, unmappedPaths: string[]): void {
  if (plan.blueprint.model || plan.fields.some(({ kind }) => kind === 'virtual')) return;
  for (const { property } of plan.fields) {
    if (Object.hasOwn(metadata.propertiesMap, property)) continue;
    const meant = unmappedPaths.find((path) => isOneSlipApart(looseName(path), looseName(property)));
    if (meant)
      throw new SchemaError(`${metadata.name} has no column "${property}"; did you mean "${meant}"?`);
  }
}

/** Whether names are the same but for one letter that is missing, or two that are swapped. */
function isOneSlipApart(one: string, other: string): boolean {
  const at = [...one].findIndex((letter, index) => letter !== other[index]);
  const [rest, otherRest] = [one, other].map((name) => name.slice(at < 0 ? one.length : at));
  const swapped = rest.charAt(1) + rest.charAt(0) + rest.slice(2);
  return rest.slice(1) === otherRest || otherRest.slice(1) === rest || swapped === otherRest;
}
