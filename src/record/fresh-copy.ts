import { isDate } from '../type-guards';

/** Records must not share a default that one of them can change. */
export function freshCopy(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(freshCopy);
  if (isDate(value)) return new Date(value.getTime());
  if (Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, freshCopy(each)]));
}
