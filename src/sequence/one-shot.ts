import { sourceError } from '../errors';

const started = new WeakSet<object>();

/** Notes that an iteration of `source` starts, and throws if it is a stream or an iterator that has had one. */
export function claimOneShot(source: object): void {
  const { readableEnded, readableFlowing, readableDidRead, locked } = source as Record<string, unknown>;
  const hasLostData = readableFlowing && readableDidRead;
  if (started.has(source) || readableEnded || hasLostData || locked) {
    throw sourceError('source-consumed', {});
  }
  if ('next' in source || 'pipe' in source || 'getReader' in source) started.add(source);
}

/** Closes a stream or an iterator, unless an iteration has started on it. It then counts as read. */
export function discardOneShot(source: object): void {
  if (started.has(source) || !('next' in source || 'pipe' in source || 'getReader' in source)) return;
  started.add(source);
  const closable = source as { destroy?(): void; cancel?(): unknown; return?(): unknown };
  if (closable.destroy) closable.destroy();
  else Promise.resolve(closable.cancel ? closable.cancel() : closable.return?.()).catch(() => {});
}
