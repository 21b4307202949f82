import { is, oneOf, type OptionRules } from '../check-options';
import type { Notation } from '../convert/codec';
import { COLUMN_TYPES, type ColumnType } from '../convert/column-types';
import type { EnumOption } from '../convert/enum';
import { NOTATION_RULES } from '../convert/notation';

/** Where a preprocessor or a virtual is called. */
export interface RowInfo<Item = Record<string, unknown>> {
  /** The row's line as the person with the file sees it. */
  readonly line: number;
  /** The record so far. A virtual finds every sourced column in it, and the virtuals declared before it. */
  readonly record: Item;
}

/** The part of the Standard Schema interface that `validate` uses. Zod, Valibot and ArkType have it. */
export interface StandardSchema {
  readonly '~standard': { readonly validate: (value: unknown) => unknown };
}

// A method's parameters are compared both ways, which lets a callback annotate its own context and record.
/** A function that says what is wrong with a value, or gives `undefined`. */
export type Check<Value> = { check(value: Value, context: unknown): string | undefined | void }['check'];
/** A function that reshapes a column's cells. */
export type Preprocessor<Cells, Item> = {
  run(value: Cells, context: unknown, row: RowInfo<Item>): unknown;
}['run'];

/** How a column's cells become its value. */
export interface ColumnOptions<
  Value = unknown,
  Cells = string,
  Item = Record<string, unknown>,
> extends Notation {
  /** Default: the decorated property's type; for `column`, `'string'` or whatever `preprocess` returns. */
  type?: { [Type in ColumnType]: Type }[ColumnType]; // Spelled so that a compile error lists the types.
  /** Makes a blank an error. Default `false`; under `strict`, `true` for a decorated property with no initial value. */
  required?: boolean;
  /** The value, or a function giving it, for a blank or an absent column. */
  default?: unknown;
  /** Texts that count as blank in this column, in place of the call's `nullValues`. */
  nullValues?: readonly string[];
  /** Lets the file lack this header. The property is then left unassigned, unless it has a `default`. */
  allowMissing?: boolean;
  /** The allowed values: a TypeScript enum or a list. */
  enum?: EnumOption;
  /** What goes between several cells. Default `' '`; blank cells are left out. */
  join?: string;
  /** Keeps several cells as an array, with `null` for a blank. Default: whether the property is an array. */
  array?: boolean;
  /** Splits one cell into an array at this separator. `type` and `enum` apply to each element. */
  split?: string;
  /** Drops white space around each cell. Default `true`. */
  trim?: boolean;
  /** Checks a value that is not blank: a function that says what is wrong, or a Standard Schema. */
  validate?: Check<Value> | StandardSchema;
  /** Reshapes the trimmed cell, or the array of several. Text that it returns is then converted. */
  preprocess?: Preprocessor<Cells, Item>;
  /** Gives the cell, or the cells, that `toRows` writes for a value that is not `null`. */
  write?(value: Value): unknown;
}

/** Where a nested model's cells are. */
export interface NestedOptions {
  /** Is put before each of its headers. Default `''`. */
  prefix?: string;
  /** Is added to each of its positions that counts from the row's start. Default 0. */
  offset?: number;
  /** Makes it an error if all its cells are blank. Default `false`; under `strict`, whether its type lacks `null`. */
  required?: boolean;
}

/** Which rows make one record, and where the cells of its children are. */
export interface ChildrenOptions extends Pick<NestedOptions, 'prefix' | 'offset'> {
  /** The property or properties that the rows of one record share. A row in which they are blank belongs to the one above. */
  by: string | readonly string[];
}

/** Whether a validator is a Standard Schema. ArkType's are functions too. */
export function isStandardSchema(validator: unknown): validator is StandardSchema {
  return typeof (validator as Partial<StandardSchema> | null)?.['~standard']?.validate === 'function';
}

/** What each column option must be. */
export const COLUMN_RULES: OptionRules<ColumnOptions> = {
  ...NOTATION_RULES,
  type: oneOf(...COLUMN_TYPES),
  required: is.boolean,
  default: is.anything,
  nullValues: is.texts,
  allowMissing: is.boolean,
  enum: [
    'an enum or a list, with at least one member',
    (value) => typeof value === 'object' && value !== null && Object.keys(value).length > 0,
  ],
  join: is.text,
  array: is.boolean,
  split: is.filledText,
  trim: is.boolean,
  validate: [
    'a function or a Standard Schema',
    (value) => typeof value === 'function' || isStandardSchema(value),
  ],
  preprocess: is.function,
  write: is.function,
};

/** What each option of a nested model must be. */
export const NESTED_RULES: OptionRules<NestedOptions> = {
  prefix: is.text,
  offset: is.count,
  required: is.boolean,
};

/** What each option of children must be. */
export const CHILDREN_RULES: OptionRules<ChildrenOptions> = {
  by: [
    'a property, or an array of one or more',
    (value) => typeof value === 'string' || (is.texts[1](value) && value.length > 0),
  ],
  prefix: is.text,
  offset: is.count,
};

/** A callback that gets the `context`. As a method, it may take that apart without an annotation, although its type is `unknown`. */
export type WithContext<Arguments extends unknown[], Result> = { call(...given: Arguments): Result }['call'];
