import type { EntityMetadata, ObjectLiteral } from 'typeorm';
import { checkOptions, is, type OptionRules } from '../../check-options';
import type { ColumnType } from '../../convert/column-types';
import { SchemaError } from '../../errors';
import { nearestName } from '../../nearest-name';
import { shown } from '../../printable';
import type { ImportOptions, LookupOptions } from '../import-options';
import type { Relation } from './related-value';
import type { TableColumn } from './table-column';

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
}

const LOOKUP_RULES: OptionRules<LookupOptions> = {
  by: is.filledText,
  where: [
    'an object of conditions',
    (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
  ],
  create: is.boolean,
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
export function lookupsOf(metadata: EntityMetadata, { lookup = {} }: ImportOptions): Lookup[] {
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
    const { where, create = false } = options;
    if (where) checkConditions(owner, where);
    const isToMany = relation.isManyToMany || relation.isOneToMany;
    return { path, relation, isToMany, by, type: typeOf(by), where, create };
  });
}

function named<Item extends { propertyPath: string }>(
  items: Item[],
  path: string,
  start: string,
  kind: string,
): Item {
  const paths = items.map(({ propertyPath }) => propertyPath);
  if (paths.includes(path)) return items[paths.indexOf(path)];
  const nearest = nearestName(path, paths);
  const hint = nearest === undefined ? '' : `; did you mean "${nearest}"?`;
  throw new SchemaError(`${start} ${shown(path)}, which is not ${kind}${hint}`);
}

/** TypeORM 0.3 passes over such a condition, which would search the rows of every tenant. */
function checkConditions(owner: string, where: ObjectLiteral): void {
  for (const [name, value] of Object.entries<unknown>(where)) {
    if (value === undefined || value === null)
      throw new SchemaError(`${owner}: "where" has ${value} for ${shown(name)}; give a value, or IsNull()`);
    if (isPlainObject(value)) checkConditions(owner, value);
  }
}

/** Whether a condition holds further conditions. */
export function isPlainObject(value: unknown): value is ObjectLiteral {
  return typeof value === 'object' && value !== null && value.constructor?.name === 'Object';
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
  const name = entityMetadata.connection.driver.normalizeType(column);
  return TYPES.find(([pattern]) => pattern.test(name))?.[1] ?? 'string';
}
