// The large dependencies, each loaded on first use.

import { sourceError } from '../errors';
import type { SheetJs } from './library-types';

type HtmlParser = typeof import('htmlparser2');

/** htmlparser2, loaded on first use. Only a browser must wait for it. */
export function loadHtmlParser(): HtmlParser | Promise<HtmlParser> {
  return require('htmlparser2') as HtmlParser;
}

let xlsx: SheetJs | undefined;

/** SheetJS, an optional peer that is loaded on first use. It brings its own code page tables. */
export function sheetJs(): SheetJs {
  try {
    return (xlsx ??= require('@e965/xlsx') as SheetJs);
  } catch (cause) {
    throw sourceError('sheetjs-missing', {}, { cause });
  }
}
