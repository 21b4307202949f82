// The large dependencies, each loaded on first use.

import { createRequire } from 'node:module';
import { sourceError } from '../errors';
import { TextDecoder, TextEncoder } from './bytes';
import type { Detector, SheetJs } from './library-types';

type Jschardet = typeof import('jschardet');

let detector: Detector | undefined;

/** The detector of code pages. A browser must download it, and has none if that fails or the caller cannot wait. */
export function loadDetector(_canWait: boolean): Detector | Promise<Detector | undefined> | undefined {
  return (detector ??= requireJschardet().chardet);
}

function requireJschardet(): Jschardet {
  try {
    return require('jschardet') as Jschardet;
  } catch {
    // Jest's jsdom environment asks for the `browser` condition, and gets an ES module that it cannot run.
    // It also lacks two globals that jschardet needs.
    Object.assign(globalThis, {
      TextDecoder: globalThis.TextDecoder ?? TextDecoder,
      TextEncoder: globalThis.TextEncoder ?? TextEncoder,
    });
    const requireHere = createRequire(__filename);
    return createRequire(requireHere.resolve('jschardet'))('../build/index.cjs') as Jschardet;
  }
}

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
