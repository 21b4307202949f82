import { printable } from '../../printable';

/** A value as one line of JSON that is safe in a terminal. A `bigint` becomes a string, as a number would be rounded. */
export function toJson(value: unknown): string {
  const json = JSON.stringify(value, (_, each: unknown) => {
    if (each instanceof Set) return [...each] as unknown;
    if (each instanceof Map) return Object.fromEntries(each) as unknown;
    return typeof each === 'bigint' ? String(each) : each;
  }) as string | undefined;
  // What JSON.stringify leaves raw, this spells as \uXXXX, which is JSON too.
  return printable(json ?? 'null', Infinity);
}
