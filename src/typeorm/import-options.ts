// eslint-disable-next-line @typescript-eslint/ban-ts-comment -- the directive is for the declarations
/** @ts-ignore The declarations of `conformist-ts/nestjs` reach this file, and must compile without TypeORM. */
import type { EntityManager, ObjectLiteral, Repository } from 'typeorm';
import { is, oneOf, type OptionRule, type OptionRules } from '../check-options';
import { CONFORM_RULES, type ConformOptions } from '../plan/conform-options';
import type { RejectsDestination } from '../rejects/rejects-file';
import type { SchemaLike } from '../schema/record-types';
import { isRecord } from '../type-guards';

/** The repository of any entity. */
export type RepositoryOf<Entity extends ObjectLiteral> = Repository<Entity>;

/** How the cell of a relation finds its related row. */
export interface LookupOptions {
  /** The property of the related entity that the cell holds. */
  by: string;
  /** Narrows the search, as in `repository.findBy`. A row that is created gets these values. */
  where?: object;
  /** Inserts a related row that is missing. Default `false`: the row is bad. */
  create?: boolean;
  /** Lets `tools` find `Tools`. An exact match wins. Default `false`. */
  ignoreCase?: boolean;
}

/** What `beforeBatch` can do with a record of its batch. */
export interface BatchTools<Item extends object = object> {
  /** Makes the record's row a bad one, with a `validation` issue. `property` names the column. */
  reject: (record: Item, message: string, property?: string) => void;
  /** The record's line in the file. */
  lineOf: (record: Item) => number;
}

/** What an import did to one row or, in a dry run, would do. */
export interface ImportChange<Item extends object = object> {
  /** A `'missing'` row is not in the file, and has no line. */
  line: number;
  kind: 'insert' | 'update' | 'missing';
  /** It has its primary key. For a `'missing'` row, it is the stored entity. */
  record: Item;
  /** By property. In an insert, `from` is `undefined`. A relation that was looked up shows what its cell would hold. */
  changes: Record<string, { from: unknown; to: unknown }>;
}

/** The options of `importRows`: those of `conform`, and these. `Item` is the type of the schema's records. */
export interface ImportOptions<Item extends object = object> extends ConformOptions<Item> {
  /** How rows become records. Default: the repository's entity class. */
  schema?: SchemaLike<Item>;
  /** Updates the stored row that has the same values in these properties, which must be declared unique. */
  upsertBy?: readonly string[];
  /** The rows that this import owns, such as `{ tenantId: 7 }`. Every written row gets these values, and no other is touched. */
  scope?: Readonly<Record<string, unknown>>;
  /** `'keep'` leaves the stored value where a cell is blank. `required` and `default` are then for new rows and the key. */
  blanks?: 'keep';
  /** Makes an upsert only update: a row whose key is not stored is bad, or is skipped. Default: it is inserted. */
  onNew?: 'reject' | 'skip';
  /** What becomes of a key that the file has again. Default: the last row wins, with a warning. */
  repeatedKeys?: 'last' | 'reject';
  /** What becomes of the stored rows of the scope whose key the file lacks. Default: nothing. */
  onMissing?: 'delete' | 'softDelete' | { set: Readonly<Record<string, unknown>> };
  /** The most rows that `onMissing` may touch. Default: half of those that the scope had. */
  maxMissing?: number;
  /** Whether an upsert brings a soft-deleted row back. Default: it does not, and warns. */
  restore?: boolean;
  /** `'skip'` leaves out a row that conflicts with another in a unique key. Default: it is a bad row. */
  onDuplicate?: 'skip';
  /** For each relation, the property of the related entity that its cell holds: `{ category: 'name' }`. */
  lookup?: Readonly<Record<string, string | LookupOptions>>;
  /** Gets each row that is inserted or updated, in line order, and then each that is missing. With `dryRun` this is a preview. */
  onChange?(change: ImportChange<Item>): unknown;
  /** Goes through `repository.save`, for cascades and trees. Default `false`. */
  save?: boolean;
  /** Leaves out the records for which this is false. They count as skipped. Query through `manager`. */
  filter?(record: Item, manager: EntityManager): unknown;
  /** Runs before each batch is written, inside its transaction. It may change, remove or reject records. */
  beforeBatch?(records: Item[], manager: EntityManager, tools: BatchTools<Item>): unknown;
  /** How many bad rows to allow. Default 0; no limit when `onError`, `rejects` or `dryRun` is given. */
  maxErrors?: number;
  /** A path or stream that gets each bad row with its line and reasons, as CSV or as a marked workbook. Once fixed, it imports again. */
  rejects?: RejectsDestination;
  /** Does everything, database constraints included, then rolls back. Default `false`. */
  dryRun?: boolean;
  /** Commits once at the end, or after each batch. Default `'all'`. */
  transaction?: 'all' | 'batch';
  /** The most records in a batch. Default 1,000, or 4,000 for a plain insert into PostgreSQL; fewer where the driver's parameter limit asks for it. */
  batchSize?: number;
}

const COUNT_OR_INFINITY: OptionRule = [
  'a whole number from 0, or Infinity',
  (value) => value === Infinity || is.count[1](value),
];

/** What each option of `importRows` must be. */
export const IMPORT_RULES: OptionRules<ImportOptions> = {
  ...CONFORM_RULES,
  schema: is.anything,
  upsertBy: ['an array of one or more property names', (value) => is.texts[1](value) && value.length > 0],
  scope: ['an object such as { tenantId: 7 }', isRecord],
  blanks: oneOf('keep'),
  onNew: oneOf('reject', 'skip'),
  repeatedKeys: oneOf('last', 'reject'),
  onMissing: [
    "'delete', 'softDelete' or an object such as { set: { active: false } }",
    (value) =>
      value === 'delete' ||
      value === 'softDelete' ||
      (isRecord(value) &&
        Object.keys(value).join() === 'set' &&
        isRecord(value.set) &&
        Object.keys(value.set).length > 0),
  ],
  maxMissing: COUNT_OR_INFINITY,
  restore: is.boolean,
  onDuplicate: oneOf('skip'),
  lookup: [
    "an object such as { category: 'name' }",
    (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
  ],
  onChange: is.function,
  save: is.boolean,
  filter: is.function,
  beforeBatch: is.function,
  maxErrors: COUNT_OR_INFINITY,
  rejects: is.anything,
  dryRun: is.boolean,
  transaction: oneOf('all', 'batch'),
  batchSize: is.limit,
};

/** How many bad rows an import with these options allows. */
export function maxErrorsOf(options: ImportOptions): number {
  return options.maxErrors ?? (options.onError || options.rejects || options.dryRun ? Infinity : 0);
}

/** Whether any of these options is given, and is not `false`. */
export function hasAnyOption(options: ImportOptions, names: readonly (keyof ImportOptions)[]): boolean {
  return names.some((name) => Boolean(Reflect.get(options, name)));
}
