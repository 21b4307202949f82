import { plainDay, plainInteger, plainNumber } from '../../convert/in-place';
import { ESCAPED } from '../../delimited/field-bounds';
import { type Cursor, VISIBLE } from '../../rows/cursor';
import { settled } from './callbacks';
import { anyRowCode, constantsCode, scannedRowCode } from './field-code';
import { BLANK, type Draft, type FieldReader, type FieldShortcut } from './field-reader';

// Design: a loop over the readers stores every property of every model at one place in the code, and calls every
// cursor from one place, so the engine can predict neither. Each run therefore gets a function of its own, with
// one straight line of code for a property: try its shortcut, else ask the reader. Its source holds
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
  /** Whether a preprocessor or a virtual gets to see the record before it is whole. */
  isSeenEarly: boolean;
  /** For preprocessors. */
  context: unknown;
  /** Gets what a setter of the model throws. */
  onRefusal: (row: Cursor, index: number, cause: unknown) => void;
}

/** The engine does not optimise a longer function, and compiling it would hold the event loop. */
const MOST_GENERATED_FIELDS = 200;

type Link = (...given: unknown[]) => RecordBuilder;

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

function generateBuilder(
  { schema, create, model, keys, context, onRefusal }: RecordStart,
  readers: readonly FieldReader[],
): RecordBuilder {
  const literal = `{ ${keys.map((key) => `${JSON.stringify(key)}: undefined`).join(', ')} }`;
  const body = (codeOf: typeof anyRowCode): string => `
      const record = ${create ? 'create()' : model ? 'new Model()' : literal};
      let value, start, end, code;
      ${readers.map((reader, index) => `try { ${codeOf(reader, index)} } catch (cause) { onRefusal(row, ${index}, cause); }`).join('\n')}
      return record;`;
  const source = `'use strict';
    ${readers.map(constantsCode).join('\n')}
    function buildScanned(row, { text, codes, bounds, firstSlot }, width) { ${body(scannedRowCode)} }
    function buildAny(row, cells) { ${body(anyRowCode)} }
    return function buildRecord(row) {
      const { scanner } = row;
      return scanner === undefined ? buildAny(row, row.cells) : buildScanned(row, scanner, row.width);
    };`;
  const given = {
    create,
    Model: model,
    context,
    readers,
    onRefusal,
    BLANK,
    settled,
    VISIBLE,
    plainDay,
    plainInteger,
    plainNumber,
  };
  const last = lastGenerated.get(schema);
  let link = last?.source === source ? last.link : undefined;
  if (!link) {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- see the design note
    link = new Function(...Object.keys(given), source) as Link;
    lastGenerated.set(schema, { link, source });
  }
  return link(...Object.values(given));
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
