import { conform } from 'conformist-ts';

/** The records of sync rows, with warnings silenced. */
export const recordsOf = (schema, rows: Iterable<unknown>, options = {}) =>
  conform(schema, rows, { onWarning() {}, ...options }).toArray();

/** The issues of every bad row. */
export const issuesOf = (schema, rows: Iterable<unknown>, options = {}) =>
  conform(schema, rows, options)
    .collect()
    .errors.flatMap((error) => error.issues);

/** What a function throws. */
export function thrownBy(action: () => unknown) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('nothing was thrown');
}

/** All the items of a sync or an async iterable. */
export async function all<Item>(items: Iterable<Item> | AsyncIterable<Item>) {
  const result: Item[] = [];
  for await (const item of items) result.push(item);
  return result;
}

/** The same items from an async source. */
export async function* slowly<Item>(items: Iterable<Item>) {
  yield* items;
}

/** Bytes as a stream of chunks whose sizes repeat those given. */
export async function* inChunks(bytes: Buffer, sizes: number[]) {
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    yield bytes.subarray(at, (at += sizes[turn % sizes.length]));
  }
}
