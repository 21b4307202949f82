import type { Row } from './row';
import type { CsvOptions } from './settings';
import type { Table } from './table';

/** The options of a call that gives none. */
export type NoOptions = Record<never, never>;

/** Inferring the options' type would otherwise let an unknown option pass, and leave callbacks' parameters untyped. */
export type Known<Options, Allowed = CsvOptions> = Options &
  Pick<Allowed, keyof Allowed & `${string}onverters`> & {
    [Name in Exclude<keyof Options, keyof Allowed>]: never;
  };

type Option<Options, Name, Default> = Name extends keyof Options
  ? Exclude<Options[Name], undefined> | (undefined extends Options[Name] ? Default : never)
  : Default;

interface BuiltInResults {
  integer: number | bigint;
  float: number;
  numeric: number | bigint;
  date: Date;
  dateTime: Date;
  all: Date | number | bigint;
}

/** What converters can make of a field. One registered under a name of your own can make anything. */
export type Converted<List> = string extends List
  ? unknown
  : List extends keyof BuiltInResults
    ? BuiltInResults[List]
    : List extends (...args: never[]) => infer Result
      ? Result
      : List extends readonly (infer Item)[]
        ? Converted<Item>
        : unknown;

type FieldOf<Options> =
  | string
  | Option<Options, 'nilValue', null>
  | Option<Options, 'emptyValue', never>
  | Converted<NonNullable<Option<Options, 'converters', never>>>;

/** What `unconvertedFields: true` adds to a row. */
interface Unconverted {
  /** The fields as they were read. */
  unconvertedFields: (string | null)[];
}

type Shape<Headers, Field> = Headers extends false | null ? Field[] : Row<Exclude<Field, null>>;

/** A row as these options give it: an array, or a `Row` under `headers`. */
export type RowOf<Options> = Shape<Option<Options, 'headers', false>, FieldOf<Options>> &
  (Option<Options, 'unconvertedFields', false> extends true ? Unconverted : unknown);

/** All rows together: arrays in an array, or `Row`s in a `Table`. */
export type AllRows<Item> = Item extends Row<infer Value> ? Table<Value> : Item[];

/** A row whose fields may also be `Extra`. */
export type Widened<Item, Extra> = (Item extends Row<infer Value>
  ? Row<Value | Extra>
  : Item extends (infer Field)[]
    ? (Field | Extra)[]
    : never) &
  (Item extends Unconverted ? Unconverted : unknown);
