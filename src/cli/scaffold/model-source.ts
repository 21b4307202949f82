import { printable } from '../../printable';
import { AS_NUMBER, dbColumn, isLargeInteger } from './db-column';
import { literal, objectLiteral, optionEntries } from './literal';
import { declaredName, propertyNames } from './names';
import type { Property } from './properties';
import type { ReadingCall } from './reading-call';

const COMMENT_WIDTH = 100;
const TYPESCRIPT_TYPES: Record<Property['type'], string> = {
  string: 'string',
  number: 'number',
  integer: 'number',
  decimal: 'string',
  bigint: 'bigint',
  boolean: 'boolean',
  date: 'Date',
  isoDate: 'string',
  time: 'string',
};

/** All that the generated file says. */
export interface Model {
  readonly name: string;
  readonly isEntity: boolean;
  readonly properties: readonly Property[];
  readonly call: ReadingCall;
}

/**
 * The TypeScript file of a model. Text from the input reaches it only through `literal` and `comment`, which both
 * escape every line end. Comments are `//` ones, since nothing else ends those.
 */
export function modelSource({ name, isEntity, properties, call }: Model): string {
  const usesNth = properties.some(({ occurrence }) => occurrence !== undefined);
  const imports = [
    `import { Column${isEntity ? ' as Cell' : ''}${usesNth ? ', nth' : ''} } from 'conformist-ts';`,
    ...(isEntity ? ["import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';"] : []),
  ];
  const members = [
    ...(isEntity ? [primaryKey(properties)] : []),
    ...properties.map((property) => member(property, isEntity)),
  ];
  const rows = `readRows(${['path', call.read].filter(Boolean).join(', ')})`;
  const declaration = [
    ...call.notes.flatMap((note) => [...comment(note), '//']),
    `// ${printable(`conform(${[name, rows, call.conform].filter(Boolean).join(', ')})`, Infinity)}`,
    ...(isEntity ? ['@Entity()'] : []),
    `export class ${name} {`,
    members.map((lines) => lines.map((line) => `  ${line}`).join('\n')).join('\n\n'),
    '}',
  ];
  const helpers = isEntity && properties.some(isLargeInteger) ? [AS_NUMBER] : [];
  return [imports.join('\n'), ...helpers, declaration.join('\n')].join('\n\n');
}

function member(property: Property, isEntity: boolean): string[] {
  const { name, type, format, locale, timeZone, isNullable, note } = property;
  const options = optionEntries({ type, format, locale, timeZone, required: !isNullable });
  return [
    ...(note ? comment(note) : []),
    `@${isEntity ? 'Cell' : 'Column'}(${sourceOf(property)}, ${objectLiteral(options)})`,
    ...(isEntity ? [`@Column(${dbColumn(property)})`] : []),
    `${declaredName(name)}!: ${TYPESCRIPT_TYPES[type]}${isNullable ? ' | null' : ''};`,
  ];
}

function sourceOf({ header, occurrence, position }: Property): string {
  if (header === '') return String(position);
  return occurrence === undefined ? literal(header) : `nth(${literal(header)}, ${occurrence})`;
}

/** A column of the file may be unique today and not tomorrow, so the key is always generated. */
function primaryKey(properties: readonly Property[]): string[] {
  const header = properties.some(({ name }) => name.toLowerCase() === 'id') ? 'recordId' : 'id';
  const others = properties.map(({ name, position }) => ({ header: name, position }));
  const name = propertyNames([...others, { header, position: 0 }], true).at(-1);
  return ['@PrimaryGeneratedColumn()', `${name}!: number;`];
}

/** Wraps only before a word, so that no line starts with a directive such as `@ts-expect-error`. */
function comment(text: string): string[] {
  const lines = [''];
  for (const word of printable(text, Infinity).split(/(?= [a-z])/i)) {
    if (lines[lines.length - 1].length + word.length > COMMENT_WIDTH) lines.push(word.trimStart());
    else lines[lines.length - 1] += word;
  }
  return lines.map((line) => `// ${line}`);
}
