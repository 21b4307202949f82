import { is, type OptionRules } from '../check-options';
import { NOTATION_RULES } from '../convert/notation';
import type { ConformWarning } from '../doubts';
import { type Issue, MESSAGES_RULE, type RowError } from '../errors';
import type { Messages } from '../messages/english';

/** How far a run has come. */
export interface Progress {
  /** The data rows read so far, good or bad. */
  rows: number;
  /** The bytes read so far; 0 for rows that do not come from a file. */
  bytes: number;
  /** The size of the input, where it is known. */
  totalBytes: number | undefined;
}

/** What the `validate` option found wrong: a sentence, or an error of class-validator. */
export type Problem =
  | string
  | {
      property?: string;
      value?: unknown;
      constraints?: Record<string, string>;
      children?: readonly Problem[];
    };

type Problems = Problem | readonly Problem[] | undefined | void;

const MAX_HEADER_ROWS = 20;

/** The options of `conform`. */
export interface ConformOptions<Item = object, Context = unknown> {
  /**
   * Lets nothing doubtful through: what would be a warning is an issue of its row, or ends the run. A decorated
   * property is then required unless it has `required: false`, a `default` or an initial value. Default `false`.
   */
  strict?: boolean;
  /**
   * For this run, the header or the position from 0 that a property is read from, as `{ price: 'Preis' }`. It may come
   * from an end user: a wrong one is a `HeaderError`.
   */
  mapping?: Readonly<Record<string, string | number | readonly (string | number)[] | undefined>>;
  /** Takes the first row that is not blank as a header. Implied when a column is named and `headers` is not given. */
  skipFirst?: boolean;
  /** Names for a file that has no header row. With `skipFirst`, they replace the file's own. */
  headers?: readonly string[];
  /** Joins this many header rows with a space. A blank above a name repeats the name to its left. Default 1. */
  headerRows?: number;
  /** Is handed to preprocessors, virtuals and validators. */
  context?: Context;
  /** Ignores this many leading rows, blank ones included. Default 0. */
  skipRows?: number;
  /** Ignores this many last rows that are not blank. A stated 0 says that a last row called a total is data. */
  skipLast?: number;
  /** Ignores the data rows for which this is true. It gets the cells as they were read. */
  skipIf?(cells: string[]): unknown;
  /** Gives no record for a row of only blank cells. Default `true`. */
  skipBlanks?: boolean;
  /** The `locale` of every column that names none. With `'auto'`, each takes the notation that the file proves. */
  locale?: string;
  /** The `timeZone` of every column that names none. Default `'UTC'`. */
  timeZone?: string;
  /** The `twoDigitYears` of every column that names none: the first of the hundred years that two digits stand for. */
  twoDigitYears?: number;
  /** The `allowMissing` of every column that does not say. Default `false`. */
  allowMissing?: boolean;
  /** Texts that count as blank, such as `['NULL', 'n/a']`. Default: none. */
  nullValues?: readonly string[];
  /** Accepts rows that are wider than the header. Default `false`. */
  allowExtraCells?: boolean;
  /**
   * Checks each record whose cells were all good, and gives its faults; in an async run, also a promise of them.
   * class-validator's `validate` and `validateSync` fit as they are.
   */
  validate?(record: Item, context: Context): Problems | PromiseLike<Problems>;
  /** Makes every `reason`, such as `de` of `conformist-ts/messages`. A kind that it lacks stays English. */
  messages?: Partial<Messages>;
  /** Makes the `message` of each issue. */
  formatIssue?: (issue: Issue) => string;
  /** Makes each record, in place of `new Model()`. */
  create?: () => object;
  /** Gets each bad row, and the run goes on. An async run awaits it. Default: the first bad row throws. */
  onError?: (error: RowError) => unknown;
  /** Gets each warning. Default `process.emitWarning`. */
  onWarning?: (warning: ConformWarning) => unknown;
  /** Is called from time to time, and once at the end. */
  onProgress?: (progress: Progress) => unknown;
  /** Stops the run, which then throws the signal's reason and closes its source. */
  signal?: AbortSignal;
}

/** The key of the option that names the line on which the header starts, or 0 for none. The rows above it are titles. */
export const chosenHeaderLine = Symbol('chosenHeaderLine');

/** The key of the option that leaves out rows by their lines, as `skipIf` does by their cells. */
export const leftOutLines = Symbol('leftOutLines');

/** What only a person who sees the file can choose. */
export interface LineChoices {
  [chosenHeaderLine]?: number;
  [leftOutLines]?: ReadonlySet<number>;
}

/** What each option of `conform` must be. */
export const CONFORM_RULES: OptionRules<ConformOptions> = {
  strict: is.boolean,
  // `planOf` checks the mapping, since it may come from an end user.
  mapping: is.anything,
  skipFirst: is.boolean,
  headers: is.texts,
  headerRows: [
    `a whole number from 1 to ${MAX_HEADER_ROWS}`,
    (value) => is.limit[1](value) && (value as number) <= MAX_HEADER_ROWS,
  ],
  context: is.anything,
  skipRows: is.count,
  skipLast: is.count,
  skipIf: is.function,
  skipBlanks: is.boolean,
  locale: NOTATION_RULES.locale,
  timeZone: NOTATION_RULES.timeZone,
  twoDigitYears: NOTATION_RULES.twoDigitYears,
  allowMissing: is.boolean,
  nullValues: is.texts,
  allowExtraCells: is.boolean,
  validate: is.function,
  messages: MESSAGES_RULE,
  formatIssue: is.function,
  create: is.function,
  onError: is.function,
  onWarning: is.function,
  onProgress: is.function,
  signal: is.signal,
};
