import { ESCAPED, FIELD_SLOTS } from '../delimited/record-scan';
import { fastPaths } from '../fast-paths';
import type { Cursor } from '../rows/cursor';
import { settled } from './callbacks';
import {
  BLANK,
  type Draft,
  type FastPath,
  type FieldReader,
  type RecordBuilder,
  type RecordStart,
} from './field-reader';

/** Third from the end of a cell, it may be that of `4.00638E+12`. */
const PLUS = 0x2b;
const NINE = 0x39;

/** Makes the builder that runs these readers in turn. */
export function createBuilder(start: RecordStart, readers: readonly FieldReader[]): RecordBuilder {
  return (fastPaths.enabled ? generateBuilder(start, readers) : undefined) ?? loopBuilder(start, readers);
}

function loopBuilder(
  { create, model, keys, isExposedEarly, onSetterError }: RecordStart,
  readers: readonly FieldReader[],
): RecordBuilder {
  // Copying thousands of keys costs several times as much as adding each with its value.
  const startsEmpty = !create && !model && !isExposedEarly && !keys.some((key) => key in {});
  const template = startsEmpty ? {} : Object.fromEntries(keys.map((key) => [key, undefined]));
  return (row) => {
    const record = (create ? create() : model ? new model() : { ...template }) as Draft;
    for (let index = 0; index < readers.length; index++) {
      const { property, fastPath } = readers[index];
      try {
        const value = (fastPath && fastValue(row, fastPath)) ?? readers[index].read(row, record);
        if (value === BLANK) record[property] ??= null;
        else if (value !== undefined || startsEmpty) record[property] = value;
      } catch (cause) {
        onSetterError(row, index, cause);
      }
    }
    return record;
  };
}

/** The value of a single cell that is only converted, if its fast path reads it. Generated code spells this out. */
function fastValue(row: Cursor, path: FastPath): unknown {
  const { positions, steps, fastReader } = path;
  const position = positions[0];
  if (positions.length > 1 || steps.length > 0 || position >= row.width) return undefined;
  const { scanner, stored } = row;
  if (scanner !== undefined) {
    const { bounds, codes, text } = scanner;
    const slot = scanner.slotOf(position);
    const start = bounds[slot];
    const end = bounds[slot + 1];
    if (start === end || bounds[slot + 2] === ESCAPED) return undefined;
    if (!path.keepsText) return fastReader?.read(codes, start, end, text);
    const isPlain =
      (EDGES[codes[start]] & (EDGES[codes[end - 1]] >> 1)) === 1 &&
      (end - start < 5 || codes[end - 3] !== PLUS);
    return isPlain ? unlessBlank(text.substring(start, end), path) : undefined;
  }
  const value = stored && path.readsStored ? fastReader?.readStored?.(stored, position) : undefined;
  if (value !== undefined) return value;
  const cell = row.cell(position);
  if (typeof cell !== 'string') return undefined;
  if (!path.keepsText) return fastReader?.readString(cell);
  const isPlain = cell === cell.trim() && cell[0] !== '#' && cell.at(-3) !== '+';
  return isPlain && path.history?.hasText !== false ? unlessBlank(cell, path) : undefined;
}

function unlessBlank(text: string, { blanks }: FastPath): string | undefined {
  return blanks.isBlank(text) ? undefined : text;
}

// Design: a loop over the readers stores every property of every model at one place in the code, and calls every
// reader from one place, so the engine can predict neither. Each run therefore gets a function of its own, with
// straight-line code for each property: try its fast path, else ask its reader. The source holds only quoted property
// names and integers, never text from a file. The readers hold every rule, and a fast path only skips work, so the
// loop that serves where code generation is forbidden gives the same records.

/** The engine does not optimise a longer function, and compiling it would hold the event loop. */
const MAX_GENERATED_FIELDS = 200;

/**
 * By a character's code, bit 1 if plain text may start with it, and bit 2 if it may end with it. Text is not plain if `trim`
 * might change it, or if it starts as a formula's guard or a spreadsheet's error does.
 */
const EDGES: Uint8Array = new Uint8Array(0x10000)
  .fill(3, 0x21)
  .fill(2, 0x23, 0x24)
  .fill(2, 0x27, 0x28)
  .fill(0, 0xa0, 0xa1)
  .fill(0, 0x1680, 0x2060)
  .fill(0, 0x3000, 0x3001)
  .fill(0, 0xfeff, 0xff00);

/** Gives the builder of one run. */
type BuilderFactory = (start: RecordStart, readers: readonly FieldReader[]) => RecordBuilder;

/** A schema's next run mostly has the same header, and then starts with code that is already optimised. */
const lastGenerated = new WeakMap<object, { source: string; factory: BuilderFactory }>();

/** A builder of generated code, unless there are too many readers or generating code is forbidden. */
function generateBuilder(start: RecordStart, readers: readonly FieldReader[]): RecordBuilder | undefined {
  if (readers.length > MAX_GENERATED_FIELDS) return undefined;
  try {
    return factoryOf(start, readers)(start, readers);
  } catch (error) {
    if ((error as Error).name !== 'EvalError') throw error;
    return undefined;
  }
}

function factoryOf(
  { schema, create, model, keys }: RecordStart,
  readers: readonly FieldReader[],
): BuilderFactory {
  const literal = `{ ${keys.map((key) => `${JSON.stringify(key)}: undefined`).join(', ')} }`;
  const body = (codeOf: typeof otherRowCode): string => `
      const record = ${create ? 'run.create()' : model ? 'new Model()' : literal};
      let value, cell, start, end, code;
      ${readers.map((reader, index) => `try { ${codeOf(reader, index)} } catch (cause) { run.onSetterError(row, ${index}, cause); }`).join('\n')}
      return record;`;
  // What belongs to one run is an argument. The engine takes the rest for constants only in a function that is made once.
  const source = `'use strict';
    function buildScanned(run, row, { text, codes, bounds, firstSlot }, width) { ${body(scannedRowCode)} }
    function buildOther(run, row, { cells, stored }) { ${body(otherRowCode)} }
    return ({ create, context, onSetterError }, readers) => {
      const run = { create, context, onSetterError, ${readers.map(membersCode).join(',\n')} };
      return function buildRecord(row) {
        const { scanner } = row;
        return scanner === undefined ? buildOther(run, row, row) : buildScanned(run, row, scanner, row.width);
      };
    };`;
  let last = lastGenerated.get(schema);
  if (last?.source !== source) {
    const given = { Model: model, BLANK, EDGES, settled };
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- see the design note
    const define = new Function(...Object.keys(given), source) as (...values: unknown[]) => BuilderFactory;
    lastGenerated.set(schema, (last = { source, factory: define(...Object.values(given)) }));
  }
  return last.factory;
}

/** The members of `run` that the code of a field uses. */
function membersCode({ fastPath }: FieldReader, index: number): string {
  const own = `readers[${index}].fastPath`;
  const members = [`reader${index}: readers[${index}]`];
  if (fastPath) members.push(`path${index}: ${own}`);
  if (fastPath?.fastReader) members.push(`fast${index}: ${own}.fastReader`);
  fastPath?.steps.forEach((_, at) => members.push(`step${index}_${at}: ${own}.steps[${at}]`));
  return members.join(', ');
}

/** For a row that is in a scanner's text. */
function scannedRowCode(reader: FieldReader, index: number): string {
  const { fastPath } = reader;
  if (!fastPath) return slowPath(reader, index);
  const { positions, steps, keepsText, fastReader } = fastPath;
  if (positions.length > 1 || steps.length > 0) return composedCode(reader, fastPath, index);
  if (!keepsText && !fastReader) return slowPath(reader, index);
  const [position] = positions;
  const [start, end] = [bound(position, 0), bound(position, 1)];
  const test = keepsText
    ? filled('value', scannedText('value', position), fastPath, index)
    : `${isUnescaped(position)} && (value = run.fast${index}.read(codes, ${start}, ${end}, text)) !== undefined`;
  return orSlowPath(
    reader,
    index,
    test,
    store(reader, 'value'),
    `${position} < width && ${start} === ${end}`,
  );
}

/** For a row of any other cursor. Here the engine sees the strings of one column, not every kind that a process has. */
function otherRowCode(reader: FieldReader, index: number): string {
  const { fastPath } = reader;
  if (!fastPath) return slowPath(reader, index);
  const { positions, steps, keepsText, fastReader, readsStored } = fastPath;
  if (positions.length > 1 || steps.length > 0 || (!keepsText && !fastReader)) return slowPath(reader, index);
  const [position] = positions;
  const isText = `typeof (cell = cells === undefined ? row.cell(${position}) : cells[${position}]) === 'string' &&
    (end = cell.length) > 0`;
  const isPlain = `(EDGES[cell.charCodeAt(0)] & (EDGES[code = cell.charCodeAt(end - 1)] >> 1)) === 1
    && (code > ${NINE} || end < 5 || cell.charCodeAt(end - 3) !== ${PLUS})${fastPath.history ? ` && run.path${index}.history.hasText` : ''}`;
  const isRead = `(value = run.fast${index}.readString(cell)) !== undefined`;
  const isStored = `stored !== undefined && ${position} < row.width &&
    (value = run.fast${index}.readStored(stored, ${position})) !== undefined`;
  const test = keepsText
    ? filled('cell', `${isText} && ${isPlain}`, fastPath, index)
    : `(${readsStored && isStored}) || (${isText} && ${isRead})`;
  return orSlowPath(reader, index, test, store(reader, keepsText ? 'cell' : 'value'), `cell === ''`);
}

/** Joins or preprocesses cells of plain text, and leaves any result but plain text to the reader. */
function composedCode(reader: FieldReader, fastPath: FastPath, index: number): string {
  const { positions, steps, keepsText } = fastPath;
  const own = `run.path${index}`;
  const cells = positions.map((_, at) => `cell${at}`);
  const areFilled = positions.map((position, at) =>
    filled(cells[at], scannedText(cells[at], position), fastPath, index),
  );
  const calls = steps.map(
    (_, at) =>
      `value = (0, run.step${index}_${at})(value, run.context, info); if (typeof value !== 'string') settled(value);`,
  );
  const compose =
    steps.length === 0
      ? `value = input = ${cells.join(` + ${own}.join + `)};`
      : `value = input = ${cells.length === 1 ? cells[0] : `[${cells.join(', ')}]`};
        try { const info = { line: row.line, record }; ${calls.join('\n')} }
        catch (cause) { value = ${own}.fail(row, input, cause); }`;
  const isText = keepsText && filled('value', `typeof value === 'string' && value !== ''`, fastPath, index);
  const finish = storeRead(reader, `${own}.finish(row, record, value, input)`);
  const then = `{ ${compose} if (${isText}) ${store(reader, 'value')} else { ${finish} } }`;
  return `{ let ${cells.join(', ')}, input; ${orSlowPath(reader, index, areFilled.join(' && '), then)} }`;
}

const bound = (position: number, part: number): string =>
  `bounds[firstSlot + ${position * FIELD_SLOTS + part}]`;
const isUnescaped = (position: number): string =>
  `${position} < width && ${bound(position, 2)} !== ${ESCAPED}`;

/**
 * Tests that a cell is plain text, and puts it in a variable. It is spelled
 * out, since the engine inlines only a few calls.
 */
function scannedText(name: string, position: number): string {
  return `(${isUnescaped(position)} && (start = ${bound(position, 0)}) < (end = ${bound(position, 1)}) && (EDGES[codes[start]] & (EDGES[codes[end - 1]] >> 1)) === 1 && (end - start < 5 || codes[end - 3] !== ${PLUS}) &&
    (${name} = text.substring(start, end), true))`;
}

/** Extends a `test` that a variable holds text: the text must also be none of the `nullValues`. */
function filled(name: string, test: string, { blanks: { longest } }: FastPath, index: number): string {
  if (longest === 0) return `(${test})`;
  return `(${test}) && (${name}.length > ${longest} || !run.path${index}.blanks.isBlank(${name}))`;
}

const targetOf = ({ property }: FieldReader): string => `record[${JSON.stringify(property)}]`;
const store = (reader: FieldReader, value: string): string => `${targetOf(reader)} = ${value};`;

function storeRead(reader: FieldReader, call: string): string {
  return `value = ${call};
    if (value === BLANK) ${targetOf(reader)} ??= null; else if (value !== undefined) ${store(reader, 'value')}`;
}

/** Asks the reader, which holds every rule. */
function slowPath(reader: FieldReader, index: number): string {
  return storeRead(reader, `run.reader${index}.read(row, record)`);
}

/** Runs `then` if the `test` passes. Else a cell that `isEmpty` is blank, and any other takes the slow path. */
function orSlowPath(
  reader: FieldReader,
  index: number,
  test: string,
  then: string,
  isEmpty?: string,
): string {
  const blank =
    isEmpty && reader.fastPath?.emptyIsBlank ? `if (${isEmpty}) ${targetOf(reader)} ??= null; else ` : '';
  return `if (${test}) ${then} else ${blank}{ ${slowPath(reader, index)} }`;
}
