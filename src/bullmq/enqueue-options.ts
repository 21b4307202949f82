import type { JobsOptions } from 'bullmq';
import { is, type OptionRules } from '../check-options';
import { SchemaError } from '../errors';
import { READ_RULES, type ReadOptions } from '../files/read-options';
import type { SchemaLike } from '../schema/record-types';
import { isRecord, isRegExp } from '../type-guards';
import { IMPORT_RULES, type ImportOptions } from '../typeorm/import-options';
import { type ImportStorage, STORAGE_RULE } from './stored-file';

const TRAVELLING_SINCE_1 = [
  'skipFirst',
  'headers',
  'skipRows',
  'skipBlanks',
  'locale',
  'timeZone',
  'allowMissing',
  'nullValues',
  'allowExtraCells',
  'context',
  'upsertBy',
  'save',
  'maxErrors',
  'batchSize',
] as const;
const TRAVELLING_SINCE_2 = [
  'strict',
  'mapping',
  'headerRows',
  'skipLast',
  'lookup',
  'onDuplicate',
  'restore',
] as const;
const TRAVELLING_SINCE_3 = ['twoDigitYears', 'scope', 'blanks', 'onNew', 'repeatedKeys'] as const;
const TRAVELLING = [...TRAVELLING_SINCE_1, ...TRAVELLING_SINCE_2, ...TRAVELLING_SINCE_3] as const;

/** The options of `importRows` that are data, and so can travel in a job. They outrank the worker's own. */
export type TravellingOptions = Pick<ImportOptions, (typeof TRAVELLING)[number]>;

/** The options of `enqueueImport`: those of `readRows`, those of `importRows` that are data, and these. */
export interface EnqueueOptions extends ReadOptions, TravellingOptions {
  /** The name of the import among those of `importProcessor`. */
  import: string;
  /** Names this run, for `importStatus`. Enqueueing it again runs only the parts that have failed. Default: a random UUID. */
  id?: string;
  /** How many bytes a part has before it ends with its next record. Default 8 MiB. */
  partSize?: number;
  /** The worker's schema. With it, the header settles the separator, and a missing one fails at once. */
  schema?: SchemaLike<object>;
  /** Where the file is, in place of the file system. The import in `importProcessor` needs it too. */
  storage?: ImportStorage;
  /** BullMQ's options for each job. Default: the queue's, else 5 attempts with a backoff that starts at 1 s. */
  jobOptions?: Omit<JobsOptions, 'jobId'>;
}

/** What each option of `enqueueImport` must be. */
export const ENQUEUE_RULES: OptionRules<EnqueueOptions> = {
  ...READ_RULES,
  ...(Object.fromEntries(
    TRAVELLING.map((name) => [name, IMPORT_RULES[name]]),
  ) as OptionRules<TravellingOptions>),
  context: ['plain JSON data, as it travels in the jobs', isJson],
  lookup: [
    `${IMPORT_RULES.lookup[0]} of plain JSON data, as it travels in the jobs (give any other to importProcessor)`,
    (value) => IMPORT_RULES.lookup[1](value) && isJson(value) && !dropsCondition(value as object),
  ],
  scope: [
    'an object of plain JSON values, none of them undefined, as it travels in the jobs',
    (value) => isRecord(value) && isJson(value) && !dropsCondition({ scope: { where: value } }),
  ],
  storage: STORAGE_RULE,
  messages: ['given to importProcessor, since functions cannot travel in a job', () => false],
  import: is.filledText,
  id: [
    '1 to 100 printable ASCII characters, without spaces',
    (value) => typeof value === 'string' && /^[!-~]{1,100}$/.test(value),
  ],
  partSize: is.limit,
  schema: is.anything,
  jobOptions: [
    'an object without jobId',
    (value) => typeof value === 'object' && value !== null && !('jobId' in value),
  ],
};

/** Throws for an option that needs every row of the file, which no part has. */
export function checkPartable(owner: string, { onMissing, maxMissing, repeatedKeys }: ImportOptions): void {
  const name =
    onMissing || maxMissing !== undefined
      ? '"onMissing"'
      : repeatedKeys === 'reject' && "repeatedKeys: 'reject'";
  if (name)
    throw new SchemaError(
      `${owner}: ${name} needs all rows of the file, and a worker sees only its part; use importRows`,
    );
}

/** The first version of jobs whose workers know all of these options. */
export function versionFor(options: ReadOptions & TravellingOptions): 1 | 2 | 3 {
  const { widths, encoding, locale, skipHidden } = options;
  const uses = (names: readonly (keyof TravellingOptions)[]): boolean =>
    names.some((name) => options[name] !== undefined);
  const ignoresCase = Object.values(options.lookup ?? {}).some(
    (each) => typeof each === 'object' && each.ignoreCase !== undefined,
  );
  if (skipHidden !== undefined || ignoresCase || uses(TRAVELLING_SINCE_3)) return 3;
  return encoding === 'auto' || locale === 'auto' || widths !== undefined || uses(TRAVELLING_SINCE_2) ? 2 : 1;
}

/** JSON leaves `undefined` out, and the search would then go through the rows of every tenant. */
function dropsCondition(lookup: object): boolean {
  const hasHole = (value: unknown): boolean =>
    value === undefined ||
    (typeof value === 'object' && value !== null && Object.values(value).some(hasHole));
  return Object.values(lookup).some((each: { where?: object } | undefined) => hasHole(each?.where ?? {}));
}

function isJson(value: unknown, depth = 0): boolean {
  if (typeof value === 'number') return Number.isFinite(value);
  if (typeof value !== 'object' || value === null)
    return ['string', 'boolean', 'object', 'undefined'].includes(typeof value);
  const parent = Object.getPrototypeOf(value) as object | null;
  const isPlain = Array.isArray(value) || parent === null || Object.getPrototypeOf(parent) === null;
  return isPlain && depth < 100 && Object.values(value).every((each) => isJson(each, depth + 1));
}

/** Options as JSON holds them. */
export interface StoredOptions {
  read: Omit<ReadOptions, 'skipLines'> & { skipLines?: string | { source: string; flags: string } };
  rows: TravellingOptions;
}

/** Sorts options into those for reading and those for rows, in a form that survives JSON. */
export function storeOptions(options: ReadOptions & TravellingOptions): StoredOptions {
  const [read, rows]: Record<string, unknown>[] = [{}, {}];
  for (const [name, value] of Object.entries<unknown>({ ...options })) {
    if (value === undefined) continue;
    const stored = isRegExp(value) ? { source: value.source, flags: value.flags } : finite(value);
    (name in READ_RULES ? read : rows)[name] = stored;
  }
  return { read, rows };
}

/** The options for reading, as they were given. */
export function readOptionsOf({ read }: StoredOptions): ReadOptions {
  const { skipLines } = read;
  return {
    ...read,
    skipLines: typeof skipLines === 'object' ? new RegExp(skipLines.source, skipLines.flags) : skipLines,
  };
}

/** JSON would turn `Infinity` into `null`. */
export function finite<Value>(value: Value): Value | number {
  return value === Infinity ? Number.MAX_SAFE_INTEGER : value;
}
