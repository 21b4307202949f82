import { checkOptions } from '../check-options';
import { SchemaError } from '../errors';
import { type Blueprint, type ColumnDeclaration, type Field, labelOf, type Model } from './blueprint';
import { COLUMN_RULES, NESTED_RULES } from './column-options';
import { sourceFault } from './sources';

/** The ancestor of every schema. */
export const EMPTY_BLUEPRINT: Blueprint = { model: undefined, fields: [], nextPosition: 0 };

/** A child of `parent`, as in Ruby: new fields follow the inherited ones, and a known one is replaced in place. */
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
  checkOptions(label, field.options, NESTED_RULES);
  if (field.steps.length > 0) throw new SchemaError(`${label}: @Preprocess does not go with @Nested`);
}

function checkColumn({ sources, options }: ColumnDeclaration, label: string): void {
  for (const fault of sources.map(sourceFault)) {
    if (fault) throw new SchemaError(`${label}: ${fault}`);
  }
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
