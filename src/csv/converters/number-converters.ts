const INTEGER = /^[ \t-\r]*[+-]?\d[\d_]*[ \t-\r]*$/;
const FLOAT = /^[ \t-\r]*[+-]?(?:\d[\d_]*(?:\.\d[\d_]*)?|\.\d[\d_]*)(?:[eE][+-]?\d[\d_]*)?[ \t-\r]*$/;
/** `BigInt` takes more than linear time, so a field of millions of digits would stall the process. */
const MAX_INTEGER_LENGTH = 10_000;

/** Reads a decimal integer, as a `bigint` where a `number` would round it. Other text stays as it is. */
export function convertInteger(field: string): string | number | bigint {
  const digits = field.length <= MAX_INTEGER_LENGTH ? digitsOf(field, INTEGER) : undefined;
  if (digits === undefined) return field;
  const value = Number(digits);
  // Integers have no negative zero.
  return Number.isSafeInteger(value) ? value + 0 : BigInt(digits);
}

/** Reads a finite decimal number. Other text stays as it is. */
export function convertFloat(field: string): string | number {
  const value = Number(digitsOf(field, FLOAT));
  return Number.isFinite(value) ? value : field;
}

/** As in Ruby, an underscore may stand between two digits. */
function digitsOf(field: string, pattern: RegExp): string | undefined {
  if (!pattern.test(field)) return undefined;
  if (!field.includes('_')) return field;
  return /_(?!\d)/.test(field) ? undefined : field.replaceAll('_', '');
}
