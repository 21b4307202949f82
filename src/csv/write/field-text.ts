import { SchemaError } from '../../errors';
import { shown } from '../../printable';
import { isDate, isMap } from '../../type-guards';
import { entriesOf } from '../entries-of';

/** The text of a value that is not a string. What would come out as `[object Object]` is JSON or an error. */
export function fieldText(value: unknown): string {
  if (typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint')
    return String(value);
  if (isDate(value)) return Number.isNaN(value.getTime()) ? refuse(value) : value.toISOString();
  if (typeof value !== 'object' || value === null) return refuse(value);
  try {
    const isData =
      Array.isArray(value) || (entriesOf(value) && !isMap(value) && !Object.hasOwn(value, 'toString'));
    const text = isData ? JSON.stringify(value) : (value as { toString(): string }).toString();
    if (text !== Object.prototype.toString.call(value)) return text;
  } catch (cause) {
    return refuse(value, { cause });
  }
  return refuse(value);
}

function refuse(value: unknown, options?: { cause: unknown }): never {
  throw new SchemaError(
    `cannot write ${shown(value)} as a field; give it a text through writeConverters`,
    options,
  );
}
