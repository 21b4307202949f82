import { sourceError } from '../errors';
import { type Detector, downloadFailed, type SheetJs } from './shared';

let detector: Detector | undefined;

export function loadedDetector(): Detector | undefined {
  return detector;
}

export async function downloadDetector(): Promise<void> {
  detector ??= (await import('jschardet').catch(() => undefined))?.chardet;
}

export function loadHtmlParser(): Promise<Pick<typeof import('htmlparser2'), 'Parser' | 'Tokenizer'>> {
  return import('htmlparser2').then(({ Parser, Tokenizer }) => ({ Parser, Tokenizer }), downloadFailed);
}

/** SheetJS is optional, and a page that imported it would not build where it is not installed. */
export function sheetJs(): SheetJs {
  throw sourceError('sheetjs-in-browser', {});
}
