import type { EntityMetadata, ObjectLiteral, Repository } from 'typeorm';
import { checkOptions, pickOptions } from '../../check-options';
import { SchemaError } from '../../errors';
import { childrenOf, type PlannedNested } from '../../plan/plan';
import { planOf } from '../../plan/plan-of';
import { shown } from '../../printable';
import { rejectsTargetOf } from '../../rejects/rejects-file';
import type { Blueprint } from '../../schema/blueprint';
import { resolveSchema } from '../../schema/resolve-schema';
import { IMPORT_RULES, type ImportOptions } from '../import-options';
import { checkMapping, checkSync } from './checks';
import { fillsItself, notDeletedSql, type Relation } from './columns';
import { columnsAt } from './keys';
import { linkTableOf, type Lookup, lookupsOf, withLookupTypes } from './lookups';
import { type ChildMapping, EntityMapping } from './mapping';

/** Checks all that can be checked without rows or a connection. `owner` starts the messages. */
export function mappingOf(
  owner: string,
  repository: Repository<ObjectLiteral>,
  options: ImportOptions,
): EntityMapping {
  if (!(repository as Partial<typeof repository> | undefined)?.manager || !repository.target) {
    throw new SchemaError(`${owner}: expected a TypeORM repository, got ${shown(repository)}`);
  }
  checkOptions(owner, options, IMPORT_RULES);
  if (options.rejects !== undefined) rejectsTargetOf(`${owner}: option "rejects"`, options.rejects);
  const { metadata } = repository;
  if (options.schema === undefined && typeof metadata.target !== 'function') {
    throw new SchemaError(`${owner}: ${metadata.name} has no class to take the columns from; give a schema`);
  }
  const blueprint = resolveSchema(owner, options.schema ?? metadata.target);
  // A schema may make a child entity for a repository of its parent.
  const entity = metadata.childEntityMetadatas.find((child) => child.target === blueprint.model) ?? metadata;
  const relation = childRelationOf(entity, blueprint);
  const prefix = relation && `${relation.propertyPath}.`;
  const [own, ofChildren] = splitOptions(options, prefix);
  const lookups = lookupsOf(entity, own, options.scope);
  const childLookups = relation ? lookupsOf(relation.inverseEntityMetadata, ofChildren, options.scope) : [];
  const typed = [...lookups, ...childLookups.map(({ path, type }) => ({ path: prefix + path, type }))];
  const plan = planOf(withLookupTypes(blueprint, typed), options, (path) =>
    relation && path.startsWith(`${prefix}`)
      ? isOptional(relation.inverseEntityMetadata, path.slice(prefix?.length))
      : Object.hasOwn(options.scope ?? {}, path) || isOptional(entity, path),
  );
  const field = childrenOf(plan);
  const children = relation && field && childMappingOf(relation, field, childLookups, ofChildren);
  const mapping = new EntityMapping(entity, { ...plan, blueprint }, lookups, own, { children });
  checkMapping(mapping, own);
  checkSync(mapping, own);
  return mapping;
}

function childRelationOf(metadata: EntityMetadata, { fields }: Blueprint): Relation | undefined {
  const field = fields.find((each) => each.kind === 'nested' && each.isChildren);
  if (!field) return undefined;
  const relation = metadata.findRelationWithPropertyPath(field.property);
  if (relation?.isOneToMany) return relation;
  throw new SchemaError(
    `${metadata.name}.${field.property}: children need a @OneToMany relation of that name`,
  );
}

/** The options for the parent and those for its children, whose entries in `upsertBy` and `lookup` start with `prefix`. */
function splitOptions(options: ImportOptions, prefix: string | undefined): [ImportOptions, ImportOptions] {
  if (prefix === undefined) return [options, {}];
  const { upsertBy, lookup = {} } = options;
  const isOwn = (path: string): boolean => !path.startsWith(prefix);
  const childKey = upsertBy?.filter((path) => !isOwn(path)).map((path) => path.slice(prefix.length)) ?? [];
  if (upsertBy?.length === childKey.length)
    throw new SchemaError('importRows: upsertBy needs the key of the parent too');
  const entries = Object.entries(lookup);
  const own = {
    ...options,
    upsertBy: upsertBy?.filter(isOwn),
    lookup: Object.fromEntries(entries.filter(([path]) => isOwn(path))),
  };
  const ofChildren: ImportOptions = {
    // `beforeBatch` runs only on the parents, but may fill columns of their children.
    ...pickOptions(options, ['timeZone', 'nullValues', 'strict', 'allowMissing', 'signal', 'beforeBatch']),
    lookup: Object.fromEntries(
      entries.flatMap(([path, given]) => (isOwn(path) ? [] : [[path.slice(prefix.length), given]])),
    ),

    ...(childKey.length > 0 && {
      upsertBy: childKey,
      blanks: options.blanks,
      restore: true,
      repeatedKeys: 'last',
    }),
  };
  return [own, ofChildren];
}

function childMappingOf(
  relation: Relation,
  field: PlannedNested,
  lookups: Lookup[],
  options: ImportOptions,
): ChildMapping {
  const metadata = relation.inverseEntityMetadata;
  const foreignKey = linkTableOf(relation).own;

  const childKey = options.upsertBy && {
    columns: [
      ...new Set([
        ...foreignKey,
        ...options.upsertBy.flatMap((path) => columnsAt(metadata, path, 'upsertBy')),
      ]),
    ],
    where: notDeletedSql(metadata),
  };
  const mapping = new EntityMapping(metadata, field.plan, lookups, options, {
    prefix: `${field.path}.`,
    childKey,
  });
  checkMapping(mapping, options);
  return { field, relation, foreignKey, mapping, options };
}

/** Whether the table takes a blank for a property: as NULL, as a default, or as no links. */
function isOptional(metadata: EntityMetadata, path: string): boolean {
  const relation = metadata.findRelationWithPropertyPath(path);
  if (relation && !relation.isWithJoinColumn) return true;
  const columns =
    relation?.joinColumns ??
    metadata.columns.filter(
      ({ propertyPath }) => propertyPath === path || propertyPath.startsWith(`${path}.`),
    );
  return columns.length > 0 && columns.every((column) => column.isNullable || fillsItself(column));
}
