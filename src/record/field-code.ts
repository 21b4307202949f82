// The source code that assigns one property. It holds only quoted property names and integers, never text from a file.

import type { Shortcut } from '../convert/codec';
import { ESCAPED, FIELD_SLOTS } from '../delimited/record-scan';
import type { FieldReader, FieldShortcut } from './field-reader';

/** For each shortcut: the cursor's method, the function that does the same for a string, and the value to store. */
const CURSOR_CODE: Record<
  Exclude<Shortcut, 'text'>,
  [method: string, plain: string, value: (position: number) => string]
> = {
  number: ['number', 'plainNumber', () => 'value'],
  integer: ['integer', 'plainInteger', () => 'value'],
  date: ['day', 'plainDay', () => 'new Date(value)'],
  isoDate: ['day', 'plainDay', (position) => `row.text(${position})`],
};

/** The members of `run` that the code of a field uses. */
export function membersCode({ shortcut }: FieldReader, index: number): string {
  const own = `readers[${index}].shortcut`;
  const members = [`reader${index}: readers[${index}]`];
  if (shortcut) members.push(`shortcut${index}: ${own}`);
  if (shortcut?.inPlace) members.push(`inPlace${index}: ${own}.inPlace`);
  shortcut?.steps.forEach((_, at) => members.push(`step${index}_${at}: ${own}.steps[${at}]`));
  return members.join(', ');
}

/** For a row of any cursor. */
export function anyRowCode(reader: FieldReader, index: number): string {
  const { shortcut } = reader;
  if (!shortcut?.kind || shortcut.positions.length > 1 || shortcut.steps.length > 0)
    return wholePath(reader, index);
  const {
    kind,
    positions: [position],
  } = shortcut;
  const isEmpty = `cells !== undefined && cells[${position}] === ''`;
  if (kind === 'text') {
    const isText = `cells === undefined ? (value = row.text(${position})) !== '' : ${listedText(position)}`;
    return orWholePath(
      reader,
      index,
      filled('value', isText, shortcut, index),
      store(reader, 'value'),
      isEmpty,
    );
  }
  const [method, plain, valueAt] = CURSOR_CODE[kind];
  const listed = `typeof (value = cells[${position}]) === 'string' ? ${plain}(value, 0, value.length) : NaN`;
  const attempt = `cells === undefined ? row.${method}(${position}) : ${listed}`;
  return orWholePath(
    reader,
    index,
    `(value = ${attempt}) === value`,
    store(reader, valueAt(position)),
    isEmpty,
  );
}

/** For a row that stands in a scanner's text. */
export function scannedRowCode(reader: FieldReader, index: number): string {
  const { shortcut } = reader;
  if (!shortcut) return wholePath(reader, index);
  const { positions, steps, kind, inPlace } = shortcut;
  if (positions.length > 1 || steps.length > 0) return composedCode(reader, shortcut, index);
  const [position] = positions;
  const attempt = `run.inPlace${index}.read(codes, ${bound(position, 0)}, ${bound(position, 1)}, text)`;
  const test =
    kind === 'text'
      ? filled('value', scannedText('value', position), shortcut, index)
      : inPlace && `${isUnescaped(position)} && (value = ${attempt}) !== undefined`;
  const isEmpty = `${position} < width && ${bound(position, 0)} === ${bound(position, 1)}`;
  return test ? orWholePath(reader, index, test, store(reader, 'value'), isEmpty) : wholePath(reader, index);
}

/** Joins or preprocesses cells of plain text, and leaves any result but plain text to the reader. */
function composedCode(reader: FieldReader, shortcut: FieldShortcut, index: number): string {
  const { positions, steps, kind } = shortcut;
  const own = `run.shortcut${index}`;
  const cells = positions.map((_, at) => `cell${at}`);
  const areFilled = positions.map((position, at) =>
    filled(cells[at], scannedText(cells[at], position), shortcut, index),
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
  const isText =
    kind === 'text' && filled('value', `typeof value === 'string' && value !== ''`, shortcut, index);
  const finish = storeRead(reader, `${own}.finish(row, record, value, input)`);
  const then = `{ ${compose} if (${isText}) ${store(reader, 'value')} else { ${finish} } }`;
  return `{ let ${cells.join(', ')}, input; ${orWholePath(reader, index, areFilled.join(' && '), then)} }`;
}

const bound = (position: number, part: number): string =>
  `bounds[firstSlot + ${position * FIELD_SLOTS + part}]`;
const isUnescaped = (position: number): string =>
  `${position} < width && ${bound(position, 2)} !== ${ESCAPED}`;

/**
 * Tests what `row.text` gives, and puts it in a variable. It is spelled out, since the engine inlines only a few calls.
 */
function scannedText(name: string, position: number): string {
  return `(${isUnescaped(position)} && (start = ${bound(position, 0)}) < (end = ${bound(position, 1)}) &&
    (code = codes[start]) !== 0x27 && (VISIBLE[code] & VISIBLE[codes[end - 1]]) !== 0 &&
    (${name} = text.substring(start, end), true))`;
}

/** The same for a list. Here the engine sees the strings of one column, and not every kind that a process has. */
function listedText(position: number): string {
  return `typeof (value = cells[${position}]) === 'string' && (${position === 0 ? 'isFirstBare === true || ' : ''}
    (end = value.length) > 0 && (VISIBLE[value.charCodeAt(0)] & VISIBLE[value.charCodeAt(end - 1)]) !== 0)`;
}

/** Adds to the `test` that a variable holds text, that it holds none of the `nullValues`. */
function filled(name: string, test: string, { blanks: { longest } }: FieldShortcut, index: number): string {
  if (longest === 0) return `(${test})`;
  return `(${test}) && (${name}.length > ${longest} || !run.shortcut${index}.blanks.isBlank(${name}))`;
}

const targetOf = ({ property }: FieldReader): string => `record[${JSON.stringify(property)}]`;
const store = (reader: FieldReader, value: string): string => `${targetOf(reader)} = ${value};`;

function storeRead(reader: FieldReader, call: string): string {
  return `value = ${call};
    if (value === BLANK) ${targetOf(reader)} ??= null; else if (value !== undefined) ${store(reader, 'value')}`;
}

function wholePath(reader: FieldReader, index: number): string {
  return storeRead(reader, `run.reader${index}.read(row, record)`);
}

function orWholePath(
  reader: FieldReader,
  index: number,
  test: string,
  then: string,
  isEmpty?: string,
): string {
  const blank =
    isEmpty && reader.shortcut?.passesBlanks ? `if (${isEmpty}) ${targetOf(reader)} ??= null; else ` : '';
  return `if (${test}) ${then} else ${blank}{ ${wholePath(reader, index)} }`;
}
