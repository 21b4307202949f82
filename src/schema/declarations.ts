import type { ColumnType } from '../convert/column-types';
import type { EnumOption } from '../convert/enum';
import type { ColumnDeclaration, Declaration, Step } from './blueprint';
import type {
  Check,
  ChildrenOptions,
  ColumnOptions,
  NestedOptions,
  RowInfo,
  StandardSchema,
  WithContext,
} from './column-options';
import type {
  BlankValue,
  Definition,
  FilledValue,
  NoPreprocessor,
  RecordOf,
  SchemaLike,
  Uninferred,
} from './record-types';
import { isOptions, type Source } from './sources';

/** What a `Definition` is at run time. */
export class Declared {
  constructor(
    readonly declaration: Declaration,
    readonly steps: readonly Step[],
  ) {}
}

/** Splits the arguments of `@Column` or `column`. They are checked later, when the property has its name. */
export function columnDeclaration(given: readonly unknown[]): ColumnDeclaration {
  const last = given.at(-1);
  const hasOptions = isOptions(last) || (last === undefined && given.length > 1);
  return {
    kind: 'column',
    sources: (hasOptions ? given.slice(0, -1) : given) as Source[],
    options: hasOptions ? { ...last } : {},
  };
}

/** `ColumnOptions`, with a type parameter for each option that the value's type depends on. */
interface TypedOptions<
  Cells,
  Context,
  Item,
  Type,
  Members,
  Result,
  IsArray,
  Split,
  IsRequired,
  MayBeMissing,
  Default,
> extends Pick<
  ColumnOptions,
  'format' | 'locale' | 'timeZone' | 'twoDigitYears' | 'nullValues' | 'join' | 'trim'
> {
  type?: Type;
  enum?: Members;
  array?: IsArray;
  split?: Split;
  required?: IsRequired;
  allowMissing?: MayBeMissing;
  default?: Default &
    ([Type | Members] extends [undefined]
      ? unknown
      : DefaultFor<Filled<Type, Members, Result, IsArray, Split>>);
  preprocess?(value: Cells, context: Context, row: RowInfo<Item>): Result;
  validate?: Check<Filled<Type, Members, Result, IsArray, Split>> | StandardSchema;
  write?(value: Filled<Type, Members, Result, IsArray, Split>): unknown;
}

/** The type of a value that is not blank, under these options. */
export type Filled<Type, Members, Result, IsArray, Split> = Uninferred<
  FilledValue<{
    type: Type;
    members: Members;
    result: Result;
    array: IsArray;
    split: Split;
  }>
>;

/** What a preprocessor gets for these sources. */
export type CellsOf<Sources> = Sources extends [] | [unknown] ? string : string[];

type DefaultFor<Value> = Value | null | (() => Value | null);

/** The signature of `column` for one count of sources, with the cells that its preprocessor then gets. */
interface ColumnFrom<Sources extends Source[], Cells> {
  <
    Type extends ColumnType | undefined = undefined,
    const Members extends EnumOption | undefined = undefined,
    Result = NoPreprocessor,
    IsArray extends boolean = false,
    Split extends string | undefined = undefined,
    IsRequired extends boolean = false,
    MayBeMissing extends boolean = false,
    Default = undefined,
    Value = Cells,
    Context = unknown,
    Item = Record<string, unknown>,
  >(
    ...sourcesAndOptions: [
      ...Sources,
      TypedOptions<
        Value,
        Context,
        Item,
        Type,
        Members,
        Result,
        IsArray,
        Split,
        IsRequired,
        MayBeMissing,
        Default
      >,
    ]
  ): Definition<
    | Filled<Type, Members, Result, IsArray, Split>
    | Uninferred<
        BlankValue<
          IsRequired,
          MayBeMissing,
          Default,
          [Type | Members] extends [undefined]
            ? Filled<Type, Members, Result, IsArray, Split>
            : NonNullable<unknown>
        >
      >
  >;
}

/**
 * The compiler explains a wrong call by the last signature, and this one lets it point at the wrong option. It takes
 * no call that the others refuse.
 */
interface ColumnForErrors {
  <
    Sources extends Source[],
    Type extends ColumnOptions['type'] = undefined,
    const Members extends EnumOption | undefined = undefined,
    Result = NoPreprocessor,
    IsArray extends boolean = false,
    Split extends string | undefined = undefined,
    Default = undefined,
  >(
    ...sourcesAndOptions: [
      ...Sources,
      TypedOptions<
        CellsOf<Sources>,
        unknown,
        Record<string, unknown>,
        Type,
        Members,
        Result,
        IsArray,
        Split,
        boolean,
        boolean,
        Default
      >,
    ]
  ): Definition<never>;
}

/**
 * A property of `defineSchema` that comes from one or more cells. It takes what `@Column` takes, and its type is
 * inferred from its options.
 *
 * @example
 * defineSchema({ name: column(0, 1), age: column('Age', { type: 'integer', required: true }) });
 */
export const column = ((...given: unknown[]): unknown => {
  const declaration = columnDeclaration(given);
  const { preprocess } = declaration.options;
  return new Declared(declaration, preprocess ? [preprocess] : []);
}) as ((...sources: Source[]) => Definition<string | null>) &
  ColumnFrom<[Source], string> &
  ColumnFrom<[], string> &
  ColumnFrom<[Source, Source, ...Source[]], string[]> &
  ColumnFrom<Source[], string | string[]> &
  ColumnForErrors;

/**
 * A property of `defineSchema` that does not come from the input. It runs after all sourced columns.
 *
 * @example
 * defineSchema({ name: column(0), line: virtual((context, { line }) => line) });
 */
export function virtual<Value, Context = unknown, Item = Record<string, unknown>>(
  compute: WithContext<[context: Context, row: RowInfo<Item>], Value>,
): Definition<Value> {
  const step: Step = (_, context, row) => compute(context as Context, row as RowInfo<Item>);
  return new Declared({ kind: 'virtual' }, [typeof compute === 'function' ? step : compute]) as never;
}

/**
 * A property of `defineSchema` that is another model, read from the same row. It is `null` when all its cells are
 * blank.
 *
 * @example
 * defineSchema({ billing: nested(Address, { prefix: 'Billing ' }) });
 */
export function nested<Target extends SchemaLike>(
  target: Target,
  options: NestedOptions = {},
): Definition<RecordOf<Target> | null> {
  return new Declared({ kind: 'nested', target: () => target, options }, []) as never;
}

/**
 * A property of `defineSchema` with a child for each row of its record. Rows with the same `by` are one record.
 *
 * @example
 * defineSchema({ number: column('Order'), lines: children(line, { by: 'number' }) });
 */
export function children<Target extends SchemaLike>(
  target: Target,
  options: ChildrenOptions,
): Definition<RecordOf<Target>[]> {
  return new Declared({ kind: 'nested', target: () => target, options, isChildren: true }, []) as never;
}

/**
 * A property of `defineSchema` with the cells that no other property reads: trimmed text by header, with blanks left
 * out.
 *
 * @example
 * defineSchema({ sku: column('SKU'), details: rest() });
 */
export function rest(): Definition<Record<string, string>> {
  return new Declared({ kind: 'virtual', isRest: true }, []) as never;
}
