import type { Target } from './target';

/** Writes to a web stream. */
export function webStreamTarget(stream: WritableStream, onFailure: (cause: unknown) => void): Target {
  const writer = stream.getWriter();
  writer.closed.catch(onFailure);
  return {
    write: (bytes) => writer.write(bytes),
    commit: () => writer.close(),
    discard(reason) {
      // Not awaited: it waits for a write in progress, which may be the very one that is stuck.
      writer.abort(reason).catch(() => {});
      return Promise.resolve();
    },
  };
}
