import { fastPaths } from '../../src/fast-paths';

/** Does some work, sync or async, with every fast path turned off. */
export function withoutFastPaths<Result>(work: () => Result): Result {
  const restore = () => void (fastPaths.enabled = true);
  let isPending = false;
  fastPaths.enabled = false;
  try {
    const result = work();
    isPending = typeof (result as Promise<unknown> | undefined)?.finally === 'function';
    return isPending ? ((result as Promise<unknown>).finally(restore) as Result) : result;
  } finally {
    if (!isPending) restore();
  }
}
