import { checkOptions, is, oneOf, type OptionRules } from '../check-options';
import { SchemaError } from '../errors';
import { READ_RULES } from '../files/read-options';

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
  /** xlsx: the name of the sheet. Default `'Sheet1'`. */
  sheet?: string;
  /** Stops the write, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** Checked options, with every default filled in. */
export type WriteSettings = Required<Omit<WriteOptions, 'signal'>>;

// eslint-disable-next-line no-control-regex -- XML cannot hold control codes
const SHEET_NAME = /^(?!'|history$)[^\\/?*[\]:\x00-\x1f]{1,31}(?<!')$/i;
const EXTENSION = /(?<=[^/\\])\.\w+$/;
const OTHER_FORMAT = /^\.(xls|xlsb|xlsm|xlt[xm]?|f?ods|numbers|gz|zip)$/;

const WRITE_RULES: OptionRules<WriteOptions> = {
  format: oneOf('csv', 'xlsx'),
  colSep: READ_RULES.colSep,
  rowSep: is.filledText,
  quoteChar: is.character,
  forceQuotes: is.boolean,
  bom: is.boolean,
  escapeFormulas: is.boolean,
  sheet: [
    'a name that Excel allows: 1 to 31 characters, none of \\ / ? * [ ] :, no apostrophe at an end, not "History"',
    (value) => typeof value === 'string' && SHEET_NAME.test(value),
  ],
  signal: is.signal,
};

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
    bom = false,
    escapeFormulas = true,
    sheet = 'Sheet1',
  } = options;
  if (`${colSep}${rowSep}\r\n`.includes(quoteChar) || colSep.includes(rowSep) || rowSep.includes(colSep)) {
    throw new SchemaError(
      'writeRows: colSep, rowSep and quoteChar must differ, and quoteChar must not be a line end',
    );
  }
  return { format, colSep, rowSep, quoteChar, forceQuotes, bom, escapeFormulas, sheet };
}
