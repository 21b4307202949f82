import { autoCodec } from '../convert/auto-notation';
import type { Codec } from '../convert/codec';
import { createCodec } from '../convert/codecs';
import type { ColumnType } from '../convert/column-types';
import { createEnumCodec } from '../convert/enum';
import { checkFormat } from '../convert/notation';
import { Refusal } from '../convert/refusal';
import { type Doubt, doubtOf, strictError } from '../doubts';
import { SchemaError } from '../errors';
import { expectedText } from '../messages/cells';
import { shown } from '../printable';
import { PropertyTypes } from '../schema/annotations';
import {
  type Blueprint,
  type ColumnDeclaration,
  type Field,
  labelOf,
  type NestedDeclaration,
  type VirtualDeclaration,
} from '../schema/blueprint';
import { nestedBlueprint } from '../schema/resolve-schema';
import type { ConformOptions } from './conform-options';
import { Mapping } from './mapping';
import {
  columnsOf,
  notationOf,
  type Plan,
  type PlannedColumn,
  type PlannedField,
  type PlannedNested,
  type PlannedVirtual,
  type SettledLocales,
} from './plan';
import { resultCheckOf, typeDoubts } from './type-doubts';

const NOT_TEXT: readonly ColumnType[] = ['number', 'integer', 'bigint', 'boolean', 'date', 'time'];

/** The value of `locale` that leaves the notation to the file. */
const AUTO_LOCALE = 'auto';

/** The options of a call that shape its plan. */
type PlanOptions = Pick<
  ConformOptions,
  'locale' | 'timeZone' | 'twoDigitYears' | 'allowMissing' | 'create' | 'strict' | 'mapping'
> & { [settledLocales]?: SettledLocales };

/** What planning a field needs to know of the call, of its model, and of where that is nested. */
interface PlanScope {
  readonly root: Blueprint;
  readonly options: PlanOptions;
  readonly mapping: Mapping;
  readonly isOptional: (path: string) => boolean;
  readonly types: PropertyTypes;
  readonly parentPath: string;
  readonly prefix: string;
  readonly offset: number;
}

/**
 * Plans a blueprint that `resolveSchema` has checked. `isOptional` names the properties, by path, that count as
 * `required: false` unless they say otherwise.
 */
export function planOf(
  root: Blueprint,
  options: PlanOptions,
  isOptional: (path: string) => boolean = () => false,
): Plan {
  const mapping = new Mapping(options.mapping);
  const plan = planAt(root, {
    root,
    options,
    mapping,
    isOptional,
    types: new PropertyTypes(root.model, options.create),
    parentPath: '',
    prefix: '',
    offset: 0,
  });
  mapping.checkProperties(columnsOf(plan).map(({ path }) => path));
  const locales = options[settledLocales];
  return locales ? withLocales(plan, locales) : plan;
}

function planAt(blueprint: Blueprint, scope: PlanScope): Plan {
  const fields = blueprint.fields.map((field): Plan['fields'][number] => {
    const path = scope.parentPath + field.property;
    const named = { property: field.property, path, label: labelOf(scope.root.model, path) };
    if (field.kind === 'column') return planColumn(field, named, scope);
    return field.kind === 'virtual'
      ? planVirtual(field, named, scope)
      : planNested(blueprint, field, named, scope);
  });
  const found: Doubt[] = typeDoubts(blueprint, fields, scope.types, scope.options.strict ?? false);
  if (scope.options.strict && found.length > 0) throw strictError(found[0]);

  const readsHeader = fields.some((field, at) => {
    if (field.kind !== 'column') return field.kind === 'nested' ? field.plan.readsHeader : field.isRest;
    const declared = blueprint.fields[at];
    const sources = [...field.places, ...(declared.kind === 'column' ? declared.sources : [])];
    return sources.some((source) => typeof source !== 'number');
  });
  return { blueprint, fields, readsHeader, doubts: found };
}

function planVirtual(
  { property, steps, isDecorated, isRest = false }: Field<VirtualDeclaration>,
  named: PlannedField,
  { options: { locale, timeZone, strict }, types }: PlanScope,
): PlannedVirtual {
  const isComputed = isDecorated && steps.length > 0;
  const type = isComputed ? types.typeOf(property) : undefined;
  const isConverted = type !== undefined && type !== 'array' && type !== 'string';
  const isUnknown = strict && isComputed && !type && types.recordOf(property) === 'nothing';
  return {
    ...named,
    kind: 'virtual',
    steps,
    // Its text comes from the program, of which the file proves nothing.
    codec: isConverted
      ? createCodec(type, { locale: locale === AUTO_LOCALE ? undefined : locale, timeZone })
      : undefined,
    isRest,
    doubtResult: isUnknown
      ? (result) =>
          typeof result === 'string'
            ? doubtOf('unknown-result-type', { label: named.label, isVirtual: true })
            : undefined
      : undefined,
  };
}

function planNested(
  parent: Blueprint,
  field: Field<NestedDeclaration>,
  named: PlannedField,
  scope: PlanScope,
): PlannedNested {
  const { prefix = '', offset = 0, required, by } = field.options;
  const blueprint = nestedBlueprint(parent, field);
  const plan = planAt(blueprint, {
    ...scope,
    types: new PropertyTypes(blueprint.model, undefined),
    parentPath: `${named.path}.`,
    prefix: scope.prefix + prefix,
    offset: scope.offset + offset,
  });
  const isUnstated = field.isDecorated && !by && required === undefined && !scope.isOptional(named.path);
  const lacksNull = isUnstated && scope.types.recordOf(field.property) === 'exact';
  return {
    ...named,
    kind: 'nested',
    plan,
    isRequired: required ?? false,
    lacksNull,
    by: by === undefined ? undefined : [by].flat(),
  };
}

/** Settles a column's type, codec and places, and what a blank means in it. */
function planColumn(field: Field<ColumnDeclaration>, named: PlannedField, scope: PlanScope): PlannedColumn {
  const { property, sources, options, steps, isDecorated } = field;
  const { types, options: call } = scope;
  const declaredType = isDecorated ? types.typeOf(property) : undefined;
  const isPlainText = isDecorated ? declaredType === 'array' : true;
  const fallback = isPlainText && steps.length === 0 && !options.enum ? 'string' : undefined;
  const type = options.type ?? (declaredType === 'array' ? undefined : declaredType) ?? fallback;
  const holdsArrayInOneCell = sources.length === 1 && (type === 'json' || type === 'raw');
  const isImpliedArray = declaredType === 'array' && options.join === undefined && !holdsArrayInOneCell;

  const {
    format,
    locale = call.locale,
    timeZone = call.timeZone,
    twoDigitYears = call.twoDigitYears,
  } = options;
  checkFormat(format, type, named.label);
  const notation =
    locale === AUTO_LOCALE
      ? ({ auto: 'open', locale: undefined, timeZone } as const)
      : { auto: undefined, locale, timeZone };
  const isUnstated = isDecorated && options.required === undefined && !scope.isOptional(named.path);
  const lacksNull = isUnstated && (call.strict || types.recordOf(property) === 'exact');
  const isRequired = (): boolean =>
    options.default === undefined &&
    (options.required ?? (call.strict === true && lacksNull && types.initialValue(property) === undefined));
  const mapped = scope.mapping.placesOf(named.path, sources.length);
  const column: PlannedColumn = {
    // Spreads would make this slow for a model of thousands of columns.
    property,
    path: named.path,
    label: named.label,
    kind: 'column',
    places: mapped ?? placesOf(field, isRequired, scope),
    takesCells: sources.length > 1,
    isMapped: mapped !== undefined,
    options: withTypedDefault(options, type, timeZone, named.label),
    steps,
    type,
    declaredType,
    auto: notation.auto,
    locale: notation.locale,
    timeZone,
    twoDigitYears,
    codec: columnCodec({ type, options, twoDigitYears, ...notation }),
    isArray: options.split === undefined && (options.array ?? isImpliedArray),
    lacksNull,
    isRequired,
    doubtResult: undefined,
  };
  return call.strict && isDecorated ? { ...column, doubtResult: resultCheckOf(column) } : column;
}

function placesOf(
  { sources, options }: Field<ColumnDeclaration>,
  isRequired: () => boolean,
  { options: call, prefix, offset }: PlanScope,
): PlannedColumn['places'] {
  const mayBeMissing = options.allowMissing ?? (call.allowMissing === true && !(call.strict && isRequired()));
  return sources.map((source) => {
    if (typeof source !== 'number') return { source, prefix, mayBeMissing };
    return source < 0 ? source : source + offset;
  });
}

/** A default that is given as text must not stay text in a column of another type. */
function withTypedDefault(
  options: ColumnDeclaration['options'],
  type: ColumnType | undefined,
  timeZone: string | undefined,
  label: string,
): ColumnDeclaration['options'] {
  if (typeof options.default !== 'string' || !type || !NOT_TEXT.includes(type)) return options;
  const value = createCodec(type, { timeZone }).read(options.default);
  if (!(value instanceof Refusal)) return { ...options, default: value };
  throw new SchemaError(
    `${label}: option "default" must be ${expectedText(value.expected)}, got ${shown(options.default)}`,
  );
}

/** The key of the option with which a run takes `SettledLocales` in place of settling its own. */
export const settledLocales = Symbol('settledLocales');

type CodecParts = Pick<PlannedColumn, 'type' | 'options' | 'locale' | 'timeZone' | 'twoDigitYears' | 'auto'>;

/** The codec for a column's value or, in an array, for each element. */
function columnCodec(column: CodecParts): Codec {
  const { type, options, auto } = column;
  const typeCodec = type && (auto ? autoCodec : createCodec)(type, notationOf(column));
  return options.enum ? createEnumCodec(options.enum, typeCodec) : (typeCodec ?? createCodec('raw', {}));
}

/** The plan with these columns settled. */
export function withLocales(plan: Plan, locales: SettledLocales): Plan {
  const fields = plan.fields.map((field): Plan['fields'][number] => {
    if (field.kind === 'nested') return { ...field, plan: withLocales(field.plan, locales) };
    if (field.kind !== 'column' || field.auto !== 'open' || !Object.hasOwn(locales, field.path)) return field;
    const settled = { ...field, auto: 'settled', locale: locales[field.path] ?? undefined } as const;
    return { ...settled, codec: columnCodec(settled) };
  });
  return { ...plan, fields };
}
