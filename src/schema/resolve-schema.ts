import { checkOptions } from '../check-options';
import { SchemaError } from '../errors';
import { didYouMean } from '../nearest-name';
import { messageOf, shown } from '../printable';
import { type Annotated, ownAnnotations } from './annotations';
import {
  type Blueprint,
  blueprintKey,
  type ColumnDeclaration,
  type Declaration,
  type Field,
  labelOf,
  type Model,
  type NestedDeclaration,
} from './blueprint';
import {
  CHILDREN_RULES,
  type ChildrenOptions,
  COLUMN_RULES,
  NESTED_RULES,
  type NestedOptions,
} from './column-options';
import { checkSource } from './sources';

const DECORATOR_NAMES = { column: '@Column', virtual: '@Virtual', nested: '@Nested' };

/** The ancestor of every schema. */
export const EMPTY_BLUEPRINT: Blueprint = { model: undefined, fields: [], nextPosition: 0 };

/** The blueprint of a class or of a schema, which may have no fields. `owner` starts the message otherwise. */
export function blueprintOf(owner: string, schema: unknown): Blueprint {
  if (typeof schema === 'function' && schema.prototype) return classBlueprint(schema as Model);
  const blueprint = (schema as { [blueprintKey]?: Blueprint } | null | undefined)?.[blueprintKey];
  if (blueprint) return blueprint;
  throw new SchemaError(`${owner}: expected a class or the result of defineSchema(), got ${shown(schema)}`);
}

/** The blueprint of a nested field's model. */
export function nestedBlueprint(parent: Blueprint, field: Field<NestedDeclaration>): Blueprint {
  const label = labelOf(parent.model, field.property);
  let target: unknown;
  try {
    target = field.target();
  } catch (cause) {
    throw new SchemaError(
      `${label}: ${decoratorOf(field)} takes a function such as () => Address (${messageOf(cause)})`,
      {
        cause,
      },
    );
  }
  return blueprintOf(label, target);
}

/** The blueprint of a schema that is about to be used, checked as a whole with all that it nests. */
export function resolveSchema(owner: string, schema: unknown): Blueprint {
  const blueprint = blueprintOf(owner, schema);
  checkTree(blueprint, []);
  return blueprint;
}

/** Checks a blueprint under the `path` of models that nest it, and gives the positions that it reads. */
function checkTree(blueprint: Blueprint, path: readonly { blueprint: Blueprint; label: string }[]): number[] {
  const { model, fields } = blueprint;
  const labels = path.map(({ label }) => label);
  if (path.some((step) => step.blueprint === blueprint)) {
    throw new SchemaError(`${labels.join(' → ')}: these nested models form a cycle`);
  }
  if (fields.length === 0) {
    const advice = model
      ? "use the @Column of conformist-ts, which is not TypeORM's; Nest's OmitType, PickType and PartialType keep no columns"
      : 'give it a column()';
    throw new SchemaError(
      [...labels.slice(-1), `${model?.name || 'the schema'} has no columns; ${advice}`].join(': '),
    );
  }
  return fields.flatMap((field) => {
    const label = labelOf(model, field.property);
    if (
      (field.kind !== 'virtual' || field.steps.length > 0 || field.isRest) &&
      isReadOnly(model, field.property)
    ) {
      throw new SchemaError(
        `${label}: a getter without a setter cannot be assigned; it takes @Virtual() alone`,
      );
    }
    if (field.kind === 'virtual') return [];
    if (field.kind === 'column') return field.sources.filter((source) => typeof source === 'number');
    if (field.isChildren) checkChildren(blueprint, field, path.length > 0);
    const positions = checkTree(nestedBlueprint(blueprint, field), [...path, { blueprint, label }]).map(
      (position) => (position < 0 ? position : position + (field.options.offset ?? 0)),
    );
    if (positions.some((position) => position >= 0 && position < implicitCount(blueprint))) {
      throw new SchemaError(
        `${label}: its cells are also those of implicit columns; give it an offset past them`,
      );
    }
    return positions;
  });
}

function checkChildren(
  { model, fields }: Blueprint,
  field: Field<NestedDeclaration>,
  isNested: boolean,
): void {
  const fail = (message: string): never => {
    throw new SchemaError(`${labelOf(model, field.property)}: ${message}`);
  };
  if (isNested) fail('only the top model can have children');
  if (fields.some((other) => other !== field && other.kind === 'nested' && other.isChildren))
    fail('a model has at most one list of children');
  const columns = fields.flatMap(({ kind, property }) => (kind === 'column' ? property : []));
  for (const by of [
    field.options.by ?? fail('"by" must name the property that the rows of one record share'),
  ].flat())
    if (!columns.includes(by))
      fail(`"by" names ${shown(by)}, which is not a column of this model${didYouMean(by, columns)}`);
}

/** How many leading positions the implicit columns take. */
function implicitCount({ fields, nextPosition }: Blueprint): number {
  return fields.some((field) => field.isImplicit) ? nextPosition : 0;
}

function isReadOnly(model: Model | undefined, property: string): boolean {
  for (
    let owner = model?.prototype as object | null;
    owner;
    owner = Object.getPrototypeOf(owner) as object | null
  ) {
    const descriptor = Object.getOwnPropertyDescriptor(owner, property);
    if (descriptor) return descriptor.get !== undefined && descriptor.set === undefined;
  }
  return false;
}

const blueprints = new WeakMap<Model, Blueprint>();

/** What the decorators of a class and its ancestors declare. It has no fields if there are none. */
export function classBlueprint(model: Model): Blueprint {
  let blueprint = blueprints.get(model);
  if (!blueprint) {
    const ancestor = Object.getPrototypeOf(model) as Model;
    const parent = ancestor.prototype ? classBlueprint(ancestor) : EMPTY_BLUEPRINT;
    const fields = ownAnnotations(model).map((member) =>
      fieldOf(member, parent, labelOf(model, member.property)),
    );
    blueprint = extendBlueprint(parent, model, fields);
    blueprints.set(model, blueprint);
  }
  return blueprint;
}

function fieldOf(
  { property, annotations, isPublicField }: Annotated,
  parent: Blueprint,
  label: string,
): Field {
  if (!isPublicField) {
    throw new SchemaError(`${label}: only a public instance property with a name can be a column`);
  }
  const steps = annotations.flatMap((each) => (each.kind === 'preprocess' ? [each.step] : []));
  if (steps.some((step) => typeof step !== 'function'))
    throw new SchemaError(`${label}: @Preprocess takes a function`);
  const [declaration, second] = annotations.filter((each) => each.kind !== 'preprocess');
  if (second) {
    const names = `${decoratorOf(declaration)} and ${decoratorOf(second)}`;
    throw new SchemaError(`${label}: ${names} cannot stand on one property`);
  }
  if (declaration) {
    const first = declaration.kind === 'column' ? declaration.options.preprocess : undefined;
    return { ...declaration, property, steps: first ? [first, ...steps] : steps, isDecorated: true };
  }
  const inherited = parent.fields.find((field) => field.property === property);
  if (!inherited)
    throw new SchemaError(`${label}: @Preprocess needs a @Column or a @Virtual, its own or inherited`);
  return { ...inherited, steps };
}

function decoratorOf(declaration: Declaration): string {
  if (declaration.kind === 'nested' && declaration.isChildren) return '@Children';
  return declaration.kind === 'virtual' && declaration.isRest ? '@Rest' : DECORATOR_NAMES[declaration.kind];
}

/** A child of `parent`, as in Ruby: new fields follow the inherited ones, and a field that is declared again keeps its place. */
export function extendBlueprint(
  parent: Blueprint,
  model: Model | undefined,
  added: readonly Field[],
): Blueprint {
  const fields = new Map(parent.fields.map((field) => [field.property, field]));
  let { nextPosition } = parent;
  for (const field of added) {
    checkField(field, labelOf(model, field.property));
    const replaced = fields.get(field.property);
    if (field.kind === 'column' && field.sources.length === 0) {
      const sources =
        replaced?.kind === 'column' && replaced.isImplicit ? replaced.sources : [nextPosition++];
      fields.set(field.property, { ...field, sources, isImplicit: true });
    } else {
      fields.set(field.property, field);
    }
  }
  const blueprint = { model, fields: [...fields.values()], nextPosition };
  checkPositions(blueprint);
  return blueprint;
}

function checkField(field: Field, label: string): void {
  if (field.property === '__proto__') throw new SchemaError(`${label}: a property cannot have this name`);
  if (field.kind === 'column') checkColumn(field, label);
  if (field.kind !== 'nested') return;
  if (field.isChildren) checkOptions(label, field.options as ChildrenOptions, CHILDREN_RULES);
  else checkOptions<NestedOptions>(label, field.options, NESTED_RULES);
  if (field.steps.length > 0)
    throw new SchemaError(`${label}: @Preprocess does not go with ${decoratorOf(field)}`);
}

function checkColumn({ sources, options }: ColumnDeclaration, label: string): void {
  for (const source of sources) checkSource(source, label);
  checkOptions(label, options, COLUMN_RULES);
  if (options.array && options.join !== undefined) {
    throw new SchemaError(`${label}: "array" keeps the cells apart, so it does not go with "join"`);
  }
  if (options.array && options.split !== undefined && sources.length > 1) {
    throw new SchemaError(`${label}: "array" keeps several cells and "split" cuts one; choose one of them`);
  }
}

function checkPositions({ model, fields }: Blueprint): void {
  const implicit = fields.find((field) => field.isImplicit);
  const explicit = fields.find((field) => field.kind === 'column' && !field.isImplicit);
  if (!implicit || !explicit) return;
  throw new SchemaError(
    `${labelOf(model, implicit.property)} has an implicit position and ${labelOf(model, explicit.property)} ` +
      'names its source; implicit positions are all or nothing',
  );
}
