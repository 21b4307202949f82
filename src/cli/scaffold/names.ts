import { basename } from 'node:path';
import { printable, shown } from '../../printable';
import { UsageError } from '../parse-call';

/** PostgreSQL cuts names at 63 bytes, and a suffix may follow. */
const NAME_BYTES = 54;
const WORD = /[\p{L}\p{Nd}][\p{L}\p{Nd}\p{Mn}\p{Mc}]*/gu;
/** Where a word ends inside a name in camel case. */
export const CASE_CHANGE = /(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/gu;
const UNSEEN = /[\p{Default_Ignorable_Code_Point}'’]|(?!\p{ID_Continue})[\p{L}\p{M}]/gu;
/** Letters that every TypeScript 5 knows. It may know fewer than Node does, so others go in quotes. */
const WELL_KNOWN =
  /^[\u0900-\u097f\w$\u00c0-\u052f\u05d0-\u05ea\u0620-\u0669\u0e01-\u0e59\u3041-\u30fe\u4e00-\u9fa5\uac00-\ud7a3]+$/;
const SYSTEM_COLUMNS = ['tableoid', 'xmin', 'xmax', 'cmin', 'cmax', 'ctid'];
/** What the generated file imports, and the globals that its compiled form uses. */
const TAKEN_CLASS_NAMES = [
  ...['Column', 'Cell', 'Entity', 'PrimaryGeneratedColumn'],
  ...['BigInt', 'Boolean', 'Date', 'Number', 'Object', 'Reflect', 'String', 'Symbol', 'TypeError'],
];

/** Gives each header a property in camel case. They differ in more than case, as the names of SQL columns must. */
export function propertyNames(
  columns: readonly { header: string; position: number }[],
  isEntity: boolean,
): string[] {
  const wishes = columns.map(({ header, position }) => {
    const name = camelCase(header).replace(/^(?=\p{Nd})/u, '_') || `column${position}`;
    const isReserved = name in Object.prototype || (isEntity && SYSTEM_COLUMNS.includes(name.toLowerCase()));
    return isReserved ? `${name}Value` : name;
  });
  const wished = new Set(wishes.map(folded));
  const lastSuffix = new Map<string, number>();
  return wishes.map((wish) => {
    let suffix = lastSuffix.get(folded(wish));
    lastSuffix.set(folded(wish), suffix ?? 1);
    if (suffix === undefined) return wish;
    const stem = /\d$/.test(wish) ? `${wish}_` : wish;
    do suffix++;
    while (wished.has(folded(stem + suffix)));
    lastSuffix.set(folded(wish), suffix);
    wished.add(folded(stem + suffix));
    return stem + suffix;
  });
}

/** A property as a class declares it. */
export function declaredName(property: string): string {
  return WELL_KNOWN.test(property) ? property : literal(property);
}

/** The name that `--name` gives, or one made from the file's. */
export function className(given: string | undefined, file: string): string {
  if (given !== undefined) {
    if (isClassName(given)) return given;
    throw new UsageError(
      TAKEN_CLASS_NAMES.includes(given)
        ? `--name: the generated file needs the name ${given} itself; try ${given}Row`
        : `--name must be a class name that starts with a capital, such as Strike, got ${shown(given)}`,
    );
  }
  const stem = capitalised(camelCase(basename(file).replace(/(?:\.\w{1,4})?(?:\.gz)?$/i, '')));
  return [stem, `${stem}Row`, `Row${stem}`].find(isClassName) ?? 'Row';
}

function isClassName(name: string): boolean {
  return (
    /^[\p{Lu}\p{Lo}][\p{ID_Continue}$]*$/u.test(name) &&
    WELL_KNOWN.test(name) &&
    !TAKEN_CLASS_NAMES.includes(name)
  );
}

function camelCase(text: string): string {
  const spelled = text
    .slice(0, 4 * NAME_BYTES)
    .normalize('NFKC')
    .replaceAll('İ', 'I')
    .replaceAll('%', ' percent ')
    .replaceAll('#', ' number ');
  const words = spelled.replace(UNSEEN, '').replace(CASE_CHANGE, ' ').toLowerCase().match(WORD) ?? [];
  let name = '';
  words.forEach((word, index) => {
    // "1.5" and "15" must not read the same.
    const joint = /\d$/.test(name) && /^\d/.test(word) ? '_' : '';
    name += joint + (index === 0 ? word : capitalised(word));
  });
  let bytes = 0;
  return [...name].filter((character) => (bytes += Buffer.byteLength(character)) <= NAME_BYTES).join('');
}

function capitalised(word: string): string {
  return word.replace(/^./u, (letter) => letter.toUpperCase());
}

function folded(name: string): string {
  return name
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .toUpperCase();
}

/** Text as a TypeScript string, on one line, with nothing in it that a terminal or an editor would obey. */
export function literal(text: string): string {
  return `'${printable(text.replace(/['\\]/g, '\\$&'), Infinity)}'`;
}

/** An object of the entries that have a value, each given as TypeScript; `''` if none has. */
export function objectLiteral(entries: Record<string, string | number | boolean | undefined>): string {
  const given = Object.entries(entries).filter(([, value]) => value !== undefined);
  return given.length === 0 ? '' : `{ ${given.map(([key, value]) => `${key}: ${value}`).join(', ')} }`;
}

/** Plain options as TypeScript: text, numbers, booleans, `null` and lists of text. */
export function optionEntries(options: object): Record<string, string | undefined> {
  const source = (value: unknown): string =>
    Array.isArray(value)
      ? `[${value.map(source).join(', ')}]`
      : typeof value === 'string'
        ? literal(value)
        : String(value);
  return Object.fromEntries(
    Object.entries(options).map(([key, value]) => [key, value === undefined ? undefined : source(value)]),
  );
}
