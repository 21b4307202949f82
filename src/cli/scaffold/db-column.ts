import { objectLiteral } from './literal';
import type { Property } from './properties';

const INT_DIGITS = 9;
const SPARE_DIGITS = 4;
/** The limits of `decimal` in MySQL. */
const [MOST_DIGITS, MOST_PLACES] = [65, 30];

/** Declares `asNumber`, which `dbColumn` refers to. */
export const AS_NUMBER = [
  '// Drivers give a bigint column as text.',
  'const asNumber = {',
  '  to: (value: unknown) => value,',
  "  from: (value: unknown) => (typeof value === 'string' ? Number(value) : value),",
  '};',
].join('\n');

/** Whether the property's column needs `AS_NUMBER`. */
export function isLargeInteger({ type, digits }: Property): boolean {
  return type === 'integer' && digits!.whole > INT_DIGITS;
}

/** The options of TypeORM's `@Column`, with types that SQLite, PostgreSQL and MariaDB all have. */
export function dbColumn(property: Property): string {
  return objectLiteral({ ...storageOf(property), nullable: property.isNullable || undefined });
}

function storageOf(property: Property): Record<string, string | number> {
  switch (property.type) {
    case 'integer':
      return isLargeInteger(property) ? { type: "'bigint'", transformer: 'asNumber' } : { type: "'integer'" };
    case 'number':
      return { type: "'double precision'" };
    case 'decimal': {
      const { whole, fraction, fitDouble } = property.digits!;
      const scale = Math.max(fraction, 2);
      const precision = whole + SPARE_DIGITS + scale;
      // SQLite keeps a decimal as a double.
      const isExact = fitDouble && precision <= MOST_DIGITS && scale <= MOST_PLACES;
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
