// What `ImportController` and `<conform-import>` send each other. Columns count from 0, and lines from 1.

/** What a file has not proved of a column: its decimal mark, or whether the day or the month comes first. */
export type NotationChoice = 'comma' | 'point' | 'day' | 'month';

/** New text for the cell on `line`, or for every cell of the column whose text is `from`. */
export interface Correction {
  column: number;
  line?: number;
  from?: string;
  text: string;
}

/** How a person wants the file read. */
export interface Choices {
  sheet?: string;
  /** 0 if no row is a header. */
  headerLine?: number;
  /** By property, a column or a header for each cell that it reads. `null` leaves it unread. */
  mapping?: Record<string, number | string | null | (number | string | null)[]>;
  /** By property. */
  notation?: Record<string, NotationChoice>;
  encoding?: string;
  twoDigitYears?: number;
  corrections?: Correction[];
  /** The lines of rows that are not to be imported. */
  leaveOut?: number[];
}

/** A row of the file as text, with its corrections. */
export interface ShownRow {
  line: number;
  cells: string[];
  /** The columns whose text is cut short. */
  cut?: number[];
  /** The lines of all rows of its record, if that has several; none if they are too many to leave out. */
  recordLines?: number[];
  /** What is wrong with the row. An entry without a column is about all of it, and one that `isAsked` waits for an answer. */
  issues?: { column?: number; reason: string; isAsked?: boolean }[];
}

/** A property of the model, and where the file has it. */
export interface MatchedProperty {
  property: string;
  type: string;
  /** Whether the file may lack it. */
  isOptional: boolean;
  /** One for each cell that it reads. Properties that read the same cell share its name. */
  sources: { name: string; column: number | null }[];
  /** An unused column whose header is much like the one that is missing. */
  suggestion?: number;
}

/** Equal problems, with the first of them. */
export interface ProblemGroup {
  kind: string;
  reason: string;
  count: number;
  line: number;
  column?: number;
  suggestion?: string;
}

/** Something that the file does not prove, with the first cell that depends on it. */
export interface Question {
  about: 'decimal-mark' | 'day-order' | 'century';
  property: string;
  column?: number;
  text: string;
  count: number;
}

/** What an import does to one row of the table. */
export interface ShownChange {
  kind: 'insert' | 'update' | 'missing';
  line?: number;
  /** The values that tell which row it is. */
  key: string;
  values: { property: string; from?: string; to?: string }[];
}

/** What became of the rows of an import. */
export interface ImportCounts {
  /** The rows of data or, for a model with children, its records. */
  read: number;
  inserted: number;
  updated: number;
  unchanged: number;
  skipped: number;
  rejected: number;
  /** The stored rows that `onMissing` changed. */
  missing: number;
}

/** A warning, or what stops the import. */
export interface Notice {
  code: string;
  reason: string;
  line?: number;
  column?: number;
}

/** What the start of a file shows. */
export interface FileStart {
  sheets: string[];
  sheet?: string;
  /** The code page of a text file, and some cells that depend on it. */
  encoding?: string;
  encodingSample: string[];
  /** 0 if no row is a header. */
  headerLine: number;
  /** By column, with `''` where there is none. */
  headers: string[];
  /** How many columns the file has. At most 200 are shown. */
  width: number;
  /** The first rows that are not blank, titles and header included. */
  top: ShownRow[];
  /** The line of the first row of data. */
  dataLine?: number;
  properties: MatchedProperty[];
}

/** What a dry run has found. Each list is cut; the counts are whole. */
export interface DryRunReport {
  badRows: ShownRow[];
  questions: Question[];
  problems: ProblemGroup[];
  /** How many problems are in none of the groups. */
  unlistedProblems: number;
  changes: ShownChange[];
}

/** The response of `POST preview`. It has either `counts` or a `failure`. */
export interface Preview extends FileStart, DryRunReport {
  /** By column, all the values that a bad cell may get, where they are few enough. */
  allowed: Record<number, string[]>;
  warnings: Notice[];
  /** Whether `onMissing` deletes, and does not only set values. */
  removesMissing: boolean;
  counts?: ImportCounts;
  failure?: Notice;
}

/** One line of the response of `POST import`. The last has `counts` or `error`. */
export interface ImportMessage {
  /** The rows that have been read so far. */
  rows?: number;
  counts?: ImportCounts;
  warnings?: Notice[];
  /** The bad rows, as xlsx in Base64. */
  rejects?: string;
  error?: { statusCode: number; code?: string; reason?: string };
}
