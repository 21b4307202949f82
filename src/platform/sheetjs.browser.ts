import { sourceError } from '../errors';

export type SheetJs = typeof import('@e965/xlsx');

/** SheetJS is optional, and a page that imported it would not build where it is not installed. */
export function sheetJs(): SheetJs {
  throw sourceError('sheetjs-in-browser', {});
}
