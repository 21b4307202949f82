import type { FastReader } from '../convert/fast/fast-reader';
import { doubtOf } from '../doubts';
import type { PlannedColumn } from '../plan/plan';
import type { Cursor } from '../rows/cursor';
import type { Findings } from '../rows/source';
import type { Step } from '../schema/blueprint';
import type { Blanks } from '../table/blanks';
import type { HeaderRow, HeldRow } from '../table/header-row';
import type { ColumnHistory } from './cell-doubts';
import type { DoubtReporter } from './doubt-reporter';
import type { IssueList, Subject } from './issue-list';

/** A record while it is built. */
export type Draft = Record<string, unknown>;

/** What a reader gives for a blank: the property keeps its initial value, or else becomes `null`. */
export const BLANK = Symbol('blank');

/** The position of a header that the file lacks. No row is that wide. */
export const ABSENT = 2 ** 30;

/** Gives one property's value for each row of one run. */
export interface FieldReader {
  readonly property: string;
  /** The value, `BLANK`, or `undefined` to leave the property alone, as after an issue. */
  read(row: Cursor, record: Draft): unknown;
  readonly fastPath?: FastPath;
}

/** What the builder needs to do a column's `read` itself, for the cells that need none of its rules. */
export interface FastPath {
  readonly positions: readonly number[];
  /** What goes between several cells that no preprocessor gets. */
  readonly join: string;
  readonly steps: readonly Step[];
  /** Whether plain text that is not blank is the value, with nothing left to convert or check. */
  readonly keepsText: boolean;
  /** Set for a sheet's column, whose reader must see its first text. */
  readonly history: { readonly hasText: boolean } | undefined;
  /** Set if what this reads in a cell is the value, with nothing left to check. */
  readonly fastReader: FastReader | undefined;
  /** Whether the same holds for what `fastReader` reads among a sheet's stored values. */
  readonly readsStored: boolean;
  readonly blanks: Blanks;
  /** Whether an empty cell is simply `BLANK`. */
  readonly emptyIsBlank: boolean;
  /** Goes on as `read` does after it has joined or preprocessed `input`. */
  readonly finish: (row: Cursor, record: Draft, result: unknown, input: unknown) => unknown;
  /** Notes what a preprocessor threw, and gives the result to pass to `finish`. */
  readonly fail: (row: Cursor, input: unknown, cause: unknown) => unknown;
}

/** What the readers of one run share. */
export interface Binding {
  readonly header: HeaderRow | undefined;
  readonly context: unknown;
  readonly blanks: Blanks;
  readonly issues: IssueList;
  readonly doubts: DoubtReporter;
  readonly strict: boolean;
  readonly found: Findings;
  /** For a model with children, the rows of the current record, and the row that each child has come from. */
  readonly group: { rows: readonly HeldRow[]; childRows: HeldRow[] };
  /** Every position that a column reads. */
  readonly positions: readonly number[];
  /** By the path of each column. It outlives the binding, as a run may bind again. */
  readonly histories: Map<string, ColumnHistory>;
}

/** What a blank gives in a property whose type lacks `null`. Without an initial value, it is in doubt or refused. */
export function blankWithoutNull(
  initial: unknown,
  subject: Subject,
  binding: Binding,
): typeof BLANK | undefined {
  if (initial !== undefined) return BLANK;
  if (binding.strict) return void binding.issues.addRequired(subject);
  binding.doubts.raiseInRow(doubtOf('null-value', {}), subject, binding.issues);
  return BLANK;
}

/** The index in a row of a position that may count from the row's end. */
export function indexIn(row: Cursor, position: number): number {
  return position < 0 ? row.width + position : position;
}

/** Where a column's cells are under this header. */
export function positionsOf({ places }: PlannedColumn, { header }: Pick<Binding, 'header'>): number[] {
  return places.map((place) => (typeof place === 'number' ? place : (header?.find(place)[0] ?? ABSENT)));
}

/** Makes the record of the cursor's row. Its faults go to the run's issues. */
export type RecordBuilder = (row: Cursor) => Draft;

/** How a record starts: from `create`, as an instance of `model`, or as a plain object with these `keys`. */
export interface RecordStart {
  /** What the runs that can share generated code have in common. */
  schema: object;
  create: (() => object) | undefined;
  model: (new () => object) | undefined;
  keys: readonly string[];
  /** Whether a preprocessor or a virtual gets to see the record before it is whole. */
  isExposedEarly: boolean;
  /** For preprocessors. */
  context: unknown;
  /** Gets what a setter of the model throws. */
  onSetterError: (row: Cursor, index: number, cause: unknown) => void;
}
