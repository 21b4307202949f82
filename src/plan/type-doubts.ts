import type { ColumnType } from '../convert/column-types';
import { type Doubt, doubtOf } from '../doubts';
import { type PropertyType, type PropertyTypes, typeOfValue } from '../schema/annotations';
import type { Blueprint } from '../schema/blueprint';
import type { Plan, PlannedColumn } from './plan';

/** The types whose values are not of a JavaScript type of the same name. `json` and `raw` may give anything. */
const VALUE_TYPES: Partial<Record<string, PropertyType>> = {
  integer: 'number',
  decimal: 'string',
  isoDate: 'string',
  time: 'string',
  json: undefined,
  raw: undefined,
};

/** What is doubtful about the types of a model's own decorated fields. `strict` must hold under every compiler. */
export function typeDoubts(
  { model, fields: declared }: Blueprint,
  fields: Plan['fields'],
  types: PropertyTypes,
  isStrict: boolean,
): Doubt[] {
  const unknown: string[] = [];
  const found = fields.flatMap((field, at) => {
    const declaration = declared[at];
    if (!declaration.isDecorated || field.kind === 'virtual') return [];
    const isUnrecorded = (): boolean =>
      types.recordOf(field.property) === 'nothing' && types.initialValue(field.property) === undefined;
    if (field.kind === 'nested') {
      const isUnstated =
        declaration.kind === 'nested' && !field.by && declaration.options.required === undefined;
      return isStrict && isUnstated && isUnrecorded()
        ? [doubtOf('unknown-shape', { label: field.label, settledBy: ['required'] })]
        : [];
    }
    const isUntyped = !field.type && !field.options.enum;
    if (isUntyped && field.steps.length === 0) unknown.push(field.property);
    return mismatchOf(field) ?? (isStrict ? compilerDoubt(field, isUnrecorded) : undefined) ?? [];
  });
  return unknown.length > 0
    ? [doubtOf('unknown-type', { model: model?.name, properties: unknown }), ...found]
    : found;
}

/** Makes the `doubtResult` of a decorated column. */
export function resultCheckOf(column: PlannedColumn): PlannedColumn['doubtResult'] {
  const { label, type, steps, options, isArray, declaredType } = column;
  if (steps.length === 0 || declaredType || type === 'json' || type === 'raw') return undefined;
  if (!type && !options.enum) {
    return (result) =>
      typeof result === 'string' && result !== ''
        ? doubtOf('unknown-result-type', { label, isVirtual: false })
        : undefined;
  }
  if (isArray || options.split !== undefined) return undefined;
  return (result) =>
    Array.isArray(result) ? doubtOf('unknown-shape', { label, settledBy: ['array'] }) : undefined;
}

/** The doubt about a default, given or computed, that is not of the property's type. */
export function defaultMismatch(
  { label, declaredType, options }: PlannedColumn,
  value: unknown,
): Doubt | undefined {
  if (!declaredType || value === undefined || typeOfValue(value) === declaredType) return undefined;
  if (value === null && !(options.required === undefined && options.default === null)) return undefined;
  const given = value === null ? 'null' : (typeOfValue(value) ?? 'object');
  return doubtOf('type-mismatch', { label, option: 'default', given, declared: declaredType });
}

function mismatchOf(column: PlannedColumn): Doubt | undefined {
  const { label, declaredType, options, isArray, type } = column;
  if (!declaredType) return undefined;
  const mismatch = (option: string, given: PropertyType): Doubt | undefined =>
    given && given !== declaredType
      ? doubtOf('type-mismatch', { label, option, given, declared: declaredType })
      : undefined;
  let ofValue: Doubt | undefined;
  if (isArray || options.split !== undefined) ofValue = mismatch(isArray ? 'array' : 'split', 'array');
  else if (options.enum && type === 'string') {
    // A numeric enum also has its keys as values, so one member of the property's type is enough.
    const members = Object.values(options.enum).map(typeOfValue);
    ofValue = members.includes(declaredType) ? undefined : mismatch('enum', members[0]);
  } else ofValue = mismatch('type', valueTypeOf(type));
  return (
    ofValue ?? (typeof options.default === 'function' ? undefined : defaultMismatch(column, options.default))
  );
}

/** The doubt about a column that another compiler, which records more or less, would read in another way. */
function compilerDoubt(
  { label, type, declaredType, options, steps, places, isArray }: PlannedColumn,
  isUnrecorded: () => boolean,
): Doubt | undefined {
  const isUntyped = !options.type && !options.enum;
  if (isUntyped && declaredType === 'array') return doubtOf('unknown-element-type', { label });
  if (!type && isUntyped && steps.length > 0 && isUnrecorded())
    return doubtOf('unknown-result-type', { label, isVirtual: false });
  if (steps.length > 0 || (options.array ?? options.join ?? options.split) !== undefined) return undefined;
  if (places.length === 1)
    return isArray ? doubtOf('unknown-shape', { label, settledBy: ['split', 'array'] }) : undefined;
  return isUnrecorded() ? doubtOf('unknown-shape', { label, settledBy: ['join', 'array'] }) : undefined;
}

function valueTypeOf(type: ColumnType | undefined): PropertyType {
  return type && type in VALUE_TYPES ? VALUE_TYPES[type] : type;
}
