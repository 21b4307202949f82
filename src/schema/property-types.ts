import type { ColumnType } from '../convert/column-types';
import { isDate } from '../type-guards';
import { designType } from './annotations';
import type { Model } from './blueprint';

/** A property's type, as far as its class shows it. */
export type PropertyType = ColumnType | 'array' | undefined;

const DESIGN_TYPES = new Map<unknown, PropertyType>([
  [String, 'string'],
  [Number, 'number'],
  [Boolean, 'boolean'],
  [BigInt, 'bigint'],
  [Date, 'date'],
  [Array, 'array'],
]);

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
