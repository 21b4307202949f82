import { READ_RULES, type ReadOptions } from '../files/read-options';
import { isRegExp } from '../type-guards';
import type { TravellingOptions } from './enqueue-options';

/** Options as JSON holds them. */
export interface StoredOptions {
  read: Omit<ReadOptions, 'skipLines'> & { skipLines?: string | { source: string; flags: string } };
  rows: TravellingOptions;
}

/** Sorts options into those for reading and those for rows, in a form that survives JSON. */
export function storeOptions(options: ReadOptions & TravellingOptions): StoredOptions {
  const [read, rows]: Record<string, unknown>[] = [{}, {}];
  for (const [name, value] of Object.entries<unknown>({ ...options })) {
    if (value === undefined) continue;
    const stored = isRegExp(value) ? { source: value.source, flags: value.flags } : finite(value);
    (name in READ_RULES ? read : rows)[name] = stored;
  }
  return { read, rows };
}

/** The options for reading, as they were given. */
export function readOptionsOf({ read }: StoredOptions): ReadOptions {
  const { skipLines } = read;
  return {
    ...read,
    skipLines: typeof skipLines === 'object' ? new RegExp(skipLines.source, skipLines.flags) : skipLines,
  };
}

/** JSON would turn `Infinity` into `null`. */
export function finite<Value>(value: Value): Value | number {
  return value === Infinity ? Number.MAX_SAFE_INTEGER : value;
}
