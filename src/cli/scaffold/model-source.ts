import { printable } from '../../printable';
import { declaredName, literal, objectLiteral, optionEntries, propertyNames } from './names';
import type { Property } from './properties';
import type { ReadingCall } from './reading-call';

const COMMENT_WIDTH = 100;
const TYPESCRIPT_TYPES: Record<Property['type'], string> = {
  string: 'string',
  raw: 'string',
  number: 'number',
  integer: 'number',
  decimal: 'string',
  bigint: 'bigint',
  boolean: 'boolean',
  date: 'Date',
  isoDate: 'string',
  time: 'string',
};

const INT_DIGITS = 9;
const SPARE_DIGITS = 4;
/** The limits of `decimal` in MySQL. */
const [MAX_DIGITS, MAX_PLACES] = [65, 30];

/** Declares `asNumber`, which `dbColumn` refers to. */
const AS_NUMBER = [
  '// Drivers give a bigint column as text.',
  'const asNumber = {',
  '  to: (value: unknown) => value,',
  "  from: (value: unknown) => (typeof value === 'string' ? Number(value) : value),",
  '};',
].join('\n');

/** All that the generated file says. */
interface ScaffoldedModel {
  readonly name: string;
  readonly isEntity: boolean;
  readonly properties: readonly Property[];
  readonly call: ReadingCall;
}

/**
 * The TypeScript file of a model. Text from the input reaches it only through `literal` and `comment`, which both
 * escape every line end. Comments are `//` ones, since nothing else ends those.
 */
export function modelSource({ name, isEntity, properties, call }: ScaffoldedModel): string {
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
  const { name, type, format, locale, timeZone, twoDigitYears, nullValues, isNullable, note } = property;
  const options = optionEntries({
    type,
    format,
    locale,
    timeZone,
    twoDigitYears,
    nullValues,
    required: !isNullable,
  });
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

/** Whether the property's column needs `AS_NUMBER`. */
function isLargeInteger({ type, digits }: Property): boolean {
  return type === 'integer' && digits !== undefined && digits.whole > INT_DIGITS;
}

/** The options of TypeORM's `@Column`, with types that SQLite, PostgreSQL and MariaDB all have. */
function dbColumn(property: Property): string {
  return objectLiteral({ ...storageOf(property), nullable: property.isNullable || undefined });
}

function storageOf(property: Property): Record<string, string | number> {
  switch (property.type) {
    case 'integer':
      return isLargeInteger(property) ? { type: "'bigint'", transformer: 'asNumber' } : { type: "'integer'" };
    case 'number':
      return { type: "'double precision'" };
    case 'decimal': {
      const { whole = 0, fraction = 0, fitDouble = false } = property.digits ?? {};
      const scale = Math.max(fraction, 2);
      const precision = whole + SPARE_DIGITS + scale;
      // SQLite keeps a decimal as a double.
      const isExact = fitDouble && precision <= MAX_DIGITS && scale <= MAX_PLACES;
      return isExact ? { type: "'decimal'", precision, scale } : { type: "'text'" };
    }
    case 'boolean':
      return { type: 'Boolean' };
    case 'date':
      return { type: 'Date' };
    case 'isoDate':
      return { type: "'date'" };
    case 'time':
      return { type: "'time'" };
    default:
      return { type: "'text'" };
  }
}
