import { inspect } from 'node:util';

/** A value on one line, one level deep, with long strings cut short. */
export function inspectValue(value: unknown, maxStringLength: number): string {
  return inspect(value, { depth: 1, breakLength: Infinity, maxStringLength });
}
