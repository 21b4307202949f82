import { closeUnread, type Input } from '../files/input';
import type { ReadSettings } from '../files/read-options';
import type { Cursor } from '../rows/cursor';
import type { ReadRequest } from '../rows/source';
import { downloadDeferred } from './deferred.browser';
import { notFetched } from './not-fetched';

export async function* streamCursors(
  input: Input,
  settings: ReadSettings,
  request: ReadRequest,
): AsyncGenerator<Cursor> {
  const downloads = Promise.all([import('../files/stream-cursors').catch(notFetched), downloadDeferred()]);
  const [reader] = await downloads.catch((fault: unknown) => {
    closeUnread(input);
    throw fault;
  });
  yield* reader.streamCursors(input, settings, request);
}
