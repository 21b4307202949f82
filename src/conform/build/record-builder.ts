import { plainDay, plainInteger, plainNumber } from '../../convert/in-place';
import { ESCAPED } from '../../delimited/field-bounds';
import { type Cursor, VISIBLE } from '../../rows/cursor';
import { settled } from './callbacks';
import { anyRowCode, membersCode, scannedRowCode } from './field-code';
import { BLANK, type Draft, type FieldReader, type FieldShortcut } from './field-reader';

// Design: a loop over the readers stores every property of every model at one place in the code, and calls every
// cursor from one place, so the engine can predict neither. Each run therefore gets a function of its own, with
// one straight line of code for a property: try its shortcut, else ask the reader. Its source holds
// only quoted property names and integers, never text from a file. The readers hold every rule, and a shortcut
// only skips work, so the loop that serves where code generation is forbidden gives the same records.

/**
 * Makes the record of the cursor's row. Its faults go to the run's issues. `isFirstBare` says that the first cell is
 * known to be filled, with nothing to trim.
 */
export type RecordBuilder = (row: Cursor, isFirstBare?: boolean) => Draft;

/** How a record starts: from `create`, as an instance of `model`, or as a plain object with these `keys`. */
export interface RecordStart {
  /** What the runs that can share generated code have in common. */
  schema: object;
  create: (() => object) | undefined;
  model: (new () => object) | undefined;
  keys: readonly string[];
  /** Whether a preprocessor or a virtual gets to see the record before it is whole. */
  isSeenEarly: boolean;
  /** For preprocessors. */
  context: unknown;
  /** Gets what a setter of the model throws. */
  onRefusal: (row: Cursor, index: number, cause: unknown) => void;
}

/** The engine does not optimise a longer function, and compiling it would hold the event loop. */
const MOST_GENERATED_FIELDS = 200;

/** Gives the builder of one run. */
type Link = (start: RecordStart, readers: readonly FieldReader[]) => RecordBuilder;

/** A schema's next run mostly has the same header, and then starts with code that is already optimised. */
const lastGenerated = new WeakMap<object, { source: string; link: Link }>();

/** Makes the builder that runs these readers in turn. */
export function createBuilder(start: RecordStart, readers: readonly FieldReader[]): RecordBuilder {
  if (readers.length > MOST_GENERATED_FIELDS) return loopBuilder(start, readers);
  try {
    return generateBuilder(start, readers);
  } catch (error) {
    if ((error as Error).name !== 'EvalError') throw error;
    return loopBuilder(start, readers);
  }
}

function generateBuilder(start: RecordStart, readers: readonly FieldReader[]): RecordBuilder {
  const { schema, create, model, keys } = start;
  const literal = `{ ${keys.map((key) => `${JSON.stringify(key)}: undefined`).join(', ')} }`;
  const body = (codeOf: typeof anyRowCode): string => `
      const record = ${create ? 'run.create()' : model ? 'new Model()' : literal};
      let value, start, end, code;
      ${readers.map((reader, index) => `try { ${codeOf(reader, index)} } catch (cause) { run.onRefusal(row, ${index}, cause); }`).join('\n')}
      return record;`;
  // What belongs to one run is an argument. The engine takes the rest for constants only in a function that is made once.
  const source = `'use strict';
    function buildScanned(run, row, { text, codes, bounds, firstSlot }, width) { ${body(scannedRowCode)} }
    function buildAny(run, row, cells, isFirstBare) { ${body(anyRowCode)} }
    return ({ create, context, onRefusal }, readers) => {
      const run = { create, context, onRefusal, ${readers.map(membersCode).join(',\n')} };
      return function buildRecord(row, isFirstBare) {
        const { scanner } = row;
        return scanner === undefined ? buildAny(run, row, row.cells, isFirstBare) : buildScanned(run, row, scanner, row.width);
      };
    };`;
  let last = lastGenerated.get(schema);
  if (last?.source !== source) {
    const given = { Model: model, BLANK, VISIBLE, settled, plainDay, plainInteger, plainNumber };
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- see the design note
    const define = new Function(...Object.keys(given), source) as (...values: unknown[]) => Link;
    lastGenerated.set(schema, (last = { source, link: define(...Object.values(given)) }));
  }
  return last.link(start, readers);
}

/** What the reader's shortcut gives for a single cell that is only converted. */
function quickValue(row: Cursor, { positions, steps, kind, inPlace, blanks }: FieldShortcut): unknown {
  if (positions.length > 1 || steps.length > 0) return undefined;
  const position = positions[0];
  if (kind === 'text') {
    const text = row.text(position);
    return blanks.isBlank(text) ? undefined : text;
  }
  const { scanner } = row;
  if (inPlace === undefined || scanner === undefined || position >= row.width) return undefined;
  const { bounds, codes, text } = scanner;
  const slot = scanner.slotOf(position);
  return bounds[slot + 2] === ESCAPED ? undefined : inPlace.read(codes, bounds[slot], bounds[slot + 1], text);
}

function loopBuilder(
  { create, model, keys, isSeenEarly, onRefusal }: RecordStart,
  readers: readonly FieldReader[],
): RecordBuilder {
  // Copying thousands of keys costs several times as much as adding each with its value.
  const startsEmpty = !create && !model && !isSeenEarly && !keys.some((key) => key in {});
  const template = startsEmpty ? {} : Object.fromEntries(keys.map((key) => [key, undefined]));
  return (row) => {
    const record = (create ? create() : model ? new model() : { ...template }) as Draft;
    for (let index = 0; index < readers.length; index++) {
      const { property, shortcut } = readers[index];
      try {
        const value = (shortcut && quickValue(row, shortcut)) ?? readers[index].read(row, record);
        if (value === BLANK) record[property] ??= null;
        else if (value !== undefined || startsEmpty) record[property] = value;
      } catch (cause) {
        onRefusal(row, index, cause);
      }
    }
    return record;
  };
}
