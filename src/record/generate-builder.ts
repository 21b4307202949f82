// Design: a loop over the readers stores every property of every model at one place in the code, and calls every
// cursor from one place, so the engine can predict neither. Each run therefore gets a function of its own, with
// one straight line of code for a property: try its shortcut, else ask the reader. Its source holds
// only quoted property names and integers, never text from a file. The readers hold every rule, and a shortcut
// only skips work, so the loop that serves where code generation is forbidden gives the same records.

import { settled } from './callbacks';
import { membersCode, otherRowCode, scannedRowCode, VISIBLE } from './field-code';
import { BLANK, type FieldReader } from './field-reader';
import type { RecordBuilder, RecordStart } from './record-start';

/** The engine does not optimise a longer function, and compiling it would hold the event loop. */
const MOST_GENERATED_FIELDS = 200;

/** Gives the builder of one run. */
type Link = (start: RecordStart, readers: readonly FieldReader[]) => RecordBuilder;

/** A schema's next run mostly has the same header, and then starts with code that is already optimised. */
const lastGenerated = new WeakMap<object, { source: string; link: Link }>();

/** A builder of generated code, unless there are too many readers or generating code is forbidden. */
export function generateBuilder(
  start: RecordStart,
  readers: readonly FieldReader[],
): RecordBuilder | undefined {
  if (readers.length > MOST_GENERATED_FIELDS) return undefined;
  try {
    return linkOf(start, readers)(start, readers);
  } catch (error) {
    if ((error as Error).name !== 'EvalError') throw error;
    return undefined;
  }
}

function linkOf({ schema, create, model, keys }: RecordStart, readers: readonly FieldReader[]): Link {
  const literal = `{ ${keys.map((key) => `${JSON.stringify(key)}: undefined`).join(', ')} }`;
  const body = (codeOf: typeof otherRowCode): string => `
      const record = ${create ? 'run.create()' : model ? 'new Model()' : literal};
      let value, cell, start, end, code;
      ${readers.map((reader, index) => `try { ${codeOf(reader, index)} } catch (cause) { run.onRefusal(row, ${index}, cause); }`).join('\n')}
      return record;`;
  // What belongs to one run is an argument. The engine takes the rest for constants only in a function that is made once.
  const source = `'use strict';
    function buildScanned(run, row, { text, codes, bounds, firstSlot }, width) { ${body(scannedRowCode)} }
    function buildOther(run, row, { cells, stored }) { ${body(otherRowCode)} }
    return ({ create, context, onRefusal }, readers) => {
      const run = { create, context, onRefusal, ${readers.map(membersCode).join(',\n')} };
      return function buildRecord(row) {
        const { scanner } = row;
        return scanner === undefined ? buildOther(run, row, row) : buildScanned(run, row, scanner, row.width);
      };
    };`;
  let last = lastGenerated.get(schema);
  if (last?.source !== source) {
    const given = { Model: model, BLANK, VISIBLE, settled };
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- see the design note
    const define = new Function(...Object.keys(given), source) as (...values: unknown[]) => Link;
    lastGenerated.set(schema, (last = { source, link: define(...Object.values(given)) }));
  }
  return last.link;
}
