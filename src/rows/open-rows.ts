import { SchemaError } from '../errors';
import { shown } from '../printable';
import { claimOneShot, isAsyncIterable, onePass } from '../sequence/iterables';
import { isThenable } from '../sequence/run';
import { isArrayBuffer, isUint8Array } from '../type-guards';
import type { Cursor } from './cursor';
import { ListCursor } from './list-cursor';
import { type CursorSource, openCursors, type ReadRequest, releaseInput } from './source';

/** Whatever gives rows. */
export type Rows = Iterable<unknown> | AsyncIterable<unknown>;

/** Throws a `SchemaError` that starts with `owner` unless these are rows. */
export function checkRows(owner: string, rows: unknown): asserts rows is Rows {
  const isObject = typeof rows === 'object' && rows !== null;
  const isBytes =
    isUint8Array(rows) ||
    isArrayBuffer(rows) ||
    (isObject && ('arrayBuffer' in rows || ('readableObjectMode' in rows && !rows.readableObjectMode)));
  if (typeof rows === 'string' || isBytes) {
    const advice = 'use readRows() for a path or a stream, or parseRows() for content in memory';
    throw new SchemaError(`${owner} takes rows, and got ${isBytes ? 'bytes' : 'a string'}: ${advice}`);
  }
  if (!isObject || !(Symbol.iterator in rows || Symbol.asyncIterator in rows)) {
    const got = isThenable(rows) ? 'a promise: await it first' : shown(rows);
    throw new SchemaError(`${owner} takes an iterable or an async iterable of rows, and got ${got}`);
  }
}

/** The cursors of one pass over any rows. They are async exactly if the rows are. */
export function openRows(rows: Rows, request: ReadRequest): Iterable<Cursor> | AsyncIterable<Cursor> {
  if (openCursors in rows) return (rows as CursorSource)[openCursors](request);
  if (Array.isArray(rows)) return [new ListCursor().load(rows)];
  return isAsyncIterable(rows) ? openAsyncRows(rows, request) : openSyncRows(rows);
}

/** Closes the stream behind rows of `readRows` if no pass has begun on it. Any other value is left alone. */
export function releaseRows(rows: unknown): void {
  (rows as Partial<CursorSource> | null | undefined)?.[releaseInput]?.();
}

function* openSyncRows(rows: Iterable<unknown>): Generator<Cursor> {
  const iterator = rows[Symbol.iterator]();
  claimOneShot(iterator);
  try {
    yield new ListCursor().load(iterator);
  } finally {
    iterator.return?.();
  }
}

async function* openAsyncRows(rows: AsyncIterable<unknown>, request: ReadRequest): AsyncGenerator<Cursor> {
  const cursor = new ListCursor();
  for await (const row of onePass(rows, request.signal)) yield cursor.load([row]);
}
