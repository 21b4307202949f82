/** Follows keys into rows, maps, arrays and objects. `undefined` where the path leads nowhere. */
export function dig(start: unknown, path: readonly unknown[]): unknown {
  return path.reduce((value: unknown, key) => {
    if (typeof value !== 'object' || value === null) return undefined;
    if (Array.isArray(value) && typeof key === 'number') return value.at(key) as unknown;
    if ('get' in value && typeof value.get === 'function') return (value as Map<unknown, unknown>).get(key);
    return Object.hasOwn(value, key as PropertyKey)
      ? (value as Record<string, unknown>)[key as string]
      : undefined;
  }, start);
}
