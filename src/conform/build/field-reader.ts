import type { Shortcut } from '../../convert/codec';
import { doubts } from '../../doubts';
import type { Cursor } from '../../rows/cursor';
import type { Findings } from '../../rows/source';
import type { Blanks } from '../blanks';
import type { DoubtReporter } from '../doubts/doubt-reporter';
import type { HeaderRow } from '../headers/header-row';
import type { IssueList, Subject } from '../issue-list';

/** A record while it is built. */
export type Draft = Record<string, unknown>;

/** What a reader gives for a blank: the property keeps its initial value, or else becomes `null`. */
export const BLANK = Symbol('blank');

/** Gives one property's value for each row of one run. */
export interface FieldReader {
  readonly property: string;
  /** The value, `BLANK`, or `undefined` to leave the property alone, as after an issue. */
  read(row: Cursor, record: Draft): unknown;
  /** Set when `read` would give what this shortcut of the cursor gives, wherever that gives anything. */
  readonly shortcut?: { readonly kind: Shortcut; readonly position: number };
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
}

/** What a blank gives in a property whose type lacks `null`. Without an initial value, it is in doubt or refused. */
export function blankWithoutNull(
  initial: unknown,
  subject: Subject,
  binding: Binding,
): typeof BLANK | undefined {
  if (initial !== undefined) return BLANK;
  if (binding.strict) return void binding.issues.addRequired(subject);
  binding.doubts.raiseInRow(doubts.nullValue(), subject, binding.issues);
  return BLANK;
}

/** The index in a row of a position that may count from the row's end. */
export function indexIn(row: Cursor, position: number): number {
  return position < 0 ? row.width + position : position;
}
