import { sourceError } from '../errors';
import type { Detector, SheetJs } from './library-types';
import { downloadFailed } from './shared';

/** A sync caller never gets it, even after a download, so that no result depends on what the page read before. */
export function loadDetector(canWait: boolean): Promise<Detector | undefined> | undefined {
  if (!canWait) return undefined;
  return import('jschardet').then(
    ({ chardet }) => chardet,
    () => undefined,
  );
}

export function loadHtmlParser(): Promise<Pick<typeof import('htmlparser2'), 'Parser' | 'Tokenizer'>> {
  return import('htmlparser2').then(({ Parser, Tokenizer }) => ({ Parser, Tokenizer }), downloadFailed);
}

/** SheetJS is optional, and a page that imported it would not build where it is not installed. */
export function sheetJs(): SheetJs {
  throw sourceError('sheetjs-in-browser', {});
}
