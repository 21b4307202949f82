import type { EntityMetadata, ObjectLiteral, Repository } from 'typeorm';
import { checkOptions } from '../../check-options';
import { SchemaError } from '../../errors';
import { planOf } from '../../plan/plan-of';
import { shown } from '../../printable';
import { resolveSchema } from '../../schema/resolve-schema';
import { checkDestination, type Destination, pathOf } from '../../write/destination';
import { IMPORT_RULES, type ImportOptions } from '../import-options';
import { checkMapping } from './checks';
import { fillsItself } from './columns';
import { lookupsOf, withLookupTypes } from './lookups';
import { EntityMapping } from './mapping';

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
  if (options.rejects !== undefined) checkRejects(`${owner}: option "rejects"`, options.rejects);
  const { metadata } = repository;
  if (options.schema === undefined && typeof metadata.target !== 'function') {
    throw new SchemaError(`${owner}: ${metadata.name} has no class to take the columns from; give a schema`);
  }
  const blueprint = resolveSchema(owner, options.schema ?? metadata.target);
  // A schema may make a child entity for a repository of its parent.
  const entity = metadata.childEntityMetadatas.find((child) => child.target === blueprint.model) ?? metadata;
  const lookups = lookupsOf(entity, options);
  const plan = planOf(withLookupTypes(blueprint, lookups), options, (path) => isOptional(entity, path));
  const mapping = new EntityMapping(entity, { ...plan, blueprint }, lookups, options);
  checkMapping(mapping, options);
  return mapping;
}

function checkRejects(owner: string, rejects: Destination): void {
  checkDestination(owner, rejects);
  if (/\.(?:xls[xmb]?|ods|gz)$/i.test(pathOf(rejects) ?? '')) {
    throw new SchemaError(`${owner}: bad rows are written as CSV, so end the path in .csv`);
  }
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
