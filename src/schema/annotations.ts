import 'reflect-metadata';
import type { ColumnType } from '../convert/column-types';
import { SchemaError } from '../errors';
import { isDate } from '../type-guards';
import type { Declaration, Model, Step } from './blueprint';

// Standard decorators get a metadata object only if this symbol exists. Where it does not, esbuild uses the registered symbol.
const METADATA = ((Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata'));
const ANNOTATIONS = Symbol('conformist:annotations');

const DESIGN_TYPES = new Map<unknown, PropertyType>([
  [String, 'string'],
  [Number, 'number'],
  [Boolean, 'boolean'],
  [BigInt, 'bigint'],
  [Date, 'date'],
  [Array, 'array'],
]);

/** What one decorator says. */
export type Annotation = Declaration | { readonly kind: 'preprocess'; readonly step: Step };

/** The decorators of one property of one class, from top to bottom. */
export interface Annotated {
  readonly property: string;
  readonly annotations: Annotation[];
  /** Any other member is refused later, when the class has its name. */
  readonly isPublicField: boolean;
}

/** Records an annotation from a legacy or a standard decorator call, on the class that owns it. */
export function annotate(target: unknown, keyOrContext: unknown, annotation: Annotation): void {
  const { owner, name, isField } = memberOf(target, keyOrContext);
  const members = membersOn(owner);
  Reflect.defineMetadata(ANNOTATIONS, members, owner);
  const property = String(name);
  const isPublicField = isField && typeof name === 'string';
  const member = members.get(property) ?? { property, annotations: [], isPublicField };
  members.set(property, member);
  // Decorators are applied from the bottom up.
  member.annotations.unshift(annotation);
}

/** The decorated properties of a class, without its ancestors'. */
export function ownAnnotations(model: Model): Annotated[] {
  const metadata = Object.getOwnPropertyDescriptor(model, METADATA)?.value as object | undefined;
  return [model.prototype as object, model, metadata].flatMap((owner) =>
    owner ? [...membersOn(owner).values()] : [],
  );
}

/** The constructor that the compiler recorded as a property's type, if it recorded one. */
function designType(model: Model, property: string): unknown {
  return Reflect.getMetadata('design:type', model.prototype as object, property);
}

function membersOn(owner: object): Map<string, Annotated> {
  return (
    (Reflect.getOwnMetadata(ANNOTATIONS, owner) as Map<string, Annotated> | undefined) ??
    new Map<string, Annotated>()
  );
}

function memberOf(
  target: unknown,
  keyOrContext: unknown,
): { owner: object; name: unknown; isField: boolean } {
  if (typeof keyOrContext !== 'object') {
    const isMethod =
      typeof Object.getOwnPropertyDescriptor(target, keyOrContext as string)?.value === 'function';
    return { owner: target as object, name: keyOrContext, isField: typeof target === 'object' && !isMethod };
  }
  const context = keyOrContext as ClassMemberDecoratorContext;
  if (!context.metadata) {
    throw new SchemaError(
      `${String(context.name)}: standard decorators need metadata, from TypeScript 5.2 on`,
    );
  }
  const isField = !context.static && !context.private && context.kind !== 'method';
  return { owner: context.metadata, name: context.name, isField };
}

/** A property's type, as far as its class shows it. */
export type PropertyType = ColumnType | 'array' | undefined;

/** Finds the types of a class's properties, from `design:type` or from the initial values of one extra instance. */
export class PropertyTypes {
  private sample: object | undefined;

  constructor(
    private readonly model: Model | undefined,
    private readonly create: (() => object) | undefined,
  ) {}

  /** The property's type. */
  typeOf(property: string): PropertyType {
    return DESIGN_TYPES.get(this.designed(property)) ?? typeOfValue(this.initialValue(property));
  }

  /** What the compiler recorded: one type, which lacks `null`; `Object`, as for a union; or nothing. */
  recordOf(property: string): 'exact' | 'open' | 'nothing' {
    const designed = this.designed(property);
    return designed === undefined ? 'nothing' : designed === Object ? 'open' : 'exact';
  }

  /** The property's value in a new instance. */
  initialValue(property: string): unknown {
    if (!this.model) return undefined;
    // The constructor may need the arguments that only `create` gives it.
    const sample = (this.sample ??=
      attempt(() => new (this.model as new () => object)()) ?? attempt(this.create) ?? {});
    return attempt(() => Reflect.get(sample, property) as unknown);
  }

  private designed(property: string): unknown {
    return this.model && designType(this.model, property);
  }
}

/** The type that a property with this value has. */
export function typeOfValue(value: unknown): PropertyType {
  if (Array.isArray(value)) return 'array';
  if (isDate(value)) return 'date';
  const kind = typeof value;
  return kind === 'string' || kind === 'number' || kind === 'boolean' || kind === 'bigint' ? kind : undefined;
}

function attempt<Result>(action: (() => Result) | undefined): Result | undefined {
  try {
    return action?.();
  } catch {
    return undefined;
  }
}
