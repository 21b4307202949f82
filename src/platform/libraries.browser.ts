import { sourceError } from '../errors';
import type { SheetJs } from './library-types';
import { downloadFailed } from './shared';

export function loadHtmlParser(): Promise<Pick<typeof import('htmlparser2'), 'Parser' | 'Tokenizer'>> {
  return import('htmlparser2').then(({ Parser, Tokenizer }) => ({ Parser, Tokenizer }), downloadFailed);
}

/** SheetJS is optional, and a page that imported it would not build where it is not installed. */
export function sheetJs(): SheetJs {
  throw sourceError('sheetjs-in-browser', {});
}
