import { checkOptions, is, type OptionRule, type OptionRules } from '../check-options';
import type { Dialect } from '../delimited/dialect';
import { MESSAGES_RULE, optionError, sourceError, SourceError } from '../errors';
import type { Messages } from '../messages/english';
import { KNOWN_ENCODING } from '../platform/code-pages';
import { isRegExp } from '../type-guards';
import { DEFAULT_HELD_SIZE } from '../workbook/unpack-budget';
import { isKnownEncoding } from './decode/decoders';

/** The limits that hold unless options raise them. */
export const DEFAULT_LIMITS = {
  maxRecordSize: 16 * 1024 * 1024,
  maxColumns: 16_384,
  maxBytes: Infinity,
};

const ENCODING_RULE: OptionRule = [
  KNOWN_ENCODING,
  (value) => typeof value === 'string' && isKnownEncoding(value),
];

/** What each option must be. */
export const READ_RULES: OptionRules<ReadOptions> = {
  colSep: ['one or more characters, none a line end', isMark],
  quoteChar: ['one character, or null', (value) => value === null || (isMark(value) && value.length === 1)],
  escapeChar: ['one character', (value) => isMark(value) && value.length === 1],
  widths: [
    'an array of whole numbers from 1',
    (value) => Array.isArray(value) && value.length > 0 && Array.from(value).every(isWidth),
  ],
  skipLines: ['a prefix or a RegExp', (value) => isMark(value) || isRegExp(value)],
  encoding: [`${KNOWN_ENCODING}, or "auto"`, (value) => value === 'auto' || ENCODING_RULE[1](value)],
  fallbackEncoding: ENCODING_RULE,
  sheet: ['a name, or a position from 0', (value) => typeof value === 'string' || is.count[1](value)],
  fillMerged: is.boolean,
  skipHidden: is.boolean,
  maxRecordSize: is.limit,
  maxColumns: is.limit,
  maxUnpackedSize: is.limit,
  maxBytes: is.limit,
  messages: MESSAGES_RULE,
};

/** The options of `readRows` and `parseRows`. An ordinary file needs none. */
export interface ReadOptions {
  /** What separates cells. Default: `,`, `;`, tab or `|`, as the file shows. */
  colSep?: string;
  /** What quotes a cell, or `null` if nothing does. Default `"`. */
  quoteChar?: string | null;
  /** What makes a quote inside quotes literal, such as `\`. A doubled quote always is. */
  escapeChar?: string;
  /** Fixed-width text: the width of each column, in characters. The spaces around a cell are dropped. */
  widths?: readonly number[];
  /** Skips lines that start with this text or match this pattern. */
  skipLines?: string | RegExp;
  /**
   * The encoding of a file without a byte-order mark, such as `'shift_jis'`. Default: UTF-8 or UTF-16.
   * `'auto'` also finds a code page, from the schema's headers or else by a guess, with a warning.
   */
  encoding?: string;
  /** The encoding of a file that turns out not to be UTF-8. With `'auto'`, it takes the place of the guess. */
  fallbackEncoding?: string;
  /** A workbook's sheet, by name or by position from 0. Default: the first visible one, or the one with the headers. */
  sheet?: string | number;
  /** Repeats a merged cell's value in every cell that it covers. Default `false`. */
  fillMerged?: boolean;
  /** Takes a sheet's hidden and filtered rows for blank ones. Default `false`. */
  skipHidden?: boolean;
  /** The most characters in one record. Default 16 Mi. */
  maxRecordSize?: number;
  /** The most cells in one record. Default 16,384. */
  maxColumns?: number;
  /** The most bytes that a workbook, a zip archive or gzip given to `parseRows` unpacks to. Default: 256 MiB in memory. */
  maxUnpackedSize?: number;
  /** The most bytes of input, before and after gzip. Default: no limit. */
  maxBytes?: number;
  /** Makes the `reason` of each error, such as `de` of `conformist-ts/messages`. */
  messages?: Partial<Messages>;
}

/**
 * Checked options, with the limits filled in. `maxUnpackedSize` stays unset, since its default limits only what is
 * held in memory, and a given one limits everything.
 */
export type ReadSettings = ReadOptions & typeof DEFAULT_LIMITS;

/** Checks options given to the function named `owner`, and fills in the limits. */
export function readSettings(owner: string, options: ReadOptions): ReadSettings {
  checkOptions(owner, options, READ_RULES);
  const { colSep, quoteChar = '"', escapeChar } = options;
  if ([quoteChar, escapeChar].some((mark) => mark && colSep?.includes(mark))) {
    throw optionError('separator-holds-quote', { owner });
  }
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const settings: ReadSettings = { ...DEFAULT_LIMITS, ...Object.fromEntries(given) };
  if (settings.widths) checkWidths(owner, settings.widths, settings);
  return settings;
}

function isMark(value: unknown): value is string {
  return typeof value === 'string' && /^[^\r\n]+$/.test(value);
}

function isWidth(value: unknown): boolean {
  return Number.isSafeInteger(value) && (value as number) > 0;
}

function checkWidths(owner: string, widths: readonly number[], settings: ReadSettings): void {
  const conflicting = (['colSep', 'quoteChar', 'escapeChar'] as const).find((name) => settings[name]);
  if (conflicting) throw optionError('widths-with-marks', { owner, option: conflicting });
  const { maxColumns, maxRecordSize } = settings;
  if (widths.length > maxColumns) throw optionError('widths-beyond-max-columns', { owner, maxColumns });
  if (widths.reduce((sum, width) => sum + width) > maxRecordSize) {
    throw optionError('widths-beyond-record-size', { owner, maxRecordSize });
  }
}

/** The forgiving dialect in which files are read. */
export function dialectOf(settings: ReadSettings, colSep: string): Dialect {
  const {
    widths,
    quoteChar = widths ? null : '"',
    escapeChar,
    skipLines,
    maxRecordSize,
    maxColumns,
  } = settings;
  return {
    colSep,
    widths,
    quoteChar,
    escapeChar,
    unwrapsFormulas: quoteChar === '"',
    skipLines,
    strayQuotes: 'keep-on-one-line',
    padding: ' \t',
    maxRecordSize,
    maxColumns,
    fieldSizeLimit: Infinity,
    errorClass: SourceError,
  };
}

type SizeOption = 'maxBytes' | 'maxUnpackedSize';

/** The most bytes that `option` allows. */
export function limitOf(option: SizeOption, settings: ReadSettings): number {
  return settings[option] ?? DEFAULT_HELD_SIZE;
}

/** Throws if `size` bytes are more than the limit that `option` sets. */
export function checkSize(size: number, option: SizeOption, settings: ReadSettings): void {
  if (size > limitOf(option, settings)) throw tooLarge(option, settings);
}

/** The error for an input past the limit that `option` sets. */
export function tooLarge(option: SizeOption, settings: ReadSettings): SourceError {
  return sourceError('input-too-large', { option, limit: limitOf(option, settings) });
}
