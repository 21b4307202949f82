import type { ColumnType } from '../convert/column-types';
import type { EnumOption } from '../convert/enum';
import { annotate, type Annotation } from './annotations';
import type { Step } from './blueprint';
import type { ChildrenOptions, ColumnOptions, NestedOptions, RowInfo, WithContext } from './column-options';
import { type CellsOf, columnDeclaration, type Filled } from './declarations';
import type { NoPreprocessor, RecordOf, SchemaLike } from './record-types';
import type { Source } from './sources';

/** What a standard decorator learns of its member, as far as the types here need it. */
interface MemberContext<Value> {
  readonly name: string | symbol;
  readonly access: { get?(instance: never): Value };
}

/** Works as a legacy decorator and as a standard one. */
export interface ColumnDecorator {
  (target: object, property: string | symbol, descriptor?: unknown): void;
  (value: unknown, context: MemberContext<unknown>): void;
}

/** Text is converted and a blank is handled, so only the other results must fit the property. */
type CheckResult<Result, Property> = [Exclude<Result, string | null | undefined>] extends [
  Property | TextsFor<Property>,
]
  ? unknown
  : {
      error: "this @Preprocess returns neither the property's type nor a string";
      returns: Result;
      property: Property;
    };

type TextsFor<Property> = Property extends readonly unknown[] ? readonly (string | null)[] : never;

/** A decorator that compiles only on a property that its preprocessor's result can become. */
export interface PreprocessDecorator<Result> {
  <Target extends object, Key extends string | symbol>(
    target: Target,
    property: Key & (Key extends keyof Target ? CheckResult<Result, Target[Key]> : unknown),
    descriptor?: unknown,
  ): void;
  <Value>(value: unknown, context: MemberContext<Value> & CheckResult<Result, Value>): void;
}

/** Every value, spelled so that literal results keep their literal types. */
export type Anything = string | number | boolean | bigint | symbol | object | null | undefined;

/** Several cells make one value or, in a property that is an array, several. A decorator's arguments do not show which. */
type ValueOf<Value, IsArray, Split> = [IsArray | Split] extends [undefined] ? Value & Value[] : Value;

/** The options of a column that names its `type`, which then types what `validate` and `write` get. */
interface OptionsOfType<Type, Members, IsArray, Split, Cells, Item> extends Omit<
  ColumnOptions<ValueOf<Filled<Type, Members, NoPreprocessor, IsArray, Split>, IsArray, Split>, Cells, Item>,
  'type' | 'enum' | 'array' | 'split'
> {
  type: Type;
  enum?: Members;
  array?: IsArray;
  split?: Split;
}

function decorator(annotation: Annotation): ColumnDecorator {
  return (target: unknown, keyOrContext: unknown) => annotate(target, keyOrContext, annotation);
}

/**
 * Takes the property from one or more cells. With no source it takes the next position.
 *
 * @example
 * class Transmitter {
 *   @Column('Callsign', { required: true }) callsign!: string;
 *   @Column(2, 3, 4) latitude!: string;
 * }
 */
export function Column(...sources: Source[]): ColumnDecorator;
export function Column<
  Type extends ColumnType,
  const Members extends EnumOption | undefined = undefined,
  IsArray extends boolean = false,
  Split extends string | undefined = undefined,
  Item = Record<string, unknown>,
>(
  ...sourceAndOptions:
    | [options: OptionsOfType<Type, Members, IsArray, Split, string, Item>]
    | [source: Source, options: OptionsOfType<Type, Members, IsArray, Split, string, Item>]
): ColumnDecorator;
export function Column<
  Type extends ColumnType,
  const Members extends EnumOption | undefined = undefined,
  IsArray extends boolean | undefined = undefined,
  Split extends string | undefined = undefined,
  Item = Record<string, unknown>,
>(
  ...sourcesAndOptions: [
    ...sources: Source[],
    options: OptionsOfType<Type, Members, IsArray, Split, string[], Item>,
  ]
): ColumnDecorator;
export function Column<Value = unknown, Item = Record<string, unknown>>(
  ...sourceAndOptions:
    | [options: ColumnOptions<Value, string, Item>]
    | [source: Source, options: ColumnOptions<Value, string, Item>]
): ColumnDecorator;
export function Column<Value = unknown, Item = Record<string, unknown>>(
  ...sourcesAndOptions: [...sources: Source[], options: ColumnOptions<Value, string[], Item>]
): ColumnDecorator;
// The compiler explains a wrong call by the last overload, and this one lets it point at the wrong option.
export function Column<Sources extends Source[], Value = unknown, Item = Record<string, unknown>>(
  ...sourcesAndOptions: [...sources: Sources, options: ColumnOptions<Value, CellsOf<Sources>, Item>]
): ColumnDecorator;
export function Column(...sourcesAndOptions: unknown[]): ColumnDecorator {
  return decorator(columnDeclaration(sourcesAndOptions));
}

/**
 * Reshapes a value before it is converted. `reshape` gets the trimmed cell, `''` for a blank, or an array for
 * several cells. Several of these run from top to bottom. Alone on an inherited property, it replaces the
 * inherited preprocessors.
 *
 * @example
 * class Transmitter {
 *   @Column(0) @Preprocess((name) => name.toUpperCase()) name!: string;
 *   @Column(1, 2) @Preprocess(([city, state]: string[]) => `${city}, ${state}`) place!: string;
 * }
 */
export function Preprocess<
  Result extends Anything,
  Value = string,
  Context = unknown,
  Item = Record<string, unknown>,
>(
  reshape: WithContext<[value: Value, context: Context, row: RowInfo<Item>], Result>,
): PreprocessDecorator<Result> {
  return decorator({ kind: 'preprocess', step: reshape as Step });
}

/**
 * Marks a property that does not come from the input. Its value is that of its `@Preprocess`, its initialiser or
 * its getter. Virtuals run after all sourced columns.
 *
 * @example
 * class Transmitter {
 *   @Virtual() signalType = 'digital';
 * }
 */
export function Virtual(): ColumnDecorator {
  return decorator({ kind: 'virtual' });
}

/**
 * Makes the property another model, read from the same row. It is `null` when all its cells are blank.
 *
 * @example
 * class Order {
 *   @Nested(() => Address, { prefix: 'Billing ' }) billing!: Address | null;
 * }
 */
export function Nested(target: () => SchemaLike, options: NestedOptions = {}): ColumnDecorator {
  return decorator({ kind: 'nested', target, options });
}

type CheckChildren<Child, Property> = [Child[]] extends [Property]
  ? unknown
  : { error: 'the property is no array of these @Children'; child: Child; property: Property };

/** A decorator that compiles only on an array of these children. */
export interface ChildrenDecorator<Child> {
  <Target extends object, Key extends string | symbol>(
    target: Target,
    property: Key & (Key extends keyof Target ? CheckChildren<Child, Target[Key]> : unknown),
    descriptor?: unknown,
  ): void;
  <Value>(value: unknown, context: MemberContext<Value> & CheckChildren<Child, Value>): void;
}

/**
 * Makes one record of several rows, and gives the property a child for each. Rows that follow each other with the same
 * `by`, or with a blank there, are one record.
 *
 * @example
 * class Order {
 *   @Column('Order') number!: string;
 *   @Children(() => Line, { by: 'number' }) lines!: Line[];
 * }
 */
export function Children<Target extends SchemaLike>(
  target: () => Target,
  options: ChildrenOptions,
): ChildrenDecorator<RecordOf<Target>> {
  return decorator({ kind: 'nested', target, options, isChildren: true });
}

/**
 * Gives the property the cells that no other property reads: trimmed text by header, with blanks left out.
 *
 * @example
 * class Product {
 *   @Column('SKU') sku!: string;
 *   @Rest() details!: Record<string, string>;
 * }
 */
export function Rest(): ColumnDecorator {
  return decorator({ kind: 'virtual', isRest: true });
}
