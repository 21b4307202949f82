import { isMap } from '../type-guards';

/** The entries of a `Map` or a plain object; `undefined` for any other value, such as a `Date`. */
export function entriesOf(value: unknown): [string, unknown][] | undefined {
  if (isMap(value)) return [...value] as [string, unknown][];
  if (typeof value !== 'object' || value === null) return undefined;
  const prototype = Object.getPrototypeOf(value) as object | null;
  return prototype === null || Object.getPrototypeOf(prototype) === null ? Object.entries(value) : undefined;
}
