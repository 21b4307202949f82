/** A Node `Writable`, in a form that needs no types of Node. */
export interface NodeWritable {
  writable: boolean;
  write(bytes: Uint8Array): boolean;
  end(): unknown;
  on(event: string, listener: () => void): unknown;
}

/** Where a sink's bytes go. Its methods are called one at a time, except that `discard` may interrupt. */
export interface WriteTarget {
  /** Resolves when more may be written. */
  write(bytes: Uint8Array): Promise<void>;
  /** Makes what was written final. */
  commit(): Promise<void>;
  /** Undoes what can be undone, and lets a stream's reader know that the content is not whole. */
  discard(reason: unknown): Promise<void>;
}

/** Writes to a web stream. The public types import this file, so its signatures name no type that old compilers lack. */
export function webStreamTarget(stream: object, onFailure: (cause: unknown) => void): WriteTarget {
  const writer = (stream as WritableStream).getWriter();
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
