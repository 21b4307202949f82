import { checkOptions, is, oneOf, type OptionRules } from '../check-options';
import { SchemaError } from '../errors';
import { unicodeName } from '../files/decode/decoders';
import { READ_RULES } from '../files/read-options';
import { encoderOf, openCodePage } from '../platform/code-pages';

// eslint-disable-next-line no-control-regex -- XML cannot hold control codes
const SHEET_NAME = /^(?!'|history$)[^\\/?*[\]:\x00-\x1f]{1,31}(?<!')$/i;
const EXTENSION = /(?<=[^/\\])\.\w+$/;
const OTHER_FORMAT =
  /^\.(xls|xlsb|xlsm|xlt[xm]?|f?ods|numbers|json|jsonl|ndjson|xml|html?|ya?ml|parquet|avro|orc|arrow|feather|sqlite|pdf|docx?|gz|zip|bz2|xz|zst|7z|tar)$/;

/** What each option of `writeRows` must be. */
export const WRITE_RULES: OptionRules<WriteOptions> = {
  format: oneOf('csv', 'xlsx'),
  colSep: READ_RULES.colSep,
  rowSep: is.filledText,
  quoteChar: is.character,
  forceQuotes: is.boolean,
  bom: is.boolean,
  escapeFormulas: is.boolean,
  encoding: READ_RULES.fallbackEncoding,
  sheet: [
    'a name that Excel allows: 1 to 31 characters, none of \\ / ? * [ ] :, no apostrophe at an end, not "History"',
    (value) => typeof value === 'string' && SHEET_NAME.test(value),
  ],
  signal: is.signal,
};

/** The options of `writeRows`. Those of the other format are ignored. */
export interface WriteOptions {
  /** Default: `'xlsx'` for a path that ends in `.xlsx`, else `'csv'`. */
  format?: 'csv' | 'xlsx';
  /** CSV: what separates cells. Default `,`, or a tab for a path that ends in `.tsv`. */
  colSep?: string;
  /** CSV: what ends a row. Default `\n`. */
  rowSep?: string;
  /** CSV: what quotes a cell. Default `"`. */
  quoteChar?: string;
  /** CSV: quotes every cell. Default `false`. */
  forceQuotes?: boolean;
  /** CSV: starts with a byte-order mark, by which Excel knows UTF-8. Default `false`. */
  bom?: boolean;
  /** CSV: puts an apostrophe before text that a spreadsheet would run. Default `true`. */
  escapeFormulas?: boolean;
  /** CSV: such as `'windows-1252'`. A character that it lacks is a `RowError`. Default UTF-8. */
  encoding?: string;
  /** xlsx: the name of the sheet. Default `'Sheet1'`. */
  sheet?: string;
  /** Stops the write, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** Checked options, with every default filled in. */
export interface WriteSettings extends Required<Omit<WriteOptions, 'signal'>> {
  /** The encoding is no Unicode one, and so lacks characters. */
  codePage: boolean;
  /** Set unless the encoding is UTF-8. */
  encode: ((text: string) => Uint8Array) | undefined;
}

/** Checks the options of `writeRows`, and fills in the defaults for this path. */
export function writeSettings(options: WriteOptions, path = ''): WriteSettings {
  checkOptions('writeRows', options, WRITE_RULES);
  const extension = EXTENSION.exec(path)?.[0].toLowerCase() ?? '';
  if (options.format === undefined && OTHER_FORMAT.test(extension)) {
    throw new SchemaError(
      `writeRows: cannot write a ${extension} file; use .csv or .xlsx, or the option "format"`,
    );
  }
  const {
    format = extension === '.xlsx' ? 'xlsx' : 'csv',
    colSep = extension === '.tsv' ? '\t' : ',',
    rowSep = '\n',
    quoteChar = '"',
    forceQuotes = false,
    escapeFormulas = true,
    sheet = 'Sheet1',
  } = options;
  if (`${colSep}${rowSep}\r\n`.includes(quoteChar) || colSep.includes(rowSep) || rowSep.includes(colSep)) {
    throw new SchemaError(
      'writeRows: colSep, rowSep and quoteChar must differ, and quoteChar must not be a line end',
    );
  }
  return {
    format,
    colSep,
    rowSep,
    quoteChar,
    forceQuotes,
    escapeFormulas,
    sheet,
    ...encodingSettings(format === 'csv' ? options : {}),
  };
}

function encodingSettings({
  encoding = 'utf-8',
  bom,
  colSep = '',
  rowSep = '',
  quoteChar = '',
}: WriteOptions): Pick<WriteSettings, 'encoding' | 'bom' | 'codePage' | 'encode'> {
  const unicode = unicodeName(encoding);
  if (unicode === 'utf-8') return { encoding, bom: bom ?? false, codePage: false, encode: undefined };
  const encode = encoderOf(unicode?.replace(/\d$/, '$&le') ?? encoding);
  if (!encode) throw new SchemaError('writeRows: a browser can write only UTF-8');
  if (bom && !unicode) throw new SchemaError(`writeRows: ${encoding} has no byte-order mark`);
  const marks = colSep + rowSep + quoteChar;
  if (!unicode && openCodePage(encoding)(encode(marks), true) !== marks)
    throw new SchemaError(`writeRows: ${encoding} lacks a character of colSep, rowSep or quoteChar`);
  // Few programs read UTF-16 or UTF-32 without its mark.
  return { encoding, bom: bom ?? unicode !== undefined, codePage: !unicode, encode };
}

/** Whether Excel allows this name for a sheet. */
export function isSheetName(name: string): boolean {
  return SHEET_NAME.test(name);
}
