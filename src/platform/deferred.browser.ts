import { SchemaError } from '../errors';
import type { Rows } from '../rows/open-rows';
import { openCursors } from '../rows/source';
import { isAsyncIterable } from '../sequence/iterable-run';
import { notFetched } from './not-fetched';

type Deferred = typeof import('../conform/deferred');

let loaded: Deferred | undefined;

export function deferred(): Deferred | undefined {
  return loaded;
}

/** Plain sync rows are refused even if the code is there, so that no result depends on what a page did before. */
export function needDeferred(option: string, rows: Rows): Promise<void> | undefined {
  if (isAsyncIterable(rows)) {
    const download = downloadDeferred();
    // A run that is closed at once never waits for it.
    download.catch(() => {});
    return download;
  }
  if (openCursors in rows) return undefined;
  throw new SchemaError(`in a browser, ${option} needs the rows of readRows or parseRows, or async ones`);
}

export async function downloadDeferred(): Promise<void> {
  loaded ??= await import('../conform/deferred').catch(notFetched);
}

export function provideDeferred(code: Deferred): void {
  loaded = code;
}
