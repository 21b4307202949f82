import { printable, shown } from '../../printable';
import type { Step } from '../../schema/blueprint';
import { type ColumnOptions, isStandardSchema, type RowInfo } from '../../schema/column-options';
import { isThenable } from '../../sequence/run';
import type { Problem } from '../conform-options';

const COMPLAINT_LENGTH = 500;

/** Throws if a caller's function gave a promise, which would end up in a record or pass every check. */
export function settled<Result>(result: Result): Result {
  if (!isThenable(result)) return result;
  result.then(undefined, () => {});
  throw new TypeError(
    'it returned a promise; do async work in the option "validate", or in map() or forEach(), of an async sequence',
  );
}

/** Runs preprocessors in turn. */
export function runSteps(steps: readonly Step[], input: unknown, context: unknown, row: RowInfo): unknown {
  let value = input;
  for (const step of steps) value = settled(step(value, context, row));
  return value;
}

/** What a column's `validate` finds wrong with a value. */
export function valueFault(
  validate: NonNullable<ColumnOptions['validate']>,
  value: unknown,
  context: unknown,
): string | undefined {
  if (isStandardSchema(validate)) {
    const { issues } = settled(validate['~standard'].validate(value)) as {
      issues?: readonly { message: string }[];
    };
    return issues && printable(Array.from(issues, ({ message }) => message).join('; '), COMPLAINT_LENGTH);
  }
  const verdict: unknown = settled(validate(value, context));
  if (verdict === false) return 'the value is not valid';
  if (!verdict || verdict === true) return undefined;
  return typeof verdict === 'string' ? printable(verdict, COMPLAINT_LENGTH) : shown(verdict);
}

/** One fault of a record. */
export interface RecordFault {
  path: string | undefined;
  value: unknown;
  complaint: string;
  /** The complaint without the property's name, and class-validator's key. */
  reason?: string;
  rule?: string;
}

/** The faults in what the `validate` option of `conform` gave. */
export function recordFaults(problems: unknown, parentPath = ''): RecordFault[] {
  return [settled(problems)].flat().flatMap((problem) => {
    if (problem === false)
      return [{ path: undefined, value: undefined, complaint: 'the record is not valid' }];
    if (!problem || problem === true) return [];
    const {
      property,
      value,
      constraints,
      children = [],
      message,
    } = problem as Exclude<Problem, string> & Partial<Error>;
    const path = property === undefined ? undefined : parentPath + property;
    const nested = recordFaults(children, `${path}.`);
    const own = Object.entries(constraints ?? {}).map(([rule, text]) => {
      const complaint = printable(text, COMPLAINT_LENGTH);
      return { path, value, complaint, reason: withoutName(complaint, property), rule };
    });
    if (own.length + nested.length > 0) return [...own, ...nested];
    const text = typeof problem === 'string' ? problem : (message ?? shown(problem));
    return [{ path, value, complaint: printable(text, COMPLAINT_LENGTH) }];
  });
}

/** class-validator's own messages start with the property's name, which the person with the file does not know. */
function withoutName(complaint: string, property = ''): string {
  const isIdentifier = /\P{Ll}/u.test(property);
  return complaint.replace(
    /(?:each value in |(?:nested )?property )?([\p{L}\p{N}_$]+)/gu,
    (words, name, at) => {
      if (name !== property || (at > 0 && words === name && !isIdentifier)) return words;
      return words.startsWith('each') ? 'each value' : 'the value';
    },
  );
}
