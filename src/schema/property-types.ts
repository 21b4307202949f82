import type { ColumnType } from '../convert/codecs';
import { isDate } from '../kinds';
import { designType } from './annotations';
import type { Model } from './blueprint';

/** What a class tells of a property's type; `undefined` if nothing. */
export type PropertyType = ColumnType | 'array' | undefined;

const DESIGN_TYPES = new Map<unknown, PropertyType>([
  [String, 'string'],
  [Number, 'number'],
  [Boolean, 'boolean'],
  [BigInt, 'bigint'],
  [Date, 'date'],
  [Array, 'array'],
]);

/** Tells each property's type from `design:type` or, at the price of one spare instance, from its initialiser. */
export function propertyTypes(
  model: Model | undefined,
  create: (() => object) | undefined,
): (property: string) => PropertyType {
  let sample: object | undefined;
  return (property) => {
    if (!model) return undefined;
    const designed = DESIGN_TYPES.get(designType(model, property));
    if (designed) return designed;
    // The constructor may need the arguments that only `create` gives it.
    sample ??= attempt(() => new (model as new () => object)()) ?? attempt(create) ?? {};
    const instance = sample;
    return typeOfValue(attempt(() => Reflect.get(instance, property) as unknown));
  };
}

function typeOfValue(value: unknown): PropertyType {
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
