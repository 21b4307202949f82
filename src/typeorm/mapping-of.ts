import type { ObjectLiteral, Repository } from 'typeorm';
import { checkOptions } from '../check-options';
import { SchemaError } from '../errors';
import { planOf } from '../plan/plan-of';
import { shown } from '../printable';
import { resolveSchema } from '../schema/resolve-schema';
import { checkMapping } from './entity/check-mapping';
import { entityBlueprint } from './entity/entity-blueprint';
import { EntityMapping } from './entity/entity-mapping';
import { isOptional } from './entity/is-optional';
import { lookupsOf } from './entity/lookups';
import { IMPORT_RULES, type ImportOptions } from './import-options';
import { checkDestination, type Destination, pathOf } from '../write/destination';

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
  const plan = planOf(entityBlueprint(blueprint, lookups), options, (path) => isOptional(entity, path));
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
