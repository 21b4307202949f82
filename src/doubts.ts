import { shown } from './printable';

// Every doubt is declared here, and nowhere else: its code, what `strict` makes of it, its words and its remedy.
// The code that notices one only raises it. `DoubtReporter` then makes the warning or the error.

/** What each doubt becomes under `strict`. A blank is then refused as `required`, so `null-value` never arises. */
export const UNDER_STRICT = {
  'unknown-type': 'SchemaError',
  'type-mismatch': 'SchemaError',
  'null-value': 'issue',
  'skipped-rows': 'HeaderError',
  'near-header': 'HeaderError',
  dialect: 'SourceError',
  'uneven-row': 'issue',
  'total-row': 'issue',
  notation: 'issue',
  'rounded-number': 'issue',
  'mixed-units': 'issue',
  'soft-deleted': 'issue',
  'guessed-encoding': 'warning',
} as const;

/** The kind of a doubt. */
export type DoubtCode = keyof typeof UNDER_STRICT;

/** A reading that is probably right for some files and wrong for others. */
export interface Doubt {
  readonly code: DoubtCode;
  /** What was seen. Unless it is about the schema, it is for the person with the file, and names no option. */
  readonly finding: string;
  /** How the programmer settles it. */
  readonly remedy: string;
  /** Where a doubt about the whole input first showed. */
  readonly line?: number;
}

/** A doubt that stops nothing. A run gives one for each code and column. */
export interface ConformWarning extends Error {
  readonly code: DoubtCode;
  /** The first row that it is about, if any. */
  readonly line?: number;
  /** The cell's position from 0, its header and its property, if it is about one. */
  readonly column?: number;
  readonly header?: string;
  readonly property?: string;
  /** A sentence for the person with the file. */
  readonly reason: string;
}

function doubt(code: DoubtCode, finding: string, remedy: string, line?: number): Doubt {
  return { code, finding, remedy, line };
}

const HIDDEN_TYPE =
  'a union such as `number | null` hides it, and so does a compiler without emitDecoratorMetadata';

/** Makes each doubt. Text from a file is given as it is, and comes out safe to print. */
export const doubts = {
  unknownType: (model: string | undefined, properties: readonly string[]): Doubt =>
    doubt(
      'unknown-type',
      `${model}: the type of ${properties.join(', ')} cannot be read, so the cells stay text`,
      `${HIDDEN_TYPE}. Name it, as in @Column(0, { type: 'number' })`,
    ),
  unknownElementType: (label: string): Doubt =>
    doubt(
      'unknown-type',
      `${label}: no compiler records the type of an array's elements`,
      "name it, as in { type: 'string' }",
    ),
  unknownShape: (label: string, options: string): Doubt =>
    doubt(
      'unknown-type',
      `${label}: its value would depend on what the compiler records of its type`,
      `say what is meant with ${options}`,
    ),
  unknownResultType: (label: string, isVirtual: boolean): Doubt =>
    doubt(
      'unknown-type',
      `${label}: its type cannot be read, so what its preprocessor gives can be neither converted nor checked`,
      `${HIDDEN_TYPE}. ${isVirtual ? 'Give it an initial value' : 'Name it with "type", or use \'raw\' to keep the result'}`,
    ),
  typeMismatch: (label: string, option: string, given: string, declared: string): Doubt =>
    doubt(
      'type-mismatch',
      `${label}: "${option}" gives ${given}, and the property is declared as ${declared}`,
      'change one of the two',
    ),
  nullValue: (): Doubt =>
    doubt(
      'null-value',
      'the cell is blank, and a value is expected',
      'the property gets null, which its type lacks; set "required" to true or false',
    ),
  skippedRows: (line: number, headerLine: number, look: 'data' | 'another header'): Doubt =>
    doubt(
      'skipped-rows',
      `this row looks like ${look}, and stands above the header on line ${headerLine}, where titles are skipped`,
      'if the rows above the header are not wanted, say so with skipRows',
      line,
    ),
  guessedHeader: (line: number): Doubt =>
    doubt(
      'skipped-rows',
      'this row is taken for the header, and may be data',
      'set skipFirst to true if the file has a header, or to false if it has none',
      line,
    ),
  nearHeader: (missing: string, near: string, line: number | undefined): Doubt =>
    doubt(
      'near-header',
      `the header ${shown(missing)} is missing, and ${shown(near)}, which is not read, is nearly the same`,
      'rename it, or name the header with "mapping"',
      line,
    ),
  otherSeparator: (chosen: string, other: string, line: number): Doubt =>
    doubt(
      'dialect',
      `the cells may be separated by ${shown(other)}, and not by ${shown(chosen)}`,
      'set colSep',
      line,
    ),
  singleQuotes: (line: number): Doubt =>
    doubt(
      'dialect',
      'cells seem to stand in single quotes, which would be read as text',
      `set quoteChar to "'", or to '"' if they are text`,
      line,
    ),
  backslashEscapes: (line: number): Doubt =>
    doubt(
      'dialect',
      'a quote seems to be escaped with a backslash, which would be read as text',
      `set escapeChar to '\\\\', or to '"' if it is text`,
      line,
    ),
  beyondWidths: (rest: string, total: number, line: number): Doubt =>
    doubt(
      'dialect',
      `the line goes on with ${shown(rest)} after the ${total} characters of its columns, so a cell may be cut`,
      'correct "widths", or add a width for the rest of the line',
      line,
    ),
  shortRow: (width: number, needed: number): Doubt =>
    doubt(
      'uneven-row',
      `the row ends after ${width} of ${needed} cells, so it may be cut short`,
      'the missing cells would be blank; fill the row up with separators if they are',
    ),
  wideRow: (width: number, usual: number): Doubt =>
    doubt(
      'uneven-row',
      `the row has ${width} cells and not ${usual}, so an unquoted separator may have shifted it`,
      'allowExtraCells accepts such rows',
    ),
  totalRow: (label: string): Doubt =>
    doubt(
      'total-row',
      `the table ends with a row called ${shown(label)}, which looks like a total`,
      'if it is one, leave it out with skipIf or skipLast',
    ),
  notation: (text: string): Doubt =>
    doubt(
      'notation',
      `the point in ${shown(text)} may set off decimals or thousands`,
      'set "locale", such as "en-US" or "de-DE"',
    ),
  roundedNumber: (text: string): Doubt =>
    doubt(
      'rounded-number',
      `${shown(text)} has probably lost its last digits in a spreadsheet`,
      "export the column as text, or use type 'number' if it is not exact",
    ),
  mixedUnits: (unit: string, first: string): Doubt =>
    doubt(
      'mixed-units',
      `this amount is in ${shown(unit)}, and the column began in ${shown(first)}`,
      'only the number is kept; handle the units in a preprocessor',
    ),
  softDeleted: (): Doubt =>
    doubt(
      'soft-deleted',
      'the row matches a stored one that has been deleted',
      'set "restore" to true to bring it back, or to false to leave it deleted',
    ),
  guessedEncoding: (encoding: string, line?: number): Doubt =>
    doubt(
      'guessed-encoding',
      `the file is not Unicode, and its characters were read as ${encoding}, which is a guess`,
      'check the letters outside ASCII, and set "encoding" if they are wrong',
      line,
    ),
};
