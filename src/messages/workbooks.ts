import { shown } from '../printable';
import { listed } from './headers';
import type { Catalogue, NoParams, SourceErrorCode, Wording } from './wording';

const PROTECTED_FILES = { excel: 'Excel workbook', ods: 'workbook', zip: 'zip archive' };

interface SheetNames {
  sheets: readonly string[];
}

/** What ends the reading of a workbook. */
export interface WorkbookKinds {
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
