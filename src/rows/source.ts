import type { Dialect } from '../delimited/dialect';
import type { Doubt } from '../doubts';
import { SchemaError } from '../errors';
import type { Messages } from '../messages/english';
import { shown } from '../printable';
import { claimOneShot, isAsyncIterable, onePass } from '../sequence/iterables';
import { isThenable } from '../sequence/run';
import { isArrayBuffer, isUint8Array } from '../type-guards';
import { type Cursor, ListCursor } from './cursor';

/** The method through which the package's own readers hand rows to `conform`. */
export const openCursors = Symbol('openCursors');
/** The method that closes a reader's stream when no run will read it. */
export const releaseInput = Symbol('releaseInput');

/** How far a reader has come. It keeps this up to date. */
export interface ByteProgress {
  bytes: number;
  totalBytes: number | undefined;
}

/** What a reader has learnt about its input. It fills this in before it gives the first cursor. */
export interface Findings {
  kind?: 'text' | 'workbook';
  /** Set for a file inside a zip archive, and for a table in HTML or XML. */
  wrapper?: 'zip' | 'markup';
  /** Of text that came as bytes. While all of it has been ASCII, this may still change. */
  encoding?: string;
  /** How delimited text is written. */
  dialect?: Dialect;
  /** The names of a workbook's sheets, and of the one that is read. */
  sheets?: string[];
  sheet?: string;
  /** Under `skipHidden`, a blank row may be a hidden one. */
  hidesRows?: boolean;
  /** The sheet's position, if it was chosen by that. */
  sheetPosition?: number;
  /** The workbook's text may be copied from a text file of any separator, as that of a rejects workbook is. */
  holdsCsvText?: boolean;
  /** The reader's own option, for the errors that its cursors throw. */
  messages?: Partial<Messages>;
}

/**
 * Is given the rows from the start of an input in turn. It gives true at the row that completes the schema's header, false
 * once no later row can, and `undefined` until then.
 */
export type HeaderTest = (cells: readonly unknown[]) => boolean | undefined;

/** How many rows, blank ones aside, may come before the data. */
export const SEARCHED_ROWS = 50;

/** What a run asks of a reader, and where the reader notes what it finds. */
export interface ReadRequest {
  /** Starts a search for the schema's header, which settles the separator, the code page or the sheet. */
  newHeaderTest?: () => HeaderTest;
  /** Whether the schema reads this key of a row that is an object. */
  readsKey?: (key: string) => boolean;
  /** How many cells a row must have for the schema, if there is no header row. */
  neededWidth?: number;
  /** The first row is a header whose names do not matter. */
  startsWithHeader?: boolean;
  /** How many leading rows the run ignores. */
  skipRows?: number;
  /** Only so many first rows are wanted. A workbook may then end after them, and pads them to their own width. */
  previewRows?: number;
  signal?: AbortSignal;
  progress: ByteProgress;
  found: Findings;
  /** Gets each doubt about the input as a whole. Under `strict` it throws. */
  raise?: (doubt: Doubt) => void;
}

/** The request of a pass that has no schema. */
export function plainRequest(): ReadRequest {
  return { progress: { bytes: 0, totalBytes: undefined }, found: {} };
}

/**
 * An input that gives a cursor for each chunk of rows. A cursor must be drained before the next is asked for.
 * It may give the same cursor again. Ending the iteration closes the input.
 */
export interface CursorSource {
  [openCursors](request: ReadRequest): Iterable<Cursor> | AsyncIterable<Cursor>;
  [releaseInput]?(): void;
}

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
  if (Array.isArray(rows)) return [new ListCursor(undefined, request.readsKey).load(rows)];
  return isAsyncIterable(rows) ? openAsyncRows(rows, request) : openSyncRows(rows, request);
}

/** Closes the stream behind rows of `readRows` if no pass has begun on it. Any other value is left alone. */
export function releaseRows(rows: unknown): void {
  (rows as Partial<CursorSource> | null | undefined)?.[releaseInput]?.();
}

function* openSyncRows(rows: Iterable<unknown>, { readsKey }: ReadRequest): Generator<Cursor> {
  const iterator = rows[Symbol.iterator]();
  claimOneShot(iterator);
  try {
    yield new ListCursor(undefined, readsKey).load(iterator);
  } finally {
    iterator.return?.();
  }
}

async function* openAsyncRows(rows: AsyncIterable<unknown>, request: ReadRequest): AsyncGenerator<Cursor> {
  const cursor = new ListCursor(undefined, request.readsKey);
  for await (const row of onePass(rows, request.signal)) yield cursor.load([row]);
}
