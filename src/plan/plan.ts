import type { Codec, Notation } from '../convert/codec';
import type { ColumnType } from '../convert/column-types';
import type { Doubt } from '../doubts';
import type { PropertyType } from '../schema/annotations';
import type { Blueprint, ColumnDeclaration, Step } from '../schema/blueprint';
import type { HeaderSource } from '../schema/sources';

/** A cell that is found through the header row. */
export interface WantedHeader {
  readonly source: HeaderSource;
  readonly prefix: string;
  readonly mayBeMissing: boolean;
}

/** How a field is named. */
export interface PlannedField {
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
  /** It is declared with several sources, so its preprocessor gets an array, however many are mapped. */
  readonly takesCells: boolean;
  /** The places are those of `mapping`. */
  readonly isMapped: boolean;
  readonly options: ColumnDeclaration['options'];
  readonly steps: readonly Step[];
  /** `undefined` where neither the options nor the property say. */
  readonly type: ColumnType | undefined;
  /** What a decorated property says of itself. */
  readonly declaredType: PropertyType;
  /** The column's own, that of the call, or what `'auto'` has come to. */
  readonly locale: string | undefined;
  /** Set under `locale: 'auto'`. While it is open, the column has no locale. */
  readonly auto: 'open' | 'settled' | undefined;
  readonly timeZone: string | undefined;
  readonly twoDigitYears: number | undefined;
  /** For the value or, in an array, for each element. */
  readonly codec: Codec;
  readonly isArray: boolean;
  /** A blank that would become `null` is a doubt, or under `strict` refused. */
  readonly lacksNull: boolean;
  /** Whether a blank is an issue. It is a function since it may have to make a record to see the initial values. */
  readonly isRequired: () => boolean;
  /** Under `strict`, finds what the preprocessors give that another compiler would have treated otherwise. */
  readonly doubtResult: ((result: unknown) => Doubt | undefined) | undefined;
}

/** A virtual, with the codec for any text that it gives. */
export interface PlannedVirtual extends PlannedField, Pick<PlannedColumn, 'doubtResult'> {
  readonly kind: 'virtual';
  readonly steps: readonly Step[];
  readonly codec: Codec | undefined;
  /** The value starts as the cells that no other property reads. */
  readonly isRest: boolean;
}

/** A nested model, or a list of children. */
export interface PlannedNested extends PlannedField, Pick<PlannedColumn, 'lacksNull'> {
  readonly kind: 'nested';
  readonly plan: Plan;
  readonly isRequired: boolean;
  /** For children, the properties that the rows of one record share. */
  readonly by: readonly string[] | undefined;
}

/** A blueprint under the options of one call: all that is known before the header is. */
export interface Plan {
  readonly blueprint: Blueprint;
  readonly fields: readonly (PlannedColumn | PlannedVirtual | PlannedNested)[];
  /** The schema or the mapping names a header, or a property takes the rest. */
  readonly readsHeader: boolean;
  /** What is doubtful about the plan's own fields. Under `strict`, planning throws instead. */
  readonly doubts: readonly Doubt[];
}

/** What `locale: 'auto'` has come to, by the path of each column: a locale, or `null` for none. It is plain JSON. */
export type SettledLocales = Readonly<Record<string, string | null>>;

/** The fields of a plan and of all that it nests, in declared order. */
export function fieldsOf(plan: Plan): Plan['fields'] {
  if (plan.fields.every(({ kind }) => kind !== 'nested')) return plan.fields;
  return plan.fields.flatMap((field) =>
    field.kind === 'nested' ? [field, ...fieldsOf(field.plan)] : [field],
  );
}

/** The sourced columns of a plan and of all that it nests, in declared order. */
export function columnsOf(plan: Plan): PlannedColumn[] {
  return fieldsOf(plan).filter((field) => field.kind === 'column');
}

/** How a column's dates and numbers are written. */
export function notationOf({
  options,
  locale,
  timeZone,
  twoDigitYears,
}: Pick<PlannedColumn, 'options' | 'locale' | 'timeZone' | 'twoDigitYears'>): Notation {
  return { format: options.format, locale, timeZone, twoDigitYears };
}

/** The headers that these columns read. */
export function wantedHeadersOf(columns: readonly PlannedColumn[]): WantedHeader[] {
  return columns.flatMap(({ places }) => places.filter((place) => typeof place !== 'number'));
}

/** The positions that these columns read whatever the header says. */
export function fixedPositionsOf(columns: readonly PlannedColumn[]): number[] {
  return columns.flatMap(({ places }) => places.filter((place) => typeof place === 'number'));
}

/** The property that has a child for each row of its record, if there is one. */
export function childrenOf(plan: Plan): PlannedNested | undefined {
  return plan.fields.find(
    (field): field is PlannedNested => field.kind === 'nested' && field.by !== undefined,
  );
}

/** The plan with only some of its columns, and with no virtuals. */
export function withColumns(plan: Plan, isKept: (column: PlannedColumn) => boolean): Plan {
  const fields = plan.fields.flatMap((field): Plan['fields'] => {
    if (field.kind !== 'nested') return field.kind === 'column' && isKept(field) ? [field] : [];
    const inner = withColumns(field.plan, isKept);
    return inner.fields.length > 0 ? [{ ...field, plan: inner }] : [];
  });
  return { ...plan, fields };
}

/** The plan of a record without its children. */
export function parentOf(plan: Plan): Plan {
  const children = childrenOf(plan);
  return children ? { ...plan, fields: plan.fields.filter((field) => field !== children) } : plan;
}

/** The property that takes the cells which no other reads, if there is one. */
export function restOf(plan: Plan): PlannedField | undefined {
  return fieldsOf(plan).find((field) => field.kind === 'virtual' && field.isRest);
}

/** How many cells a row needs to have each of these positions, from its start or its end. */
export function widthFor(positions: readonly number[]): number {
  return positions.reduce((most, position) => Math.max(most, position < 0 ? -position : position + 1), 0);
}
