// The `lookup` option, checked against an entity.

import { isDeepStrictEqual } from 'node:util';
import type { EntityMetadata, ObjectLiteral } from 'typeorm';
import { checkOptions, is, type OptionRules } from '../../check-options';
import type { ColumnType } from '../../convert/column-types';
import { SchemaError } from '../../errors';
import { didYouMean } from '../../nearest-name';
import { shown } from '../../printable';
import { PropertyTypes } from '../../schema/annotations';
import { type Blueprint, blueprintKey, type Field } from '../../schema/blueprint';
import { nestedBlueprint } from '../../schema/resolve-schema';
import { isPlainObject } from '../../type-guards';
import type { ImportOptions, LookupOptions } from '../import-options';
import { referencedBy, type Relation, type TableColumn, typeNameOf } from './columns';

/** One entry of the `lookup` option. The value of `by` in a related row is called its name. */
export interface Lookup {
  readonly path: string;
  readonly relation: Relation;
  readonly isToMany: boolean;
  readonly by: TableColumn;
  /** What a cell is converted to. */
  readonly type: ColumnType;
  readonly where: ObjectLiteral | undefined;
  readonly create: boolean;
  readonly ignoreCase: boolean;
  /** The related rows are in the table that is imported into, as an employee's manager is. */
  readonly isOwnTable: boolean;
  /** The related table has the properties of the import's scope, and `where` does not hold the search to it. */
  readonly leavesScope: boolean;
}

/** Where a to-many relation keeps its links: in a junction table, or in the related rows. */
export interface LinkTable {
  readonly metadata: EntityMetadata;
  /** The columns that refer to the imported row. */
  readonly own: readonly TableColumn[];
  /** The columns that identify the related row, and that row's columns whose values they hold. */
  readonly related: readonly TableColumn[];
  readonly relatedKey: readonly TableColumn[];
}

const LOOKUP_RULES: OptionRules<LookupOptions> = {
  by: is.filledText,
  where: [
    'an object of conditions',
    (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
  ],
  create: is.boolean,
  ignoreCase: is.boolean,
};

const TYPES: [RegExp, ColumnType][] = [
  [/^(?:bigint|int8|unsigned big int)$/, 'bigint'],
  [/^(?:(?:tiny|small|medium)?int(?:eger|\d)?|year)$/, 'integer'],
  [/^(?:dec|numeric|fixed)/, 'decimal'],
  [/^(?:float|double|real|number)/, 'number'],
  [/^date$/, 'isoDate'],
  [/^(?:datetime|timestamp)/, 'date'],
];

/** Checks the `lookup` option against an entity. */
export function lookupsOf(
  metadata: EntityMetadata,
  { lookup = {} }: Pick<ImportOptions, 'lookup'>,
  scope: ImportOptions['scope'] = {},
): Lookup[] {
  return Object.entries(lookup).flatMap(([path, given]) => {
    if (given === undefined) return [];
    const owner = `${metadata.name}: lookup of ${shown(path)}`;
    const options = typeof given === 'string' ? { by: given } : given;
    checkOptions(owner, options, LOOKUP_RULES);
    const relation = named(metadata.relations, path, `${metadata.name}: lookup names`, 'a relation');
    if (relation.isOneToOneNotOwner) throw new SchemaError(`${owner}: the @JoinColumn must be on this side`);
    if (options.by === undefined)
      throw new SchemaError(`${owner}: "by" must name the property that the cell holds`);
    const related = relation.inverseEntityMetadata;
    const candidates = related.columns.filter((column) => !column.isVirtual && !column.isVirtualProperty);
    const by = named(candidates, options.by, `${owner} is by`, `a column of ${related.name}`);
    const { where, create = false, ignoreCase = false } = options;
    if (ignoreCase && typeOf(by) !== 'string') throw new SchemaError(`${owner}: "ignoreCase" is for text`);
    if (where) checkConditions(owner, where);
    const isToMany = relation.isManyToMany || relation.isOneToMany;
    const isOwnTable = related.tablePath === metadata.tablePath;
    const shared = Object.entries(scope).filter(
      ([name]) => related.findColumnsWithPropertyPath(name).length > 0,
    );
    const leavesScope = !staysInScope(where, Object.fromEntries(shared));
    return {
      path,
      relation,
      isToMany,
      by,
      type: typeOf(by),
      where,
      create,
      ignoreCase,
      isOwnTable,
      leavesScope,
    };
  });
}

/** The links of a many-to-many relation, from either side, or of a one-to-many. */
export function linkTableOf(relation: Relation): LinkTable {
  const owner = relation.isOwning ? relation : (relation.inverseRelation as Relation);
  const { joinColumns, inverseJoinColumns, junctionEntityMetadata: junction } = owner;
  if (!junction) {
    const metadata = relation.inverseEntityMetadata;
    const { primaryColumns } = metadata;
    return { metadata, own: joinColumns, related: primaryColumns, relatedKey: primaryColumns };
  }
  const [own, related] = relation.isOwning
    ? [joinColumns, inverseJoinColumns]
    : [inverseJoinColumns, joinColumns];
  return { metadata: junction, own, related, relatedKey: related.map(referencedBy) };
}

function named<Item extends { propertyPath: string }>(
  items: Item[],
  path: string,
  start: string,
  kind: string,
): Item {
  const item = items.find(({ propertyPath }) => propertyPath === path);
  if (item) return item;
  throw new SchemaError(
    `${start} ${shown(path)}, which is not ${kind}${didYouMean(
      path,
      items.map(({ propertyPath }) => propertyPath),
    )}`,
  );
}

/** TypeORM 0.3 passes over such a condition, which would search the rows of every tenant. */
export function checkConditions(owner: string, where: ObjectLiteral): void {
  for (const [name, value] of Object.entries<unknown>(where)) {
    if (value === undefined || value === null)
      throw new SchemaError(`${owner}: "where" has ${value} for ${shown(name)}; give a value, or IsNull()`);
    if (isPlainObject(value)) checkConditions(owner, value);
  }
}

function typeOf(column: TableColumn): ColumnType {
  const { type, transformer, entityMetadata, propertyName } = column;
  if (type === Boolean || type === 'boolean' || type === 'bool') return 'boolean';
  if (transformer) {
    // The cell holds what the property does, which is not what is stored.
    const { prototype = {} } = entityMetadata.target as { prototype?: object };
    const declared: unknown = Reflect.getMetadata('design:type', prototype, propertyName);
    if (declared === String || declared === Number) return declared === String ? 'string' : 'number';
  }
  const name = typeNameOf(column);
  return TYPES.find(([pattern]) => pattern.test(name))?.[1] ?? 'string';
}

/** A blueprint with what the entity says about its columns: the cell of a lookup has the type of the name. */
export function withLookupTypes(
  root: Blueprint,
  lookups: readonly Pick<Lookup, 'path' | 'type'>[],
): Blueprint {
  function derive(blueprint: Blueprint, parentPath: string): Blueprint {
    const types = new PropertyTypes(blueprint.model, undefined);
    const fields = blueprint.fields.map((field): Field => {
      const path = parentPath + field.property;
      if (field.kind === 'virtual') return field;
      if (field.kind === 'nested') {
        const nested = nestedBlueprint(blueprint, field);
        const derived = derive(nested, `${path}.`);
        return derived === nested ? field : { ...field, target: () => ({ [blueprintKey]: derived }) };
      }
      const lookup = lookups.find((each) => each.path === path);
      if (!lookup || field.options.type) return field;
      // A DTO's own type is kept, and its value is converted when it is looked up.
      const isTyped = field.isDecorated && (types.typeOf(field.property) ?? 'array') !== 'array';
      return isTyped ? field : { ...field, options: { ...field.options, type: lookup.type } };
    });
    return fields.every((field, at) => field === blueprint.fields[at]) ? blueprint : { ...blueprint, fields };
  }
  return lookups.length > 0 ? derive(root, '') : root;
}

/** Whether a column of a composite foreign key, such as a tenant, has its value from the schema and not from the lookup. */
export function isSharedJoinColumn(
  relation: Relation,
  column: TableColumn,
  fields: ReadonlyMap<string, unknown>,
): boolean {
  const isOwnProperty = !column.isVirtual && !column.embeddedMetadata;
  return relation.joinColumns.length > 1 && isOwnProperty && fields.has(column.propertyPath);
}

/** What becomes of a member that a one-to-many loses. Other relations have no orphans. */
export function orphanActionOf({ isOneToMany, inverseRelation }: Relation): Relation['orphanedRowAction'] {
  return isOneToMany ? (inverseRelation?.orphanedRowAction ?? 'nullify') : undefined;
}

/** Whether a lookup in the import's own table has the whole scope in its `where`. */
function staysInScope(where: ObjectLiteral = {}, scope: ObjectLiteral): boolean {
  return Object.entries(scope).every(([name, value]) =>
    value === null ? name in where : isDeepStrictEqual(where[name], value),
  );
}
