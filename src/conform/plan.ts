import type { Codec } from '../convert/codec';
import { type ColumnType, createCodec } from '../convert/codecs';
import { createEnumCodec } from '../convert/enum';
import { Refusal } from '../convert/refusal';
import { SchemaError } from '../errors';
import { shown } from '../printable';
import { type Blueprint, type ColumnDeclaration, type Field, labelOf, type Step } from '../schema/blueprint';
import { type PropertyType, propertyTypes } from '../schema/property-types';
import { nestedBlueprint } from '../schema/resolve-schema';
import type { HeaderSource } from '../schema/sources';
import type { ConformOptions } from './conform-options';

/** A cell that is found through the header row. */
export interface WantedHeader {
  readonly source: HeaderSource;
  readonly prefix: string;
  readonly mayBeMissing: boolean;
}

interface PlannedField {
  readonly property: string;
  /** From the top record: `billing.zip`. */
  readonly path: string;
  /** For messages: `Order.billing.zip`. */
  readonly label: string;
}

/** A sourced column, with its type settled and its sources moved to where its model is nested. */
export interface PlannedColumn extends PlannedField {
  readonly kind: 'column';
  readonly places: readonly (number | WantedHeader)[];
  readonly options: ColumnDeclaration['options'];
  readonly steps: readonly Step[];
  /** `undefined` where neither the options nor the property tell. */
  readonly type: ColumnType | undefined;
  /** For the value or, in an array, for each element. */
  readonly codec: Codec;
  readonly isArray: boolean;
}

/** A virtual, with the codec for any text that it gives. */
export interface PlannedVirtual extends PlannedField {
  readonly kind: 'virtual';
  readonly steps: readonly Step[];
  readonly codec: Codec | undefined;
}

/** A nested model. */
export interface PlannedNested extends PlannedField {
  readonly kind: 'nested';
  readonly plan: Plan;
}

/** A blueprint under the options of one call: all that is known before the header is. */
export interface Plan {
  readonly blueprint: Blueprint;
  readonly fields: readonly (PlannedColumn | PlannedVirtual | PlannedNested)[];
}

const NOT_TEXT: readonly ColumnType[] = ['number', 'integer', 'bigint', 'boolean', 'date'];

type PlanOptions = Pick<ConformOptions, 'locale' | 'timeZone' | 'allowMissing' | 'create'>;

/** Plans a blueprint that `resolveSchema` has checked. */
export function planOf(root: Blueprint, options: PlanOptions): Plan {
  function planAt(blueprint: Blueprint, parentPath: string, prefix: string, offset: number): Plan {
    const propertyType = propertyTypes(blueprint.model, blueprint === root ? options.create : undefined);
    const fields = blueprint.fields.map((field): Plan['fields'][number] => {
      const path = parentPath + field.property;
      const named = { property: field.property, path, label: labelOf(root.model, path) };
      if (field.kind === 'column')
        return { ...named, ...planColumn(field, named.label, propertyType, prefix, offset, options) };
      if (field.kind === 'virtual') {
        const type = field.isDecorated && field.steps.length > 0 ? propertyType(field.property) : undefined;
        const isConverted = type !== undefined && type !== 'array' && type !== 'string';
        const { locale, timeZone } = options;
        const codec = isConverted ? createCodec(type, { locale, timeZone }) : undefined;
        return { ...named, kind: 'virtual', steps: field.steps, codec };
      }
      const { prefix: ownPrefix = '', offset: ownOffset = 0 } = field.options;
      const plan = planAt(
        nestedBlueprint(blueprint, field),
        `${path}.`,
        prefix + ownPrefix,
        offset + ownOffset,
      );
      return { ...named, kind: 'nested', plan };
    });
    return { blueprint, fields };
  }
  return planAt(root, '', '', 0);
}

/** The sourced columns of a plan and of all that it nests, in declared order. */
export function columnsOf(plan: Plan): PlannedColumn[] {
  return plan.fields.flatMap((field) => {
    if (field.kind === 'nested') return columnsOf(field.plan);
    return field.kind === 'column' ? [field] : [];
  });
}

function planColumn(
  { property, sources, options, steps, isDecorated }: Field<ColumnDeclaration>,
  label: string,
  propertyType: (property: string) => PropertyType,
  prefix: string,
  offset: number,
  defaults: PlanOptions,
): Omit<PlannedColumn, keyof PlannedField> {
  const ownType = isDecorated ? propertyType(property) : undefined;
  const isPlainText = isDecorated ? ownType === 'array' : true;
  const fallback = isPlainText && steps.length === 0 && !options.enum ? 'string' : undefined;
  const type = options.type ?? (ownType === 'array' ? undefined : ownType) ?? fallback;
  const holdsArrayInOneCell = sources.length === 1 && (type === 'json' || type === 'raw');
  const isImpliedArray = ownType === 'array' && options.join === undefined && !holdsArrayInOneCell;

  const { format, locale = defaults.locale, timeZone = defaults.timeZone } = options;
  if (format !== undefined && type !== undefined && type !== 'date' && type !== 'isoDate') {
    throw new SchemaError(
      `${label}: "format" is for dates, and the type is '${type}'; set it to 'date' or 'isoDate'`,
    );
  }
  const typeCodec = type && createCodec(type, { format, locale, timeZone });
  const mayBeMissing = options.allowMissing ?? defaults.allowMissing ?? false;
  return {
    kind: 'column',
    places: sources.map((source) => {
      if (typeof source !== 'number') return { source, prefix, mayBeMissing };
      return source < 0 ? source : source + offset;
    }),
    options: withTypedDefault(options, type, timeZone, label),
    steps,
    type,
    codec: options.enum ? createEnumCodec(options.enum, typeCodec) : (typeCodec ?? createCodec('raw', {})),
    isArray: options.split === undefined && (options.array ?? isImpliedArray),
  };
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
    `${label}: option "default" must be ${value.expected}, got ${shown(options.default)}`,
  );
}
