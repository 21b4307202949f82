import { StreamedRows } from '../files/read-rows';
import type { Rows } from '../rows/open-rows';
import { isAsyncIterable } from '../sequence/iterables';
import type { Session } from './database/session';
import type { ImportOptions } from './import-options';

/**
 * Reads the next batch while a server writes the one before.
 *
 * That must not show. So it is not done where the caller's code could use the connection meanwhile, or could expect
 * the last batch to be written, nor for a source that cannot be stopped while it waits.
 */
export class ReadAhead {
  /** The caller's signal, which also stops a read that is no longer wanted. */
  readonly signal: AbortSignal | undefined;
  private readonly controller: AbortController | undefined;
  private pending: Promise<unknown> | undefined;
  private readonly forward = (): void => this.controller!.abort(this.options.signal!.reason);

  constructor(
    rows: Rows,
    private readonly options: ImportOptions,
  ) {
    const { signal } = options;
    const runsCallersCode = ['filter', 'validate', 'beforeBatch'].some((name) => Reflect.get(options, name));
    if (!runsCallersCode && (rows instanceof StreamedRows || !isAsyncIterable(rows))) {
      this.controller = new AbortController();
      if (signal?.aborted) this.forward();
      else signal?.addEventListener('abort', this.forward);
    }
    this.signal = this.controller?.signal ?? signal;
  }

  /** Runs `write` and then `read`, which starts early if the server takes a while. */
  async overlap<Batch>(
    session: Session,
    write: () => Promise<void>,
    read: () => Promise<Batch>,
  ): Promise<Batch> {
    let reading: Promise<Batch> | undefined;
    if (this.controller) {
      session.onLongWait = () => {
        reading ??= read();
        this.pending = reading.catch(() => {});
      };
    }
    try {
      await write();
    } finally {
      session.onLongWait = undefined;
    }
    return reading ?? read();
  }

  /** Ends a read that may still wait for its source. */
  async stop(): Promise<void> {
    this.options.signal?.removeEventListener('abort', this.forward);
    if (!this.pending) return;
    this.controller!.abort();
    await this.pending;
  }
}
