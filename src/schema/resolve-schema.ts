import { SchemaError } from '../errors';
import { messageOf, shown } from '../printable';
import {
  type Blueprint,
  blueprintKey,
  type Field,
  labelOf,
  type Model,
  type NestedDeclaration,
} from './blueprint';
import { classBlueprint } from './class-blueprint';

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
    throw new SchemaError(`${label}: @Nested takes a function such as () => Address (${messageOf(cause)})`, {
      cause,
    });
  }
  return blueprintOf(label, target);
}

/** The blueprint of a schema that is about to be used, checked as a whole with all that it nests. */
export function resolveSchema(owner: string, schema: unknown): Blueprint {
  const blueprint = blueprintOf(owner, schema);
  checkTree(blueprint, []);
  return blueprint;
}

/** Checks a blueprint, and gives the positions that it reads. */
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
