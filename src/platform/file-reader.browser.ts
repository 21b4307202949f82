import { closeUnread, type Input } from '../files/input';
import type { ReadSettings } from '../files/read-options';
import type { Cursor } from '../rows/cursor';
import type { ReadRequest } from '../rows/source';
import { notFetched } from './browser-faults';

export async function* streamCursors(
  input: Input,
  settings: ReadSettings,
  request: ReadRequest,
): AsyncGenerator<Cursor> {
  const reader = await import('../files/stream-cursors').catch((cause: unknown) => {
    closeUnread(input);
    return notFetched(cause);
  });
  yield* reader.streamCursors(input, settings, request);
}
