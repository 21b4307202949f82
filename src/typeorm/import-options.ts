import type { EntityManager } from 'typeorm';
import { is, oneOf, type OptionRules } from '../check-options';
import { CONFORM_RULES, type ConformOptions } from '../conform/conform-options';
import type { Destination } from '../files/write/destination';
import type { SchemaLike } from '../schema/record-types';

/** The options of `importRows`: those of `conform`, and these. `Item` is the type of the schema's records. */
export interface ImportOptions<Item extends object = object> extends ConformOptions<Item> {
  /** How rows become records. Default: the repository's entity class. */
  schema?: SchemaLike<Item>;
  /** Updates the stored row that has the same values in these properties, which must be declared unique. */
  upsertBy?: readonly string[];
  /** Goes through `repository.save`, for cascades and trees. Default `false`. */
  save?: boolean;
  /** Leaves out the records for which this is false. They count as skipped. */
  filter?(record: Item): unknown;
  /** Runs before each batch is written, inside its transaction. It may change the records. */
  beforeBatch?(records: Item[], manager: EntityManager): unknown;
  /** How many bad rows to bear. Default 0; no limit when `onError`, `rejects` or `dryRun` is given. */
  maxErrors?: number;
  /** A path or stream that gets each bad row as CSV, with its line and reasons. Mended, it imports again. */
  rejects?: Destination;
  /** Does everything, database constraints included, then rolls back. Default `false`. */
  dryRun?: boolean;
  /** Commits once at the end, or after each batch. Default `'all'`. */
  transaction?: 'all' | 'batch';
  /** The most records in a batch. Default 1,000; fewer where the driver's parameter limit asks for it. */
  batchSize?: number;
}

/** What each option of `importRows` must be. */
export const IMPORT_RULES: OptionRules<ImportOptions> = {
  ...CONFORM_RULES,
  schema: is.anything,
  upsertBy: ['an array of one or more property names', (value) => is.texts[1](value) && value.length > 0],
  save: is.boolean,
  filter: is.function,
  beforeBatch: is.function,
  maxErrors: ['a whole number from 0, or Infinity', (value) => value === Infinity || is.count[1](value)],
  rejects: is.anything,
  dryRun: is.boolean,
  transaction: oneOf('all', 'batch'),
  batchSize: is.limit,
};

/** How many bad rows an import with these options bears. */
export function maxErrorsOf(options: ImportOptions): number {
  return options.maxErrors ?? (options.onError || options.rejects || options.dryRun ? Infinity : 0);
}
