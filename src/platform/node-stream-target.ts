import { finished, type Writable } from 'node:stream';
import type { Target } from '../files/write/target';

/** Writes to a Node stream. Standard output and standard error are left open. */
export function nodeStreamTarget(stream: Writable, onFailure: (cause: unknown) => void): Target {
  const isShared = stream === process.stdout || stream === process.stderr;
  let isEnding = false;
  let onFinish: (() => void) | undefined;
  const stopWatching = finished(stream, { readable: false }, (error) => {
    if (error || !isEnding) onFailure(error ?? new Error('it was ended before the last row'));
    else onFinish?.();
  });
  return {
    write: (bytes) =>
      new Promise((resolve) => {
        if (stream.write(bytes)) resolve();
        else stream.once('drain', resolve);
      }),
    async commit() {
      await new Promise<void>((resolve) => {
        [isEnding, onFinish] = [true, resolve];
        if (isShared) stream.write('', (error) => (error ? onFailure(error) : resolve()));
        else stream.end();
      });
      if (isShared) stopWatching();
    },
    discard(reason) {
      // An error event that is still to come needs a listener.
      if (isShared) setImmediate(stopWatching);
      else stream.destroy?.(reason as Error | undefined);
      return Promise.resolve();
    },
  };
}
