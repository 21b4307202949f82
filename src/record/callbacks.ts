import type { Fault } from '../messages/english';
import type { RowKinds } from '../messages/rows';
import type { Problem } from '../plan/conform-options';
import { printable, shown } from '../printable';
import type { Step } from '../schema/blueprint';
import { type ColumnOptions, isStandardSchema, type RowInfo } from '../schema/column-options';
import { isThenable } from '../sequence/run';
import { isDate } from '../type-guards';

const MAX_TEXT_LENGTH = 500;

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
): Fault | undefined {
  const invalid = (text: string | undefined): Fault => ({ kind: 'invalid-value', params: { value, text } });
  if (isStandardSchema(validate)) {
    const { issues } = settled(validate['~standard'].validate(value)) as {
      issues?: readonly { message: string }[];
    };
    return (
      issues && invalid(printable(Array.from(issues, ({ message }) => message).join('; '), MAX_TEXT_LENGTH))
    );
  }
  const verdict: unknown = settled(validate(value, context));
  if (verdict === false) return invalid(undefined);
  if (!verdict || verdict === true) return undefined;
  return invalid(typeof verdict === 'string' ? printable(verdict, MAX_TEXT_LENGTH) : shown(verdict));
}

/** One thing that the option `validate` has found, and the property and value that it is about, if any. */
interface RecordFault {
  path?: string;
  value?: unknown;
  params: RowKinds['invalid-record'];
}

/** The faults in what the `validate` option of `conform` gave. */
export function recordFaults(verdicts: unknown, parentPath = ''): RecordFault[] {
  return [settled(verdicts)].flat().flatMap((verdict): RecordFault[] => {
    if (verdict === false) return [{ params: {} }];
    if (!verdict || verdict === true) return [];
    const {
      property,
      value,
      constraints,
      children = [],
      message,
      target,
    } = verdict as Exclude<Problem, string> & Partial<Error> & { target?: object };
    const path = property === undefined ? undefined : parentPath + property;
    const nested = recordFaults(children, `${path}.`);
    const own = Object.entries(constraints ?? {}).map(([rule, ruleText]) => {
      const text = printable(ruleText, MAX_TEXT_LENGTH);
      return {
        path,
        value,
        params: {
          text,
          plainText: withoutName(text, property),
          rule,
          limits: limitsOf(target, property, rule),
        },
      };
    });
    if (own.length + nested.length > 0) return [...own, ...nested];
    const text = typeof verdict === 'string' ? verdict : (message ?? shown(verdict));
    return [{ path, value, params: { text: printable(text, MAX_TEXT_LENGTH) } }];
  });
}

/** The part of class-validator's registry that has the arguments of its decorators. */
interface RuleRegistry {
  getTargetValidationMetadatas(
    model: unknown,
    schema: string,
    always: boolean,
    strictGroups: boolean,
  ): { propertyName: string; name?: string; constraints?: unknown[] }[];
}

/** The numbers, dates and lists that a rule was declared with, such as `[2, 10]`. Its errors lack them, and its registry is global. */
function limitsOf(target: object | undefined, property: string | undefined, rule: string): unknown[] {
  const registry = (globalThis as { classValidatorMetadataStorage?: Partial<RuleRegistry> })
    .classValidatorMetadataStorage;
  const rules =
    (target && registry?.getTargetValidationMetadatas?.(target.constructor, '', false, false)) ?? [];
  const { constraints = [] } =
    rules.find(({ propertyName, name }) => propertyName === property && name === rule) ?? {};
  return constraints.filter(
    (each) => typeof each === 'number' || isDate(each) || (rule === 'isIn' && Array.isArray(each)),
  );
}

/** class-validator's own messages start with the property's name, which the person with the file does not know. */
function withoutName(text: string, property = ''): string {
  const isIdentifier = /\P{Ll}/u.test(property);
  return text.replace(/(?:each value in |(?:nested )?property )?([\p{L}\p{N}_$]+)/gu, (words, name, at) => {
    if (name !== property || (at > 0 && words === name && !isIdentifier)) return words;
    return words.startsWith('each') ? 'each value' : 'the value';
  });
}
