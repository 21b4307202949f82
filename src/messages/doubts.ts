import { shown } from '../printable';
import { listed } from './headers';
import type { Catalogue, DoubtCode, NoParams, Wording } from './wording';

/** The readings that are right for some files and wrong for others. `label` names a property, as in `Order.total`. */
export interface DoubtKinds {
  'unknown-type': { model: string | undefined; properties: readonly string[] };
  'unknown-element-type': { label: string };
  /** One of the options in `settledBy` would say what is meant. */
  'unknown-shape': { label: string; settledBy: readonly string[] };
  'unknown-result-type': { label: string; isVirtual: boolean };
  /** `given` and `declared` are names of types, such as `date`. */
  'type-mismatch': { label: string; option: string; given: string; declared: string };
  'null-value': NoParams;
  'data-above-header': { headerLine: number };
  'header-above-header': { headerLine: number };
  'guessed-header': NoParams;
  'near-header': { missing: string; near: string };
  'other-separator': { chosen: string; other: string };
  'single-quotes': NoParams;
  'backslash-escapes': NoParams;
  'joined-rows': { lastLine: number };
  'beyond-widths': { rest: string; totalWidth: number };
  'short-row': { width: number; needed: number };
  'wide-row': { width: number; usual: number };
  'split-record': { otherLine: number };
  'total-row': { label: string };
  subtotal: { label: string };
  'skipped-data': NoParams;
  'several-sheets': { sheet: string; others: readonly string[] };
  'doubtful-point': { text: string };
  'rounded-number': { text: string };
  'rounded-code': { text: string };
  'error-cell': { text: string };
  'cut-list': { text: string; separator: string };
  'list-as-number': { text: string; separator: string };
  'mixed-cells': { text: string };
  'mixed-units': { unit: string; first: string };
  'soft-deleted': NoParams;
  'repeated-key': { firstLine: number };
  'blank-key': NoParams;
  'rounded-value': { text: string; places: number };
  'missing-kept': NoParams;
  'missing-kept-for-rejects': NoParams;
  /** `doubt` is the code of the warning about the whole file. */
  'missing-kept-for-doubt': { doubt: DoubtCode };
  'guessed-encoding': { encoding: string };
  /** A job of an earlier release has the words of its doubts, and not their kinds. */
  'stored-doubt': { finding: string; remedy: string };
}

const HIDDEN_TYPE =
  'a union such as `number | null` hides it, and so does a compiler without emitDecoratorMetadata';
const NOT_THE_FILE = 'a column is not set up properly, through no fault of the file';
const TYPE_NAMES: Partial<Record<string, string>> = {
  date: 'a Date',
  array: 'an array',
  object: 'an object',
  null: 'null',
};

export const DOUBT_MESSAGES: Catalogue<DoubtKinds, DoubtCode> = {
  'unknown-type': {
    code: 'unknown-type',
    reason: () => NOT_THE_FILE,
    finding: ({ model, properties }) =>
      `${model}: the type of ${properties.join(', ')} cannot be read, so the cells stay text`,
    remedy: () => `${HIDDEN_TYPE}. Name it, as in @Column(0, { type: 'number' })`,
  },
  'unknown-element-type': {
    code: 'unknown-type',
    reason: () => NOT_THE_FILE,
    finding: ({ label }) => `${label}: no compiler records the type of an array's elements`,
    remedy: () => "name it, as in { type: 'string' }",
  },
  'unknown-shape': {
    code: 'unknown-type',
    reason: () => NOT_THE_FILE,
    finding: ({ label }) => `${label}: its value would depend on what the compiler records of its type`,
    remedy: ({ settledBy }) => `say what is meant with ${settledBy.map(shown).join(' or ')}`,
  },
  'unknown-result-type': {
    code: 'unknown-type',
    reason: () => NOT_THE_FILE,
    finding: ({ label }) =>
      `${label}: its type cannot be read, so what its preprocessor gives can be neither converted nor checked`,
    remedy: ({ isVirtual }) =>
      `${HIDDEN_TYPE}. ${isVirtual ? 'Give it an initial value' : 'Name it with "type", or use \'raw\' to keep the result'}`,
  },
  'type-mismatch': {
    code: 'type-mismatch',
    reason: () => NOT_THE_FILE,
    finding: ({ label, option, given, declared }) =>
      `${label}: "${option}" gives ${typeName(given)}, and the property is declared as ${typeName(declared)}`,
    remedy: () => 'change one of the two',
  },
  'null-value': {
    code: 'null-value',
    reason: () => 'the cell is blank, and a value is expected',
    remedy: () => 'the property gets null, which its type lacks; set "required" to true or false',
  },
  'data-above-header': skippedRows('data'),
  'header-above-header': skippedRows('another header'),
  'guessed-header': {
    code: 'skipped-rows',
    reason: () => 'this row is taken for the header, and may be data',
    remedy: () => 'set skipFirst to true if the file has a header, or to false if it has none',
    options: ['skipFirst'],
  },
  'near-header': {
    code: 'near-header',
    reason: ({ missing, near }) =>
      `the header ${shown(missing)} is missing, and ${shown(near)}, which is not read, is nearly the same`,
    remedy: () => 'rename it, or name the header with "mapping"',
    options: ['mapping'],
  },
  'other-separator': {
    code: 'dialect',
    reason: ({ chosen, other }) =>
      `the cells may be separated by ${shown(other)}, and not by ${shown(chosen)}`,
    remedy: () => 'set colSep',
    options: ['colSep'],
  },
  'single-quotes': {
    code: 'dialect',
    reason: () => 'cells seem to stand in single quotes, which would be read as text',
    remedy: () => `set quoteChar to "'", or to '"' if they are text`,
    options: ['quoteChar'],
  },
  'backslash-escapes': {
    code: 'dialect',
    reason: () =>
      'the file has a backslash before a quotation mark; save it as an Excel workbook or as ordinary CSV',
    finding: () => 'a quote seems to be escaped with a backslash, which would be read as text',
    remedy: () => `set escapeChar to '\\\\', or to '"' if it is text`,
    options: ['escapeChar'],
  },
  'joined-rows': {
    code: 'joined-rows',
    reason: ({ lastLine }) =>
      `two quotation marks make one row of the lines from here to line ${lastLine}; remove them if they are stray`,
    remedy: () => `if it is one row, set quoteChar to '"'`,
    options: ['quoteChar'],
  },
  'beyond-widths': {
    code: 'dialect',
    reason: ({ rest, totalWidth }) =>
      `the line goes on with ${shown(rest)} after the ${totalWidth} characters of its columns, so a cell may be cut`,
    remedy: () => 'correct "widths", or add a width for the rest of the line',
    options: ['widths'],
  },
  'short-row': {
    code: 'uneven-row',
    reason: ({ width, needed }) => `the row ends after ${width} of ${needed} cells, so it may be cut short`,
    remedy: () => 'the missing cells would be blank; fill the row up with separators if they are',
  },
  'wide-row': {
    code: 'uneven-row',
    reason: ({ width, usual }) =>
      `the row has ${width} cells and not ${usual}, so it may have slipped; check that each value is under its heading`,
    finding: ({ width, usual }) =>
      `the row has ${width} cells and not ${usual}, so an unquoted separator may have shifted it`,
    remedy: () => 'allowExtraCells accepts such rows',
    options: ['allowExtraCells'],
  },
  'split-record': {
    code: 'split-record',
    reason: ({ otherLine }) => `line ${otherLine} has a bad key, and may belong to this entry`,
  },
  'total-row': {
    code: 'total-row',
    reason: ({ label }) =>
      `the table ends with a row called ${shown(label)}, which looks like a total; if it is one, leave it out`,
    finding: ({ label }) => `the table ends with a row called ${shown(label)}, which looks like a total`,
    remedy: () => 'if it is one, leave it out with skipIf or skipLast',
    options: ['skipIf', 'skipLast'],
  },
  subtotal: {
    code: 'subtotal',
    reason: ({ label }) => `a row called ${shown(label)} stands among the data, and looks like a subtotal`,
    remedy: () => 'if it is one, leave it out with skipIf',
    options: ['skipIf'],
  },
  'skipped-data': {
    code: 'skipped-data',
    reason: () => 'this row is left out as a footer, and looks like data',
    remedy: () => 'if the footer may be missing, use skipIf in place of skipLast',
    options: ['skipIf', 'skipLast'],
  },
  'several-sheets': {
    code: 'several-sheets',
    reason: ({ sheet, others }) =>
      `only the sheet ${shown(sheet)} is read, and its headers are also in ${listed(others.map(shown))}`,
    remedy: () => 'choose one with "sheet"',
    options: ['sheet'],
  },
  'doubtful-point': {
    code: 'notation',
    reason: ({ text }) =>
      `the point in ${shown(text)} may stand before decimals or thousands; leave out any mark between thousands`,
    finding: ({ text }) => `the point in ${shown(text)} may set off decimals or thousands`,
    remedy: () => 'set "locale", such as "en-US" or "de-DE"',
    options: ['locale'],
  },
  'rounded-number': rounded("use type 'number' if it is not exact"),
  'rounded-code': rounded("use type 'raw' or a type of number if the cell is right"),
  'error-cell': {
    code: 'error-cell',
    reason: ({ text }) => `${shown(text)} is a spreadsheet's error, left by a formula that failed`,
    remedy: () => "list it in nullValues if it means a blank, or use type 'raw' if it is text",
    options: ['nullValues'],
  },
  'cut-list': {
    code: 'list',
    reason: ({ text, separator }) =>
      `splitting ${shown(text)} at ${shown(separator)} would cut through its quotes, brackets or escapes`,
    remedy: () => "take it apart in a preprocessor, or use type 'json'",
  },
  'list-as-number': {
    code: 'list',
    reason: ({ text, separator }) =>
      `the spreadsheet has made the number ${shown(text)} of what may be a list with ${shown(separator)}`,
    remedy: () => 'format the column as text and enter it again, or handle numbers in a preprocessor',
  },
  'mixed-cells': {
    code: 'mixed-cells',
    reason: ({ text }) =>
      `the cell holds the date or time ${shown(text)} among text, so the spreadsheet may have converted a code`,
    remedy: () => "format the column as text and enter it again, or use type 'raw' if both belong there",
  },
  'mixed-units': {
    code: 'mixed-units',
    reason: ({ unit, first }) => `this amount is in ${shown(unit)}, and the column began in ${shown(first)}`,
    remedy: () => 'only the number is kept; handle the units in a preprocessor',
  },
  'soft-deleted': {
    code: 'soft-deleted',
    reason: () => 'this entry has been deleted earlier',
    finding: () => 'the row matches a stored one that has been deleted',
    remedy: () => 'set "restore" to true to bring it back, or to false to leave it deleted',
  },
  'repeated-key': {
    code: 'repeated-key',
    reason: ({ firstLine }) => `line ${firstLine} is for the same entry, and the later line wins`,
    remedy: () => `set "repeatedKeys" to 'last' or 'reject'`,
  },
  'blank-key': {
    code: 'blank-key',
    reason: () => 'the cell that identifies the entry is blank, so every import adds this row again',
    remedy: () => 'make the column required',
  },
  'rounded-value': {
    code: 'rounded-value',
    reason: ({ text, places }) => `${text} is rounded to ${places} decimal places`,
    remedy: () => 'round it in a preprocessor, or give the column a larger scale',
  },
  'missing-kept': {
    code: 'missing-kept',
    reason: () => 'it is not clear which entry this row is for, so nothing that the file lacks was removed',
    remedy: () => 'correct the row, and import the whole file again',
  },
  'missing-kept-for-rejects': {
    code: 'missing-kept',
    reason: () => 'this is a file of rows that were rejected earlier, so nothing that it lacks was removed',
  },
  'missing-kept-for-doubt': {
    code: 'missing-kept',
    reason: () => 'the file may have rows that were not read, so nothing that it lacks was removed',
    remedy: ({ doubt }) => `settle the warning "${doubt}"`,
  },
  'guessed-encoding': {
    code: 'guessed-encoding',
    reason: () =>
      'the file does not say which alphabet it uses; check that letters such as ä or é look right',
    finding: ({ encoding }) =>
      `the file is not Unicode, and its characters were read as ${encoding}, which is a guess`,
    remedy: () => 'check the letters outside ASCII, and set "encoding" if they are wrong',
    options: ['encoding'],
  },
  'stored-doubt': { code: 'dialect', reason: ({ finding }) => finding, remedy: ({ remedy }) => remedy },
};

function rounded(otherwise: string): Wording<{ text: string }, DoubtCode> {
  return {
    code: 'rounded-number',
    reason: ({ text }) =>
      `${shown(text)} has probably lost its last digits; format the cell as text, and enter it again`,
    finding: ({ text }) => `${shown(text)} has probably lost its last digits in a spreadsheet`,
    remedy: () => `export the column as text, or ${otherwise}`,
  };
}

function skippedRows(look: string): Wording<{ headerLine: number }, DoubtCode> {
  return {
    code: 'skipped-rows',
    reason: ({ headerLine }) =>
      `this row looks like ${look}, and stands above the header on line ${headerLine}, where titles are skipped`,
    remedy: () => 'if the rows above the header are not wanted, say so with skipRows',
    options: ['skipRows'],
  };
}

function typeName(type: string): string {
  return TYPE_NAMES[type] ?? `a ${type}`;
}
