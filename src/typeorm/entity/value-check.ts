import { shown } from '../../printable';
import { isDate, isUint8Array } from '../../type-guards';
import type { Family } from '../database/family';
import type { TableColumn } from './table-column';

const INTEGER_TYPE = /^(?:tiny|small|medium|big)?int(?:eger|\d)?$/;
const WHOLE_TEXT = /^[+-]?\d+$/;
const INT64_LIMIT = 2n ** 63n;

/**
 * Makes the function that objects to a value which the driver or the database would change without a word, or
 * would refuse with an error that blames no row. It gets values as they go to the driver, and never a blank.
 */
export function valueCheck(column: TableColumn, family: Family): (value: unknown) => string | undefined {
  const { driver } = column.entityMetadata.connection;
  const isInteger = INTEGER_TYPE.test(driver.normalizeType(column)) && !column.isArray;
  // MySQL takes a number for the position of a member.
  const isEnum = (column.type === 'enum' || column.type === 'simple-enum') && !column.isArray;
  const members = isEnum && column.enum ? column.enum.map(String) : undefined;
  const isSimple = family === 'mysql' || family === 'sqlite';

  return (value) => {
    if (typeof value === 'function') return undefined;
    if (typeof value === 'object') {
      if (isDate(value)) return Number.isNaN(value.getTime()) ? 'the date is not valid' : undefined;
      return isSimple && !isUint8Array(value) ? 'the column cannot hold an array or an object' : undefined;
    }
    if (members && !members.includes(`${value as string}`)) {
      return `the column takes one of ${members.slice(0, 20).map(shown).join(', ')}`;
    }
    if (!isSimple) return undefined;
    if (typeof value === 'number' && !Number.isFinite(value)) return `the column cannot hold ${value}`;
    if (family === 'mysql')
      return isInteger && Math.abs(Number(value) % 1) > 0 ? 'the column takes whole numbers' : undefined;
    if (typeof value === 'string' && value.includes('\0')) return 'the column cannot hold a NUL character';
    return isInteger && isBeyondInt64(value) ? 'the number is out of range for the column' : undefined;
  };
}

function isBeyondInt64(value: unknown): boolean {
  if (typeof value !== 'bigint' && !(typeof value === 'string' && WHOLE_TEXT.test(value))) return false;
  return BigInt(value) >= INT64_LIMIT || BigInt(value) < -INT64_LIMIT;
}
