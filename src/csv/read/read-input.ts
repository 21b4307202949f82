import { checkInput, type Input } from '../../files/input';
import { isThenable } from '../../sequence/run';
import type { Block } from '../call-arguments';
import { CsvReader } from './csv-reader';
import { CsvStream } from './csv-stream';
import type { Feed } from './feeds';
import type { Parsing } from './parsing';
import { SyncPass } from './sync-pass';

/** An input that can only be read by waiting: a Node or web stream, or a `Blob`. */
export type StreamInput = Exclude<Input, string | URL | Uint8Array | ArrayBuffer>;

/** Whether this is a `StreamInput`. */
export function isStreamInput(input: unknown): input is StreamInput {
  if (typeof input !== 'object' || input === null) return false;
  return (
    Symbol.asyncIterator in input || 'getReader' in input || typeof (input as Blob).stream === 'function'
  );
}

/** Makes the feed of an input that is no stream. It decides whether a string is content or a path. */
type FeedOf = (owner: string, input: never) => Feed;

/** The async reader of a stream, or the sync reader of any other input. */
export function readerOf(
  owner: string,
  input: unknown,
  feedOf: FeedOf,
  parsing: Parsing,
): CsvReader<unknown> | CsvStream<unknown> {
  if (!isStreamInput(input)) return new CsvReader(feedOf(owner, input as never), parsing);
  checkInput(owner, input);
  return new CsvStream(input, parsing);
}

/** All rows of an input or, with `visit`, a call for each. A stream gives a promise. */
export function readInput(
  owner: string,
  input: unknown,
  feedOf: FeedOf,
  parsing: Parsing,
  visit?: Block,
): unknown {
  if (!visit && !isStreamInput(input)) return new SyncPass(feedOf(owner, input as never), parsing).readAll();
  const reader = readerOf(owner, input, feedOf, parsing);
  return visit ? reader.forEach((row) => visit(row)) : reader.read();
}

/** What `use` returns for the reader, which is closed once that has settled. */
export function useReader(reader: CsvReader<unknown>, use: Block): unknown {
  let result: unknown;
  try {
    result = use(reader);
  } finally {
    if (!isThenable(result)) reader.close();
  }
  return isThenable(result) ? Promise.resolve(result).finally(() => reader.close()) : result;
}
