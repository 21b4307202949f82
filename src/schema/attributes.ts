import { SchemaError } from '../errors';
import { shown } from '../printable';
import type { Blueprint, Model } from './blueprint';
import { classBlueprint } from './resolve-schema';

/** The properties of a record that are not methods. */
export type Attributes<Item> = {
  -readonly [Key in keyof Item as Item[Key] extends (...args: never[]) => unknown ? never : Key]: Item[Key];
};

class Passthrough {
  constructor(record: object) {
    return record;
  }
}

/** Puts a private field on another object: as hidden as an entry of a WeakMap, and several times cheaper. */
class LayoutMark extends Passthrough {
  #blueprint: Blueprint;

  constructor(record: object, blueprint: Blueprint) {
    super(record);
    this.#blueprint = blueprint;
  }

  static of(record: object): Blueprint | undefined {
    return #blueprint in record ? record.#blueprint : undefined;
  }
}

/** Notes which schema made a record, where its class does not show that. */
export function markLayout<Item extends object>(record: Item, blueprint: Blueprint): Item {
  if (LayoutMark.of(record) === undefined) new LayoutMark(record, blueprint);
  return record;
}

/**
 * A plain object of the record's columns, virtuals included, in declared order. Unassigned ones are left out, and
 * nested models and children become plain objects too.
 *
 * @example
 * attributes(transmitter); // { callsign: 'ABQ2', signalType: 'digital' }
 */
export function attributes<Item extends object>(record: Item): Attributes<Item> {
  if (typeof record !== 'object' || record === null) {
    throw new SchemaError(`attributes: expected a record, got ${shown(record)}`);
  }
  const model = (Object.getPrototypeOf(record) as { constructor?: Model } | null)?.constructor;
  const { fields = [] } = LayoutMark.of(record) ?? (model && classBlueprint(model)) ?? {};
  if (fields.length === 0) return { ...record };
  const entries = fields.flatMap(({ kind, property }) => {
    const value = (record as Record<string, unknown>)[property];
    if (value === undefined) return [];
    if (kind !== 'nested' || value === null) return [[property, value]];
    return [[property, Array.isArray(value) ? value.map(attributes) : attributes(value)]];
  });
  return Object.fromEntries(entries) as Attributes<Item>;
}
