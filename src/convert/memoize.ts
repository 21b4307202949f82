/** Caches up to `limit` results. Clearing the cache when full costs less than tracking which are in use. */
export function memoize<Key, Result extends NonNullable<unknown>>(
  limit: number,
  compute: (key: Key) => Result,
): (key: Key) => Result {
  const results = new Map<Key, Result>();
  return (key) => {
    let result = results.get(key);
    if (result === undefined) {
      if (results.size >= limit) results.clear();
      // A slice of a string keeps its parent alive, and a cell's parent is a whole chunk of the file.
      const kept = typeof key === 'string' ? (` ${key}`.slice(1) as Key) : key;
      result = compute(kept);
      results.set(kept, result);
    }
    return result;
  };
}

/** How many locales, zones or patterns are cached. There must be a limit, since a server may take them from requests. */
export const MAX_CACHED_NOTATIONS = 256;
