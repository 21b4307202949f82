import type { Shortcut } from '../../convert/codec';
import type { Cursor } from '../../rows/cursor';
import { BLANK, type Draft, type FieldReader } from './field-reader';

// Design: a loop over the readers stores every property of every model at one place in the code, and calls every
// cursor from one place, so the engine can predict neither. Each run therefore gets a function of its own, with
// one straight line of code for a property: try the cursor's shortcut, else ask the reader. Its source holds
// only quoted property names and integers, never text from a file. The readers hold every rule, and a shortcut
// only skips work, so the loop that serves where code generation is forbidden gives the same records.

/** Makes the record of the cursor's row. Its faults go to the run's issues. */
export type RecordBuilder = (row: Cursor) => Draft;

/** How a record starts: from `create`, as an instance of `model`, or as a plain object with these `keys`. */
export interface RecordStart {
  /** What the runs that can share generated code have in common. */
  schema: object;
  create: (() => object) | undefined;
  model: (new () => object) | undefined;
  keys: readonly string[];
  /** Gets what a setter of the model throws. */
  onRefusal: (row: Cursor, index: number, cause: unknown) => void;
}

/** For each shortcut: the cursor's method, the test that it gave something, and the value to store. */
const SHORTCUT_CODE: Record<Shortcut, (position: number) => [attempt: string, test: string, value: string]> =
  {
    text: (position) => [`row.text(${position})`, `quick !== ''`, 'quick'],
    number: (position) => [`row.number(${position})`, 'quick === quick', 'quick'],
    integer: (position) => [`row.integer(${position})`, 'quick === quick', 'quick'],
    date: (position) => [`row.day(${position})`, 'quick === quick', 'new Date(quick)'],
    isoDate: (position) => [`row.day(${position})`, 'quick === quick', `row.text(${position})`],
  };

type Link = (...given: unknown[]) => RecordBuilder;

/** A schema's next run mostly has the same header, and then starts with code that is already optimised. */
const lastGenerated = new WeakMap<object, { source: string; link: Link }>();

/** Makes the builder that runs these readers in turn. */
export function createBuilder(start: RecordStart, readers: readonly FieldReader[]): RecordBuilder {
  try {
    return generateBuilder(start, readers);
  } catch (error) {
    if ((error as Error).name !== 'EvalError') throw error;
    return loopBuilder(start, readers);
  }
}

function generateBuilder(
  { schema, create, model, keys, onRefusal }: RecordStart,
  readers: readonly FieldReader[],
): RecordBuilder {
  const literal = `{ ${keys.map((key) => `${JSON.stringify(key)}: undefined`).join(', ')} }`;
  const source = `'use strict';
    return function buildRecord(row) {
      const record = ${create ? 'create()' : model ? 'new Model()' : literal};
      let quick, value;
      ${readers.map(guardedCode).join('\n')}
      return record;
    };`;
  const last = lastGenerated.get(schema);
  let link = last?.source === source ? last.link : undefined;
  if (!link) {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- see the design note
    link = new Function('create', 'Model', 'readers', 'BLANK', 'onRefusal', source) as Link;
    lastGenerated.set(schema, { link, source });
  }
  return link(create, model, readers, BLANK, onRefusal);
}

function guardedCode(reader: FieldReader, index: number): string {
  return `try { ${assignmentCode(reader, index)} } catch (cause) { onRefusal(row, ${index}, cause); }`;
}

function assignmentCode({ property, shortcut }: FieldReader, index: number): string {
  const target = `record[${JSON.stringify(property)}]`;
  const wholePath = `value = readers[${index}].read(row, record);
    if (value === BLANK) ${target} ??= null; else if (value !== undefined) ${target} = value;`;
  if (!shortcut) return wholePath;
  const [attempt, test, value] = SHORTCUT_CODE[shortcut.kind](shortcut.position);
  return `quick = ${attempt}; if (${test}) ${target} = ${value}; else { ${wholePath} }`;
}

function loopBuilder(
  { create, model, keys, onRefusal }: RecordStart,
  readers: readonly FieldReader[],
): RecordBuilder {
  const template = Object.fromEntries(keys.map((key) => [key, undefined]));
  return (row) => {
    const record = (create ? create() : model ? new model() : { ...template }) as Draft;
    for (let index = 0; index < readers.length; index++) {
      const { property } = readers[index];
      try {
        const value = readers[index].read(row, record);
        if (value === BLANK) record[property] ??= null;
        else if (value !== undefined) record[property] = value;
      } catch (cause) {
        onRefusal(row, index, cause);
      }
    }
    return record;
  };
}
