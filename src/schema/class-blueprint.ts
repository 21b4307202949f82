import { SchemaError } from '../errors';
import { type Annotated, ownAnnotations } from './annotations';
import { type Blueprint, type Declaration, type Field, labelOf, type Model } from './blueprint';
import { EMPTY_BLUEPRINT, extendBlueprint } from './extend-blueprint';

const DECORATOR_NAMES = { column: '@Column', virtual: '@Virtual', nested: '@Nested' };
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

function fieldOf({ property, annotations, fault }: Annotated, parent: Blueprint, label: string): Field {
  if (fault) throw new SchemaError(`${label}: ${fault}`);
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
  return declaration.kind === 'virtual' && declaration.isRest ? '@Rest' : DECORATOR_NAMES[declaration.kind];
}
