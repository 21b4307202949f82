import { checkOptions, is, type OptionRule, type OptionRules } from '../check-options';
import { SchemaError } from '../errors';
import { isKnownEncoding } from '../files/decode/decoders';
import { DEFAULT_LIMITS, READ_RULES } from '../files/read-options';
import { isRegExp } from '../type-guards';
import type { CsvOptions, CsvSettings } from './options';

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
