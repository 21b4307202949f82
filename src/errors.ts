/** Why a cell or a row was refused. */
export type IssueCode =
  'required' | 'invalid' | 'ambiguous' | 'enum' | 'preprocess' | 'validation' | 'extra-cells' | 'database';

/** One fault of one row, as plain data. A field that does not apply is `undefined`. */
export interface Issue {
  code: IssueCode;
  /** The line where the row starts, the sheet's row number, or the position in an array, counted from 1. */
  line: number;
  /** The cell's position, counted from 0 as in `@Column`. */
  column?: number;
  /** The cell's header as the file spells it. */
  header?: string;
  /** The record's property; `address.zip` inside a nested model. */
  property?: string;
  /** What was refused. */
  value?: unknown;
  /** A sentence for a person, safe to print in a terminal. */
  message: string;
  /** What a preprocessor or validator threw. It is not enumerable, so it stays out of JSON. */
  cause?: unknown;
}

/** The parent of every error that this package throws. */
export class ConformistError extends Error {
  override readonly name: string = 'ConformistError';

  constructor(
    /** The kind of fault, for programs to tell apart. */
    readonly code: string,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }
}

/** A declaration or an option is wrong: a fault of the program, not of the file. */
export class SchemaError extends ConformistError {
  override readonly name: string = 'SchemaError';
  declare readonly code: 'schema';

  constructor(message: string, options?: { cause?: unknown }) {
    super('schema', message, options);
  }
}

/** A header that the schema needs is missing, or stands twice. */
export class HeaderError extends ConformistError {
  override readonly name: string = 'HeaderError';
  declare readonly code: 'missing-header' | 'repeated-header';
  /** The names that the file lacks. */
  readonly missing: string[];
  /** The headers of the row that came nearest. */
  readonly found: string[];
  /** The nearest header for each missing name that has one. */
  readonly suggestions: Record<string, string>;
  /** The line of `found`, if the input has a header row. */
  readonly line: number | undefined;

  constructor(
    code: HeaderError['code'],
    message: string,
    details: Pick<HeaderError, 'missing' | 'found' | 'suggestions' | 'line'>,
  ) {
    super(code, message);
    this.missing = details.missing;
    this.found = details.found;
    this.suggestions = details.suggestions;
    this.line = details.line;
  }
}

const ISSUES_IN_MESSAGE = 10;

/** A row that gives no record, with every fault found in it. */
export class RowError extends ConformistError {
  override readonly name: string = 'RowError';
  declare readonly code: 'row';

  constructor(
    /** The line where the row starts, the sheet's row number, or the position in an array, counted from 1. */
    readonly line: number,
    /** The row as it was read. */
    readonly cells: unknown[],
    /** Every fault of the row. */
    readonly issues: Issue[],
  ) {
    const messages = issues.slice(0, ISSUES_IN_MESSAGE).map((issue) => issue.message);
    if (issues.length > messages.length) messages.push(`and ${issues.length - messages.length} more`);
    super(
      'row',
      messages.join('\n'),
      issues.find((issue) => 'cause' in issue),
    );
  }
}

/** Why an input cannot be read on, or an output not be written. */
export type SourceErrorCode =
  'encoding' | 'quote' | 'limit' | 'format' | 'workbook' | 'sheet' | 'io' | 'consumed' | 'dependency';

/** The input cannot be read on: its encoding, an unclosed quote, a limit, a damaged workbook. */
export class SourceError extends ConformistError {
  override readonly name: string = 'SourceError';
  declare readonly code: SourceErrorCode;
  /** Where reading stopped, if that is known. */
  readonly line: number | undefined;

  constructor(code: SourceErrorCode, message: string, options: { line?: number; cause?: unknown } = {}) {
    super(code, options.line === undefined ? message : `line ${options.line}: ${message}`, options);
    this.line = options.line;
  }
}
