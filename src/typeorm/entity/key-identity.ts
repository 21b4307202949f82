import { inspect } from 'node:util';

/** What equal keys have in common, for a `Map`. `undefined` for a key with a blank, which equals no other. */
export function identityOf(key: readonly unknown[]): string | undefined {
  if (key.length === 1 && typeof key[0] === 'string') return key[0];
  if (key.length === 1 && typeof key[0] === 'number') return String(key[0]);
  if (key.some((value) => value === null || value === undefined)) return undefined;
  return key.map((value) => (typeof value === 'object' ? inspect(value) : `${value as string}`)).join('\0');
}

/** The same, for keys that a collation may find equal. Only the database can tell whether it does. */
export function looseIdentityOf(key: readonly unknown[]): string | undefined {
  return identityOf(key)
    ?.normalize('NFKD')
    .replace(/\p{M}|\s/gu, '')
    .toUpperCase();
}

/** The order in which every import takes its locks. */
export function byKey(one: { key: readonly unknown[] }, other: { key: readonly unknown[] }): number {
  for (let index = 0; index < one.key.length; index++) {
    const left = one.key[index] as string;
    const right = other.key[index] as string;
    if (left < right) return -1;
    if (left > right) return 1;
  }
  return 0;
}
