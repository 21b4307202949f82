import { conform } from '../conform/conform';
import { SchemaError } from '../errors';
import type { ConformOptions } from '../plan/conform-options';
import { shown } from '../printable';
import type { Rows } from '../rows/source';
import type { AsyncSequence } from '../sequence/async-sequence';
import type { Sequence } from '../sequence/sequence';
import { type Blueprint, blueprintKey, type Field, labelOf, type Model } from './blueprint';
import { Declared } from './declarations';
import type { CheckLayout, Defined, Definition, LayoutHints, SchemaOf } from './record-types';
import { blueprintOf, EMPTY_BLUEPRINT, extendBlueprint } from './resolve-schema';

/** The result of `defineSchema`. It never changes, so any number of runs can share it. */
export interface Schema<Item> extends SchemaOf<Item> {
  /** The same as `conform(schema, rows, options)`. */
  conform<Context>(rows: Iterable<unknown>, options?: ConformOptions<Item, Context>): Sequence<Item>;
  conform<Context>(
    rows: AsyncIterable<unknown>,
    options?: ConformOptions<Item, Context>,
  ): AsyncSequence<Item>;
}

/** A schema whose records are instances of a class. So are those of its children. */
export interface Layout<Item> extends Schema<Item> {
  /** The class. */
  readonly model: Model<Item>;
}

type Definitions = Record<string, Definition>;

/**
 * Declares a schema without decorators, alone or as the child of another. With a class as the parent, records are
 * instances of it, and keys and types are checked against it.
 *
 * @example
 * const citizen = defineSchema({ name: column(0, 1), age: column(2, { type: 'integer' }) });
 * const child = defineSchema(citizen, { category: virtual(() => 'Child') });
 * const fcc = defineSchema(Transmitter, { callsign: column(1) });
 */
export function defineSchema<Own extends Definitions>(definitions: Own): Schema<Defined<Own>>;
export function defineSchema<Item extends object, Own extends Definitions>(
  parent: Model<Item> | Layout<Item>,
  definitions: Own & CheckLayout<Own, Item> & LayoutHints<Item>,
): Layout<Item>;
export function defineSchema<Item, Own extends Definitions>(
  parent: Schema<Item> & { model?: undefined },
  definitions: Own,
): Schema<Defined<Own, Item>>;
export function defineSchema(...given: unknown[]): Schema<object> {
  const parent = given.length > 1 ? blueprintOf('defineSchema', given[0]) : EMPTY_BLUEPRINT;
  const blueprint = extendBlueprint(parent, parent.model, fieldsOf(given.at(-1), parent));
  if (blueprint.fields.length === 0) {
    throw new SchemaError(`defineSchema: ${parent.model?.name ?? 'the schema'} has no columns`);
  }
  const schema: Schema<object> = Object.freeze({
    [blueprintKey]: blueprint,
    model: blueprint.model,
    conform: (rows: Rows, options?: ConformOptions) => conform(schema, rows, options) as never,
  });
  return schema;
}

function fieldsOf(definitions: unknown, { model }: Blueprint): Field[] {
  if (typeof definitions !== 'object' || definitions === null) {
    throw new SchemaError(`defineSchema: expected an object of columns, got ${shown(definitions)}`);
  }
  return Object.entries(definitions).map(([property, definition]) => {
    const label = labelOf(model, property);
    if (!(definition instanceof Declared)) {
      throw new SchemaError(
        `${label}: expected column(), virtual() or nested(), or else rest(), got ${shown(definition)}`,
      );
    }
    const { declaration, steps } = definition;
    if (declaration.kind === 'virtual' && !declaration.isRest && typeof steps[0] !== 'function') {
      throw new SchemaError(`${label}: virtual() takes a function, got ${shown(steps[0])}`);
    }
    return { ...declaration, property, steps, isDecorated: false };
  });
}
