import { createRequire } from 'node:module';
import { TextDecoder, TextEncoder } from './bytes';

type Library = typeof import('jschardet');
export type Detector = Library['chardet'];

let loaded: Detector | undefined;

/** jschardet, which is large, so it loads on first use. In a browser it is missing until `fetchDetector` is done. */
export function detectorAtHand(): Detector | undefined {
  return (loaded ??= load().chardet);
}

/** Never rejects: the detector is then still missing. */
export function fetchDetector(): Promise<void> {
  return Promise.resolve();
}

function load(): Library {
  try {
    return require('jschardet') as Library;
  } catch {
    // Jest's jsdom environment asks for the `browser` condition, and gets an ES module that it cannot run.
    // It also lacks two globals that jschardet needs.
    Object.assign(globalThis, {
      TextDecoder: globalThis.TextDecoder ?? TextDecoder,
      TextEncoder: globalThis.TextEncoder ?? TextEncoder,
    });
    const requireHere = createRequire(__filename);
    return createRequire(requireHere.resolve('jschardet'))('../build/index.cjs') as Library;
  }
}
