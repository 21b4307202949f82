import { createRequire } from 'node:module';
import { TextDecoder, TextEncoder } from './bytes';
import type { Detector } from './library-types';

type Jschardet = typeof import('jschardet');

/** jschardet's detector of code pages. It is large, so only code that is loaded on first use may import this. */
export const chardet: Detector = requireJschardet().chardet;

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
