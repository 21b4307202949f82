import type { ValueOfType } from '../convert/column-types';
import type { Blueprint, blueprintKey, Model } from './blueprint';

declare const valueType: unique symbol;

/** One property of `defineSchema`, made by `column`, `virtual` or `nested`. */
export interface Definition<Value = unknown> {
  /** Only carries the type. */
  readonly [valueType]: Value;
}

/** The part of a schema that says what its records are. */
export interface SchemaOf<Item> {
  readonly [blueprintKey]: Blueprint;
  /** Only carries the type. */
  readonly [valueType]?: Item;
}

/** A class, or the result of `defineSchema`, whose records are `Item`s. */
export type SchemaLike<Item = object> = Model<Item> | SchemaOf<Item>;

/**
 * The type of a schema's records.
 *
 * @example
 * type Citizen = RecordOf<typeof citizen>;
 */
export type RecordOf<Schema> =
  Schema extends Model<infer Item> ? Item : Schema extends SchemaOf<infer Item> ? Item : never;

/** The record that definitions describe, over those of a parent. */
export type Defined<Definitions, Parent = unknown> = Flat<
  Omit<Parent, keyof Definitions> & {
    -readonly [Key in keyof Definitions]: Definitions[Key] extends Definition<infer Value> ? Value : never;
  }
>;

type Flat<Item> = { [Key in keyof Item]: Item[Key] } & {};

/** Spells out what is wrong with each definition that does not fit the class. */
export type CheckLayout<Definitions, Item> = {
  [Key in keyof Definitions]: Key extends keyof Item
    ? Definitions[Key] extends Definition<infer Value>
      ? [WithoutBlanks<Value>] extends [Item[Key]]
        ? unknown
        : { error: "this column's type does not fit the property"; column: Value; property: Item[Key] }
      : never
    : { error: 'the class has no such property'; property: Key };
};

/** The type of JSON is the caller's to know, so `unknown` fits every property. */
type WithoutBlanks<Value> = unknown extends Value
  ? never
  : Value extends (infer Element)[]
    ? WithoutBlanks<Element>[]
    : NonNullable<Value>;

/** Accepts any definition, and lets `virtual(() => 'digital')` keep its literal type where the property has it. */
export type LayoutHints<Item> = {
  [Key in keyof Item]?: Definition<Item[Key] | NonNullable<unknown> | null | undefined>;
};

/** The options that decide a column's type. Each is `undefined` where it is not given. */
export interface Typing {
  type: unknown;
  members: unknown;
  result: unknown;
  array: unknown;
  split: unknown;
}

/** The result type of a column that has no preprocessor. */
export interface NoPreprocessor {
  readonly [valueType]: 'no preprocessor';
}

type MemberOf<Members> = Members extends readonly (infer Member)[] ? Member : Members[keyof Members];

type Element<Given extends Typing, Otherwise> = [Given['members']] extends [undefined]
  ? Given['type'] extends keyof ValueOfType
    ? ValueOfType[Given['type']]
    : Otherwise
  : MemberOf<Given['members']>;

type IsConverted<Given extends Typing> = [Given['type'] | Given['members']] extends [undefined]
  ? false
  : true;

/** The type of a column's value when it is not blank. */
export type FilledValue<Given extends Typing> = [Given['split']] extends [string]
  ? Element<Given, string>[]
  : [Given['result']] extends [NoPreprocessor]
    ? Given['array'] extends true
      ? (Element<Given, string> | null)[]
      : Element<Given, string>
    : IsConverted<Given> extends false
      ? NonNullable<Given['result']>
      : Given['array'] extends true
        ? (Element<Given, never> | null)[]
        : Element<Given, never>;

/** What a column gives besides its filled value. `Covered` are the defaults that add nothing to that. */
export type BlankValue<IsRequired, MayBeMissing, Default, Covered> = [Default] extends [undefined]
  ? (IsRequired extends true ? never : null) | (MayBeMissing extends true ? undefined : never)
  : Exclude<Default extends () => infer Value ? Value : Default, Covered>;

/** `NoInfer`, for compilers before TypeScript 5.4. */
export type Uninferred<Value> = [Value][Value extends unknown ? 0 : never];
