import { printable, shown } from '../printable';
import { listed } from './headers';
import type { Catalogue, NoParams, SourceErrorCode, Wording } from './wording';
import { OUTPUT_MESSAGES, type OutputKinds } from './writing';

const SAVE_AS_XLSX = 'open it in a spreadsheet program, and save it as xlsx';
const FOREIGN_CONTENT = {
  binary: 'binary data',
  pdf: 'a PDF document',
  image: 'an image',
  sqlite: 'an SQLite database',
  parquet: 'a Parquet file',
  compressed: 'compressed data other than gzip',
  'nested-gzip': 'gzip inside gzip',
  archive: 'an archive',
  'empty-zip': 'an empty zip archive',
  'nested-zip': 'a zip archive inside a zip archive',
  'excel-2-to-4': `a file of Excel 2 to 4 (${SAVE_AS_XLSX})`,
  'excel-records': `the bare records of an Excel file (${SAVE_AS_XLSX})`,
  program: 'a program',
  html: 'HTML',
  xml: 'XML',
  'web-archive': 'a web archive',
  rtf: 'an RTF document',
  'markdown-fence': 'a table inside a Markdown code fence',
  word: 'a Word document',
  powerpoint: 'a PowerPoint presentation',
  outlook: 'an Outlook message',
  'compound-file': 'a Microsoft compound file with no sheets in it',
  iwork: 'an Apple Numbers, Pages or Keynote document',
  opendocument: 'an OpenDocument file other than a spreadsheet',
};
const FILE_ERRORS: Partial<Record<string, string>> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a directory, not a file',
  EACCES: 'permission is denied',
  shrunk: 'it became shorter while it was read',
  browser: "a browser has no paths; give a File, or the body of a fetch's response",
};

/** A kind of content that holds no rows. */
export type ForeignContent = keyof typeof FOREIGN_CONTENT;

/** Where decoding stopped. */
interface BadBytes {
  encoding: string;
  /** The last characters of the line before the bad bytes. */
  before: string;
  /** The first bad byte, if it is known. */
  byte: number | undefined;
}

/** A backslash comes before a quote in the record, and no `escapeChar` is set. */
interface BackslashHint {
  hasBackslash: boolean;
}

/** What goes wrong between an input and its records. A `detail` is another program's own message. */
interface FileKinds {
  /** `code` is the system's, or `shrunk` or `browser`. */
  'unreadable-file': { path: string; code?: string; detail?: string };
  'unreadable-blob': { detail: string };
  'reader-closed': NoParams;
  'input-too-large': { option: 'maxBytes' | 'maxUnpackedSize'; limit: number };
  'damaged-gzip': { detail: string };
  'foreign-content': { content: ForeignContent };
  'json-content': NoParams;
  'zip-of-several-files': { firstName: string; others: number };
  'undecodable-text': BadBytes & { isGuess: boolean };
  'other-encoding': BadBytes & { likelyEncoding: string };
  'stream-replaced-bytes': NoParams;
  'unclosed-quote': BackslashHint;
  'stray-quote': BackslashHint & { closingLine: number };
  'quote-in-unquoted-field': NoParams;
  'text-after-quote': NoParams;
  'record-too-long': { maxRecordSize: number };
  'record-too-wide': { maxColumns: number };
  'field-too-long': { fieldSizeLimit: number };
  'download-failed': { detail: string };
  'sync-unpacking-in-browser': NoParams;
  'sync-workbook-in-browser': NoParams;
  'detector-not-loaded': NoParams;
}

export const FILE_MESSAGES: Catalogue<FileKinds, SourceErrorCode> = {
  'unreadable-file': {
    code: 'io',
    message: ({ path, code = '', detail }) => {
      const why = path.includes('\n')
        ? 'a string is taken as a path; give text to parseRows'
        : (FILE_ERRORS[code] ?? detail);
      return `cannot read "${printable(path, 200)}": ${why}`;
    },
  },
  'unreadable-blob': { code: 'io', message: ({ detail }) => `cannot read the Blob: ${detail}` },
  'reader-closed': {
    code: 'consumed',
    message: () => 'the reader is closed; rewind it, or open the input again',
  },
  'input-too-large': {
    code: 'limit',
    message: ({ option, limit }) => `the input is larger than ${option} (${limit} bytes)`,
    options: ({ option }) => [option],
  },
  'damaged-gzip': {
    code: 'format',
    message: ({ detail }) => `the gzip data is damaged or cut short (${detail})`,
  },
  'foreign-content': { code: 'format', message: ({ content }) => looksLike(FOREIGN_CONTENT[content]) },
  'json-content': {
    code: 'format',
    message: () =>
      `${looksLike('JSON')}; parse it, or each of its lines, with JSON.parse, and give the objects to conform`,
  },
  'zip-of-several-files': {
    code: 'format',
    message: ({ firstName, others }) =>
      looksLike(
        `a zip archive (unpack it first: it holds ${shown(firstName)}${others > 0 ? ` and ${others} more` : ''})`,
      ),
  },

  'undecodable-text': {
    code: 'encoding',
    message: (params) =>
      undecodable(
        params,
        params.isGuess
          ? "that was a guess from the lines before, so set encoding to the file's own"
          : 'the file is damaged, or has another encoding',
      ),
    options: ({ isGuess }) => (isGuess ? ['encoding'] : []),
  },
  'other-encoding': {
    code: 'encoding',
    message: (params) =>
      undecodable(
        params,
        `it looks like ${params.likelyEncoding}, so try encoding: '${params.likelyEncoding}'`,
      ),
    reason: ({ likelyEncoding }) =>
      `the file seems to be saved as ${likelyEncoding}; save it as "CSV UTF-8" or as an Excel workbook`,
    options: ['encoding'],
  },
  'stream-replaced-bytes': {
    code: 'encoding',
    message: () => 'the stream replaced bytes that it could not decode; open it without an encoding',
  },

  'unclosed-quote': {
    code: 'quote',
    message: (params) => `a quote opens here and is never closed${backslashHint(params)}`,
    options: backslashOptions,
  },
  'stray-quote': {
    code: 'quote',
    message: (params) =>
      `a quote opens here, and text follows the quote that closes it on line ${params.closingLine}; ` +
      `one of the two is probably stray${backslashHint(params)}`,
    options: backslashOptions,
  },
  'quote-in-unquoted-field': { code: 'quote', message: () => 'a quote stands inside an unquoted field' },
  'text-after-quote': { code: 'quote', message: () => 'text follows a closing quote' },
  'record-too-long': {
    code: 'limit',
    message: ({ maxRecordSize }) =>
      `the record is longer than maxRecordSize (${maxRecordSize} characters); a quote may be left open`,
    options: ['maxRecordSize'],
  },
  'record-too-wide': {
    code: 'limit',
    message: ({ maxColumns }) => `the record has more cells than maxColumns (${maxColumns})`,
    options: ['maxColumns'],
  },
  'field-too-long': {
    code: 'limit',
    message: ({ fieldSizeLimit }) => `a field is longer than fieldSizeLimit (${fieldSizeLimit})`,
    options: ['fieldSizeLimit'],
  },

  'download-failed': {
    code: 'dependency',
    message: ({ detail }) => `the code that reads this file did not load: ${detail}`,
  },
  'sync-unpacking-in-browser': { code: 'dependency', message: () => needsReadRows('unpack a file') },
  'sync-workbook-in-browser': { code: 'dependency', message: () => needsReadRows('read a workbook') },
  'detector-not-loaded': {
    code: 'dependency',
    message: () =>
      "encoding: 'auto' must guess the code page, and the detector is not loaded; in a browser only readRows " +
      'downloads it, so use that, or name the encoding',
    options: ['encoding'],
  },
};

function looksLike(content: string): string {
  return `the input looks like ${content}, not like CSV or a workbook`;
}

function undecodable({ encoding, before, byte }: BadBytes, advice: string): string {
  const shownByte = byte === undefined ? '?' : `\\x${byte.toString(16).toUpperCase()}`;
  return `the text is not ${encoding.toUpperCase()} at "${printable(before)}${shownByte}"; ${advice}`;
}

function backslashHint({ hasBackslash }: BackslashHint): string {
  return hasBackslash ? "; if a backslash escapes quotes here, set escapeChar to '\\\\'" : '';
}

function backslashOptions({ hasBackslash }: BackslashHint): string[] {
  return hasBackslash ? ['escapeChar'] : [];
}

function needsReadRows(action: string): string {
  return `in a browser, parseRows cannot ${action}; use readRows(new Blob([content]))`;
}

const PROTECTED_FILES = { excel: 'Excel workbook', ods: 'workbook', zip: 'zip archive' };

interface SheetNames {
  sheets: readonly string[];
}

/** What ends the reading of a workbook. */
interface WorkbookKinds {
  /** `detail` is technical, and only the message shows it. */
  'damaged-workbook': { detail: string };
  'password-protected': { format: keyof typeof PROTECTED_FILES };
  'unknown-zip-method': { method: number };
  'undecodable-workbook': { encoding: string };
  'workbook-too-large': { limit: number };
  'sheet-row-too-long': { maxRecordSize: number };
  'sheet-row-too-wide': { maxColumns: number };
  'no-visible-sheet': SheetNames;
  'no-sheet-at-position': SheetNames & { position: number };
  'no-such-sheet': SheetNames & { name: string; suggestion: string | undefined };
  'sheet-without-cells': SheetNames & { name: string };
  'sheetjs-missing': NoParams;
  'sheetjs-in-browser': NoParams;
}

export const WORKBOOK_MESSAGES: Catalogue<WorkbookKinds, SourceErrorCode> = {
  'damaged-workbook': {
    code: 'workbook',
    message: ({ detail }) => `the workbook is damaged: ${detail}`,
    reason: () => 'the file is damaged or cut short; save a new copy of it',
  },
  'password-protected': {
    code: 'workbook',
    reason: ({ format }) =>
      `the ${PROTECTED_FILES[format]} is password-protected; save a copy without the password` +
      // Excel encrypts a workbook whose structure is protected with a built-in key, and then asks for no password.
      (format === 'excel'
        ? '. If it opens without one, turn off Review > Protect Workbook and save it again, or save the sheet as CSV'
        : ''),
  },
  'unknown-zip-method': {
    code: 'workbook',
    message: ({ method }) => `the archive is packed with the unusual zip method ${method}`,
  },
  'undecodable-workbook': {
    code: 'encoding',
    message: ({ encoding }) =>
      `the workbook's text is not ${encoding.toUpperCase()}; ` +
      "name its own in the option encoding, such as 'windows-1252' or 'shift_jis'",
    options: ['encoding'],
  },
  'workbook-too-large': {
    code: 'limit',
    message: ({ limit }) => `the workbook unpacks to more than maxUnpackedSize (${limit} bytes)`,
    options: ['maxUnpackedSize'],
  },
  'sheet-row-too-long': {
    code: 'limit',
    message: ({ maxRecordSize }) => `the row is longer than maxRecordSize (${maxRecordSize} characters)`,
    options: ['maxRecordSize'],
  },
  'sheet-row-too-wide': {
    code: 'limit',
    message: ({ maxColumns }) => `the row has more cells than maxColumns (${maxColumns})`,
    options: ['maxColumns'],
  },
  'no-visible-sheet': {
    ...wrongSheet(() => 'the workbook has no visible sheet of cells, so name one with the option "sheet"'),
    options: ['sheet'],
  },
  'no-sheet-at-position': wrongSheet(
    ({ position }) => `the workbook has no sheet at position ${position}, counted from 0`,
  ),
  'no-such-sheet': wrongSheet(
    ({ name, suggestion }) =>
      `the workbook has no sheet ${shown(name)}${suggestion ? ` (did you mean ${shown(suggestion)}?)` : ''}`,
  ),
  'sheet-without-cells': wrongSheet(
    ({ name }) => `the workbook's sheet ${shown(name)} is not a sheet of cells`,
  ),
  'sheetjs-missing': {
    code: 'dependency',
    message: () =>
      'xls and xlsb workbooks need SheetJS, which could not be loaded; run: npm install @e965/xlsx',
  },
  'sheetjs-in-browser': {
    code: 'dependency',
    message: () => 'xls and xlsb workbooks cannot be read in a browser; use xlsx or CSV',
    reason: () => 'this kind of workbook cannot be read here; save it as an Excel workbook (.xlsx) or as CSV',
  },
};

function wrongSheet<Params extends SheetNames>(what: (params: Params) => string): Wording<Params, 'sheet'> {
  return {
    code: 'sheet',
    message: (params) => `${what(params)}; its sheets are ${listed(params.sheets.map(shown))}`,
  };
}

/** What ends the reading of an input. */
export interface SourceKinds extends FileKinds, WorkbookKinds, OutputKinds {
  'source-consumed': NoParams;
  'too-many-new-keys': { limit: number };
  'too-many-rows': { maxRows: number };
  scattered: { key: string; firstLine: number };
  'record-of-too-many-rows': { limit: number };
  'empty-file': NoParams;
  'nothing-to-scaffold': NoParams;
}

const NOT_THE_FILE = 'The file could not be read, through no fault of its own.';

/** The reason of each code, for the kinds that have none of their own. */
export const SOURCE_REASONS: Record<SourceErrorCode, string> = {
  encoding: 'The file has characters that cannot be read; save it as "CSV UTF-8" or as an Excel workbook.',
  quote: 'A quotation mark in the file is not closed, or stands in the wrong place.',
  limit: 'The file, or a row in it, is too large.',
  format: 'The file holds no table that can be read; save it as CSV or as an Excel workbook.',
  workbook: 'The workbook cannot be opened; save a new copy of it without a password.',
  sheet: 'The workbook lacks the sheet that is needed.',
  dialect: 'It is not clear how the cells of the file are separated.',
  scattered: 'The rows of one entry are not together.',
  io: NOT_THE_FILE,
  consumed: NOT_THE_FILE,
  dependency: NOT_THE_FILE,
};

export const SOURCE_MESSAGES: Catalogue<SourceKinds, SourceErrorCode> = {
  ...FILE_MESSAGES,
  ...WORKBOOK_MESSAGES,
  ...OUTPUT_MESSAGES,
  'source-consumed': {
    code: 'consumed',
    message: () =>
      'this stream or iterator can be read only once, and already was; ' +
      'open it again, or give something that can be read twice, such as a path or an array',
  },
  'too-many-new-keys': {
    code: 'limit',
    message: ({ limit }) => `more than ${limit} rows bring a key that no row before them has`,
  },

  'too-many-rows': {
    code: 'limit',
    message: ({ maxRows }) => `the file has more rows than maxRows (${maxRows})`,
    reason: ({ maxRows }) => `the file has more than ${maxRows} rows`,
  },
  scattered: {
    code: 'scattered',
    reason: ({ key, firstLine }) =>
      `${shown(key)} also stands on line ${firstLine}, with other entries in between; sort the file, so that its rows are together`,
  },
  'record-of-too-many-rows': {
    code: 'limit',
    reason: ({ limit }) => `the entry that starts here has more than ${limit} rows`,
  },
  'empty-file': { code: 'format', reason: () => 'the file is empty' },
  'nothing-to-scaffold': { code: 'format', message: () => 'the input has no rows to make a model from' },
};
