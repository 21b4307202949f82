import { checkOptions, is, type OptionRule, type OptionRules } from '../check-options';
import { SchemaError } from '../errors';
import { isKnownEncoding } from '../files/decode/decoders';
import { DEFAULT_LIMITS, READ_RULES } from '../files/read-options';
import { isRegExp } from '../type-guards';

/** A column's name. An empty header cell, and a field beyond the header row, have `null`. */
export type Header = string | null;

/** Where a field is. */
export interface FieldInfo {
  /** The field's position, counted from 0. */
  index: number;
  /** When parsing, the line where the row starts; when writing, the row's number. Counted from 1. */
  line: number;
  /** The field's header, if it has one. */
  header: Header;
}

/** Turns a field's text into a value. To leave it to the next converter, return a string. */
export type Converter = (field: string, info: FieldInfo) => unknown;
/** Renames a header. */
export type HeaderConverter = (header: string, info: FieldInfo) => string;
/** Replaces a value that is about to be written. */
export type WriteConverter = (value: unknown, info: FieldInfo) => unknown;

/** Any name in a registry. The intersection keeps editors suggesting the built-in ones. */
type CustomName = string & Record<never, never>;
type BuiltInName = 'integer' | 'float' | 'numeric' | 'date' | 'dateTime' | 'all';

/** A function, a name in `CSV.converters`, or a list of these, nested at will. */
export type Converters = Converter | BuiltInName | CustomName | readonly Converters[];
/** A function, a name in `CSV.headerConverters`, or a list of these, nested at will. */
export type HeaderConverters =
  HeaderConverter | 'downcase' | 'symbol' | CustomName | readonly HeaderConverters[];
/** A function or a list of functions, nested at will. */
type WriteConverters = WriteConverter | readonly WriteConverters[];

/**
 * Ruby's options in camelCase. One object serves both ways: parsing and writing ignore each other's options.
 * As `nil` does in Ruby, `null` turns an option off.
 */
export interface CsvOptions {
  /** What separates fields. Default `,`. */
  colSep?: string;
  /** What ends a row. Default `'auto'`, which reads LF, CRLF and CR, and writes LF. */
  rowSep?: string;
  /** What quotes a field. When parsing, `null` says that nothing does. Default `"`. */
  quoteChar?: string | null;
  /** `true` if the first row holds the headers; or the headers, as a list or a line of CSV. Default `false`. */
  headers?: boolean | string | readonly Header[] | null;
  /** Applied to each header. Default: none. */
  headerConverters?: HeaderConverters | null;

  /** Parsing: applied in turn to each field, until one gives something other than a string. Default: none. */
  converters?: Converters | null;
  /** Parsing: each row keeps its fields as they were read, in `unconvertedFields`. Default `false`. */
  unconvertedFields?: boolean | null;
  /** Parsing: the header row comes as the first `Row`. Default `false`. */
  returnHeaders?: boolean | null;
  /** Parsing: empty lines give no row. Default `false`. */
  skipBlanks?: boolean | null;
  /** Parsing: skips lines that hold this text anywhere, or match this pattern. Default: none. */
  skipLines?: string | RegExp | null;
  /** Parsing: drops spaces and tabs, or this one character, around fields. Default `false`. */
  strip?: boolean | string | null;
  /** Parsing: a stray quote is text, not an error. Default `false`. */
  liberalParsing?: boolean | null;
  /** Parsing: replaces an empty field. Default `null`. */
  nilValue?: unknown;
  /** Parsing: replaces a quoted empty field. Default `''`. */
  emptyValue?: unknown;
  /** Parsing: the encoding of bytes that have no byte-order mark, also as `'UTF-32BE:UTF-8'`. Default `'utf-8'`. */
  encoding?: string | null;
  /** Parsing: the most characters in one field. Default: no limit. */
  fieldSizeLimit?: number | null;
  /** Parsing: the most characters in one row. Default 16 Mi. */
  maxRecordSize?: number;
  /** Parsing: the most fields in one row. Default 16,384. */
  maxColumns?: number;

  /** Writing: the headers come first. Default `false`; `true` for `Table.toCsv`. */
  writeHeaders?: boolean | null;
  /** Writing: quotes every field, or those with these positions or headers. Default `false`. */
  forceQuotes?: boolean | readonly (number | string)[] | null;
  /** Writing: quotes `''`, which keeps it apart from `null`. Default `true`. */
  quoteEmpty?: boolean | null;
  /** Writing: applied in turn to each value, until one gives something other than a string. Default: none. */
  writeConverters?: WriteConverters | null;
  /** Writing: replaces `null` and `undefined`. Default `null`. */
  writeNilValue?: unknown;
  /** Writing: replaces `''`. Default `''`. */
  writeEmptyValue?: unknown;
  /** Writing: puts an apostrophe before text that a spreadsheet would run. Default `false`. */
  escapeFormulas?: boolean;
}

/** Checked options, with every default filled in. */
export type CsvSettings = {
  readonly [Name in Exclude<keyof CsvOptions, 'skipLines'>]-?: Name extends KeepsNull
    ? Required<CsvOptions>[Name]
    : NonNullable<CsvOptions[Name]>;
} & { readonly skipLines?: string | RegExp };

type KeepsNull = 'quoteChar' | 'nilValue' | 'emptyValue' | 'writeNilValue' | 'writeEmptyValue';

const DEFAULTS: CsvSettings = Object.freeze({
  colSep: ',',
  rowSep: 'auto',
  quoteChar: '"',
  headers: false,
  headerConverters: Object.freeze([]),
  converters: Object.freeze([]),
  unconvertedFields: false,
  returnHeaders: false,
  skipBlanks: false,
  skipLines: undefined,
  strip: false,
  liberalParsing: false,
  nilValue: null,
  emptyValue: '',
  encoding: 'utf-8',
  fieldSizeLimit: Infinity,
  maxRecordSize: DEFAULT_LIMITS.maxRecordSize,
  maxColumns: DEFAULT_LIMITS.maxColumns,
  writeHeaders: false,
  forceQuotes: false,
  quoteEmpty: true,
  writeConverters: Object.freeze([]),
  writeNilValue: null,
  writeEmptyValue: '',
  escapeFormulas: false,
});

/** The options that `null` turns off. That is their default, except for `quoteEmpty`. */
const NULLABLE: ReadonlySet<string> = new Set<keyof CsvOptions>([
  'headers',
  'headerConverters',
  'converters',
  'unconvertedFields',
  'returnHeaders',
  'skipBlanks',
  'skipLines',
  'strip',
  'liberalParsing',
  'encoding',
  'fieldSizeLimit',
  'writeHeaders',
  'forceQuotes',
  'quoteEmpty',
  'writeConverters',
]);
const OFF: CsvSettings = { ...DEFAULTS, quoteEmpty: false };

const isText = is.text[1];
const isListOf = (value: unknown, accepts: OptionRule[1]): boolean =>
  Array.isArray(value) && value.every(accepts);
const converters: OptionRule = [
  'a function, a name or a list of these',
  (value) => typeof value === 'function' || isText(value) || Array.isArray(value),
];

const RULES: OptionRules<CsvOptions> = {
  colSep: READ_RULES.colSep,
  rowSep: is.filledText,
  quoteChar: READ_RULES.quoteChar,
  headers: [
    'true, false, a list of strings or a line of CSV',
    (value) =>
      typeof value === 'boolean' ||
      is.filledText[1](value) ||
      isListOf(value, (header) => header === null || isText(header)),
  ],
  headerConverters: converters,
  converters,
  unconvertedFields: is.boolean,
  returnHeaders: is.boolean,
  skipBlanks: is.boolean,
  skipLines: ['a string that is not empty, or a RegExp', (v) => is.filledText[1](v) || isRegExp(v)],
  strip: ['true, false or one character', (value) => typeof value === 'boolean' || is.character[1](value)],
  liberalParsing: is.boolean,
  nilValue: is.anything,
  emptyValue: is.anything,
  encoding: [
    'the name of an encoding, such as "windows-1252" (only readRows and parseRows take "auto")',
    (value) => isText(value) && isKnownEncoding(bytesEncoding(value)),
  ],
  fieldSizeLimit: is.limit,
  maxRecordSize: is.limit,
  maxColumns: is.limit,
  writeHeaders: is.boolean,
  forceQuotes: [
    'true, false or a list of positions and headers',
    (value) => typeof value === 'boolean' || isListOf(value, (key) => isText(key) || is.count[1](key)),
  ],
  quoteEmpty: is.boolean,
  writeConverters: ['a function or a list', (value) => typeof value === 'function' || Array.isArray(value)],
  writeNilValue: is.anything,
  writeEmptyValue: is.anything,
  escapeFormulas: is.boolean,
};

/** What each option must be. */
export const CSV_RULES = Object.fromEntries(
  Object.entries(RULES).map(([name, [expected, accepts]]): [string, OptionRule] => [
    name,
    [expected, (value) => (value === null && NULLABLE.has(name)) || accepts(value)],
  ]),
) as OptionRules<CsvOptions>;

/** Checks the options given to the function named `owner`, and fills in its own defaults and the general ones. */
export function csvSettings(owner: string, options: CsvOptions = {}, ownDefaults?: CsvOptions): CsvSettings {
  checkOptions(owner, options, CSV_RULES);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  if (given.length === 0 && !ownDefaults) return DEFAULTS;
  const settings: Record<string, unknown> = { ...DEFAULTS, ...ownDefaults };
  for (const [name, value] of given)
    settings[name] = value === null && NULLABLE.has(name) ? OFF[name as keyof CsvSettings] : value;
  settings.encoding = bytesEncoding(settings.encoding as string);
  const conflict = conflictOf(settings as CsvSettings);
  if (conflict) throw new SchemaError(`${owner}: ${conflict}`);
  return Object.freeze(settings as CsvSettings);
}

/**
 * The encoding of the bytes in Ruby's `BOM|UTF-8` or `UTF-32BE:UTF-8`. The rest changes nothing here, where a
 * byte-order mark always counts and every string is Unicode.
 */
function bytesEncoding(name: string): string {
  const [, ofBytes, ofStrings] = /^(?:bom\|)?([^:]*)(?::(.*))?$/is.exec(name) as (string | undefined)[];
  return ofStrings === undefined || isKnownEncoding(ofStrings) ? (ofBytes as string) : name;
}

function conflictOf({ colSep, rowSep, quoteChar, strip }: CsvSettings): string | undefined {
  const rowEnd = rowSep === 'auto' ? '\n' : rowSep;
  if (quoteChar !== null && (colSep + rowEnd).includes(quoteChar)) {
    return 'colSep and rowSep must not hold the quoteChar';
  }
  if (colSep.startsWith(rowEnd) || rowEnd.startsWith(colSep)) {
    return 'neither of colSep and rowSep may start with the other';
  }
  return strip === quoteChar ? 'strip must not be the quoteChar' : undefined;
}
