// Refuses what a schema and an entity would lose together without a word.

import type { ObjectLiteral } from 'typeorm';
import { SchemaError } from '../../errors';
import { looseName } from '../../table/header-row';
import type { ImportOptions } from '../import-options';
import { referencedBy, type TableColumn } from './columns';
import type { EntityMapping } from './mapping';
import { columnValuesOf } from './scope';

/** Throws a `SchemaError` where a schema and an entity would lose data together without a word. */
export function checkMapping(mapping: EntityMapping, options: ImportOptions): void {
  const { metadata, upsertKey, isSaved, listeners } = mapping;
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
  if (options.beforeBatch || listeners !== 'none') return;
  const unmapped = metadata.columns.filter((column) => !mapping.fieldOf(column));
  if (unmapped.length === metadata.columns.length && !mapping.children) {
    throw new SchemaError(`${name}: no property of the schema is a column of this entity`);
  }
  const key = upsertKey?.columns.filter((column) => !mapping.scope.values.has(column)) ?? [];
  const lacksKey = key.length > 0 && key.every((column) => unmapped.includes(column) && !column.asExpression);
  if (options.upsertBy && lacksKey && !options.create) {
    throw new SchemaError(`${name}: the schema gives no value for upsertBy (${options.upsertBy.join(', ')})`);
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

/** Throws a `SchemaError` for options that keep a table in step with a file, and that cannot do so safely. */
export function checkSync(
  { metadata, scope, lookups, upsertKey }: EntityMapping,
  options: ImportOptions,
): void {
  const { upsertBy, onMissing } = options;
  const fail = (message: string): never => {
    throw new SchemaError(`${metadata.name}: ${message}`);
  };
  for (const name of ['blanks', 'onNew', 'repeatedKeys', 'onMissing'] as const)
    if (options[name] && !upsertBy) fail(`"${name}" is for upserts, so give upsertBy too`);
  if (options.maxMissing !== undefined && !onMissing)
    fail('"maxMissing" limits "onMissing", so give that too');
  if (onMissing === 'softDelete' && !metadata.deleteDateColumn)
    fail("onMissing: 'softDelete' needs a @DeleteDateColumn");
  if (onMissing === 'delete' && metadata.treeType)
    fail("onMissing cannot delete from a tree; use 'softDelete' or { set }");
  for (const column of typeof onMissing === 'object'
    ? columnValuesOf(metadata, onMissing.set, 'onMissing').keys()
    : []) {
    if (
      column.isPrimary ||
      !column.isUpdate ||
      scope.values.has(column) ||
      upsertKey?.columns.includes(column)
    )
      fail(
        `onMissing cannot set "${column.propertyPath}", which is a key, part of the scope, or never updated`,
      );
  }
  for (const lookup of lookups) {
    if (lookup.isOwnTable && (lookup.create || lookup.relation.isOneToMany) && lookup.leavesScope)
      fail(
        `the lookup of "${lookup.path}" writes to this table, so its "where" must have the values of the scope`,
      );
  }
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

/** Throws a `SchemaError` if the record holds related objects that its write would skip without a word. */
export function checkRelations(
  { metadata, isSaved, fields, lookups, children }: EntityMapping,
  record: ObjectLiteral,
): void {
  for (const relation of metadata.relations) {
    if (relation === children?.relation || lookups.some((lookup) => lookup.relation === relation)) continue;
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
    const keys = joinColumns.map(referencedBy);
    const isGiven = (column: TableColumn): boolean => (column.getEntityValue(value) ?? null) !== null;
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
