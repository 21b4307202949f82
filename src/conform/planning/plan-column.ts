import { createCodec } from '../../convert/codecs';
import type { ColumnType } from '../../convert/column-types';
import { formatComplaint } from '../../convert/notation';
import { Refusal } from '../../convert/refusal';
import { SchemaError } from '../../errors';
import { shown } from '../../printable';
import type { ColumnDeclaration, Field } from '../../schema/blueprint';
import { resultDoubter } from '../doubts/type-doubts';
import type { PlannedColumn, PlannedField } from '../plan';
import { AUTO_LOCALE, columnCodec } from './column-codec';
import type { Scope } from './scope';

const NOT_TEXT: readonly ColumnType[] = ['number', 'integer', 'bigint', 'boolean', 'date', 'time'];

/** Settles a column's type, codec and places, and what a blank means in it. */
export function planColumn(
  field: Field<ColumnDeclaration>,
  named: PlannedField,
  scope: Scope,
): PlannedColumn {
  const { property, sources, options, steps, isDecorated } = field;
  const { types, options: call } = scope;
  const declaredType = isDecorated ? types.typeOf(property) : undefined;
  const isPlainText = isDecorated ? declaredType === 'array' : true;
  const fallback = isPlainText && steps.length === 0 && !options.enum ? 'string' : undefined;
  const type = options.type ?? (declaredType === 'array' ? undefined : declaredType) ?? fallback;
  const holdsArrayInOneCell = sources.length === 1 && (type === 'json' || type === 'raw');
  const isImpliedArray = declaredType === 'array' && options.join === undefined && !holdsArrayInOneCell;

  const { format, locale = call.locale, timeZone = call.timeZone } = options;
  const complaint = formatComplaint(format, type);
  if (complaint) throw new SchemaError(`${named.label}: ${complaint}`);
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
    isMapped: mapped !== undefined,
    options: withTypedDefault(options, type, timeZone, named.label),
    steps,
    type,
    declaredType,
    auto: notation.auto,
    locale: notation.locale,
    timeZone,
    codec: columnCodec({ type, options, ...notation }),
    isArray: options.split === undefined && (options.array ?? isImpliedArray),
    lacksNull,
    isRequired,
    doubtResult: undefined,
  };
  return call.strict && isDecorated ? { ...column, doubtResult: resultDoubter(column) } : column;
}

function placesOf(
  { sources, options }: Field<ColumnDeclaration>,
  isRequired: () => boolean,
  { options: call, prefix, offset }: Scope,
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
    `${label}: option "default" must be ${value.expected}, got ${shown(options.default)}`,
  );
}
