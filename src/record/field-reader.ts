import type { Shortcut } from '../convert/codec';
import type { InPlaceReader } from '../convert/shortcuts/in-place-reader';
import { doubtOf } from '../doubts';
import type { Cursor } from '../rows/cursor';
import type { Findings } from '../rows/source';
import type { Step } from '../schema/blueprint';
import type { Blanks } from '../table/blanks';
import type { HeaderRow } from '../table/header-row';
import type { DoubtReporter } from './doubt-reporter';
import type { IssueList, Subject } from './issue-list';
import type { ColumnUnits } from './number-doubts';

/** A record while it is built. */
export type Draft = Record<string, unknown>;

/** What a reader gives for a blank: the property keeps its initial value, or else becomes `null`. */
export const BLANK = Symbol('blank');

/** Gives one property's value for each row of one run. */
export interface FieldReader {
  readonly property: string;
  /** The value, `BLANK`, or `undefined` to leave the property alone, as after an issue. */
  read(row: Cursor, record: Draft): unknown;
  readonly shortcut?: FieldShortcut;
}

/** How generated code can do what a column's `read` does, for cells that hold plain text. */
export interface FieldShortcut {
  readonly positions: readonly number[];
  /** What stands between several cells that no preprocessor gets. */
  readonly join: string;
  readonly steps: readonly Step[];
  /** Set if the value is what this shortcut of a cursor gives. For `'text'`, it is any text that is not blank. */
  readonly kind: Shortcut | undefined;
  /** Set if the value is what this reads in the cell. */
  readonly inPlace: InPlaceReader | undefined;
  readonly blanks: Blanks;
  /** Whether an empty cell is just `BLANK`. */
  readonly passesBlanks: boolean;
  /** Goes on as `read` does after joining or preprocessing `input`. */
  readonly finish: (row: Cursor, record: Draft, result: unknown, input: unknown) => unknown;
  /** Notes what a preprocessor threw, and gives the result for `finish`. */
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
  /** Every position that a column reads. */
  readonly positions: readonly number[];
  /** By the path of each column of numbers. It outlives the binding, as a run may bind again. */
  readonly units: Map<string, ColumnUnits>;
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
