import { type HeaderDetails, headerError, SchemaError, SourceError, withFault } from './errors';
import { DOUBT_MESSAGES, type DoubtKinds } from './messages/doubts';
import { sentencesOf } from './messages/english';
import type { DoubtCode, FaultOf } from './messages/wording';

/** A reading that is right for some files and wrong for others. The run's `DoubtReporter` makes a warning or an error of it. */
export type Doubt = FaultOf<DoubtKinds> & {
  readonly code: DoubtCode;
  /** Where a doubt about the whole input first showed. */
  readonly line?: number;
};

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
  /** A stable name for that sentence, and the plain data that fill it. */
  readonly kind: string;
  readonly params: Record<string, unknown>;
}

/** What each doubt becomes under `strict`. A blank is then refused as `required`, so `null-value` never arises. */
export const UNDER_STRICT: Record<
  DoubtCode,
  'SchemaError' | 'HeaderError' | 'SourceError' | 'issue' | 'warning'
> = {
  'unknown-type': 'SchemaError',
  'type-mismatch': 'SchemaError',
  'null-value': 'issue',
  'skipped-rows': 'HeaderError',
  'near-header': 'HeaderError',
  dialect: 'SourceError',
  'uneven-row': 'issue',
  'split-record': 'issue',
  'total-row': 'issue',
  notation: 'issue',
  'rounded-number': 'issue',
  'error-cell': 'issue',
  list: 'issue',
  'mixed-units': 'issue',
  'soft-deleted': 'issue',
  'mixed-cells': 'warning',
  subtotal: 'warning',
  'skipped-data': 'warning',
  'joined-rows': 'warning',
  'several-sheets': 'warning',
  'guessed-encoding': 'warning',
  'repeated-key': 'warning',
  'blank-key': 'warning',
  'rounded-value': 'warning',
  'missing-kept': 'warning',
};

/** Makes a doubt. */
export function doubtOf<Kind extends keyof DoubtKinds>(
  kind: Kind,
  params: DoubtKinds[Kind],
  line?: number,
): Doubt {
  return { code: DOUBT_MESSAGES[kind].code, kind, params, line } as Doubt;
}

/** The error with which `strict` ends a run for a doubt that is not about one row. */
export function strictError(doubt: Doubt, header?: HeaderDetails): Error {
  const { code, line } = doubt;
  if (UNDER_STRICT[code] === 'HeaderError') return headerError(doubt, { ...header, line });
  const { message, reason } = sentencesOf(doubt);
  const isOfSchema = UNDER_STRICT[code] === 'SchemaError';
  return withFault(
    isOfSchema ? new SchemaError(message) : new SourceError('dialect', message, { line, reason }),
    doubt,
  );
}
